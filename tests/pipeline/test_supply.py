"""Downloads, from a loopback server that has simulated files at the publishers' paths."""

import asyncio
import datetime as dt
import io
import json
import logging
import os
import re
import signal
import socket
import time
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd
import pytest
from publishers import (
    END,
    GDPDEF,
    GREENBOOK,
    KEY,
    MEETINGS,
    START,
    TRANSCRIPTS,
    Publishers,
    minutes,
    pdf,
    python,
    transcript,
    write_raw,
)

from textdsge.errors import InputError
from textdsge.pipeline.config.request import requested_config
from textdsge.pipeline.supply import Supply
from textdsge.sources.download.receipts import origin
from textdsge.sources.download.register import register
from textdsge.sources.layout import find_file
from textdsge.sources.publishers.frbus import read_frbus
from textdsge.sources.publishers.fred import read_alfred
from textdsge.sources.publishers.meetings import calendar
from textdsge.stages.settings.data import FRED_SERIES
from textdsge.storage import bundle_root

WEB_PAGE = 200, {"Content-Type": "text/html"}, b"<!DOCTYPE html><html>Page not found</html>"
RESULTS = ("data/observables.csv", "text/utterances.parquet")
RESULTS += ("noncore/greenbook.csv", "noncore/spf.csv")


@pytest.fixture(scope="module")
def raw(tmp_path_factory):
    return write_raw(tmp_path_factory.mktemp("raw"), tmp_path_factory.mktemp("unused"))


@pytest.fixture
def web(raw, serve, tmp_path, monkeypatch):
    monkeypatch.delenv("FRED_API_KEY", raising=False)
    return Publishers(raw, serve, tmp_path / "data")


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    seconds = []
    monkeypatch.setattr("textdsge.sources.download.downloader.sleep", seconds.append)
    return seconds


@pytest.fixture
def closed_port():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{unheard.getsockname()[1]}"


def test_an_empty_folder_ends_with_the_results_of_data(web, raw, tmp_path):
    done = web.run(tmp_path / "given", "--data", raw, "--", *RESULTS)
    assert done.returncode == 0, done.stderr
    assert web.asked == []

    done = web.run(tmp_path / "keyless", "--", *RESULTS)
    assert done.returncode == 0, done.stderr
    assert len(web.kept()) == len(FRED_SERIES) + 3 + len(MEETINGS)  # no FRED-QD, no shadow rate
    for name in RESULTS:
        assert (tmp_path / "keyless" / name).read_bytes() == (
            tmp_path / "given" / name
        ).read_bytes()

    for path in web.data.glob("fred/*.csv"):
        path.unlink()
    web.asked.clear()
    done = web.run(tmp_path / "key", "--", RESULTS[0], "--verbose", FRED_API_KEY=KEY)
    assert done.returncode == 0, done.stderr
    assert [KEY in address for address in web.asked] == [True] * len(FRED_SERIES)
    assert (tmp_path / "key" / RESULTS[0]).read_text() == (
        tmp_path / "given" / RESULTS[0]
    ).read_text()
    written = b"".join(path.read_bytes() for path in tmp_path.rglob("*") if path.is_file())
    assert KEY not in written.decode("latin-1") + done.stdout + done.stderr


def test_a_dry_run_downloads_nothing(web, tmp_path):
    done = web.run(tmp_path / "out", "--dry-run", "--", *RESULTS)
    assert done.stdout.endswith("\n4 jobs to run\n"), done.stderr
    assert GREENBOOK in done.stderr and "32 meetings" in done.stderr
    assert web.asked == [] and list(tmp_path.iterdir()) == []


def test_plain_snakemake_fetches_what_its_target_needs(web, tmp_path):
    config = {"preset": "paper", "data": {"start": START, "end": END}, "targets": ["topics"]}
    (tmp_path / "my.json").write_text(json.dumps(config | {"downloads": {"mirror": web.url}}))
    options = ("--snakefile", bundle_root() / "Snakefile", "--configfile", "my.json", "--cores", 1)
    done = python("snakemake", "noncore/greenbook.csv", *options, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert web.kept() == [GREENBOOK]


def test_offline_one_message_lists_every_missing_file(web, closed_port, tmp_path):
    web.url = closed_port
    done = web.run(tmp_path / "out", "--", *RESULTS)
    assert (done.returncode, done.stdout, done.stderr.count("Error:")) == (1, "", 1)
    message = done.stderr.partition("Error:")[2]
    for part in (*FRED_SERIES, GREENBOOK, "medianLevel", "release-dates", "32 meetings"):
        assert part in message
    assert message.count("no connection") == 1
    assert not list((tmp_path / "out").glob("logs/*"))


def test_data_is_never_completed_from_the_network(web, tmp_path, capsys):
    (tmp_path / TRANSCRIPTS).mkdir(parents=True)
    message = web.refusal("fred/PIRIC.csv", GREENBOOK, TRANSCRIPTS, given=tmp_path)
    assert "PIRIC.csv" in message and GREENBOOK in message and "=deflators" in message
    (tmp_path / TRANSCRIPTS / "19960130meeting.txt").touch()
    (tmp_path / TRANSCRIPTS / "19960326meeting.txt").touch()
    web.supply(TRANSCRIPTS, given=tmp_path, end="1996Q2")
    assert "lacks the meetings of 1996-01-31, 1996-05-21." in capsys.readouterr().err
    assert "--data and the demo never" in web.refusal(GDPDEF, given=tmp_path, refresh=True)
    assert web.asked == []


def stall(request):
    time.sleep(1)


def cut_off(request):
    request.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Length: 900\r\n\r\nobservation_date,GDPDEF\n")


def cut_off_unmeasured(request):
    request.wfile.write(b"HTTP/1.0 200 OK\r\n\r\nobservation_date,GDPDEF\n1996-01-01,5")


FAULTS = {
    "answered 429": (429, {"Retry-After": 7}, b""),
    "answered 500": (500, {}, b"<html>Sorry"),
    "silent for": stall,
    "hung up": lambda request: None,
    "cut off": cut_off,
    "(middle of a line|not a whole series)": cut_off_unmeasured,
    "web page": WEB_PAGE,
}


@pytest.mark.parametrize("key", ["", KEY], ids=["keyless", "key"])
@pytest.mark.parametrize("words", FAULTS)
def test_a_fault_is_survived_or_explained(web, words, key, waits, monkeypatch, caplog):
    monkeypatch.setenv("FRED_API_KEY", key)
    caplog.set_level(logging.DEBUG)
    web.faults["GDPDEF"] = [FAULTS[words]] * 3
    limits = {"attempts": 2, "timeout": 0.5 if words == "silent for" else 30}
    with pytest.raises(InputError, match=rf"(?s){words}.*fred/GDPDEF.csv") as error:
        web.supply(GDPDEF, **limits)
    assert web.kept() == []
    web.supply(GDPDEF, **limits)
    assert web.kept() == [GDPDEF]
    assert (7 in waits) == ("429" in words)
    assert KEY not in str(error.value) + caplog.text


def test_a_refused_key_is_explained_without_being_shown(web, monkeypatch):
    monkeypatch.setenv("FRED_API_KEY", KEY)
    error = f'<?xml version="1.0"?><error code="400" message="{KEY} is not registered."/>'
    web.faults["GDPDEF"] = [(400, {}, error.encode())]
    message = web.refusal(GDPDEF)
    assert "*** is not registered" in message and "unset it" in message and KEY not in message


def test_a_moved_page_is_followed_or_given_a_new_address(web):
    old = next(path for path in web.files if "GBweb" in path)
    web.files["/new.xlsx"] = web.files.pop(old)
    assert (
        "answered 404" in (message := web.refusal(GREENBOOK)) and "addresses.greenbook" in message
    )
    web.supply(GREENBOOK, **{"addresses.greenbook": f"{web.url}/new.xlsx?hash=1"})
    assert origin(web.data, GREENBOOK).address == f"{web.url}/new.xlsx"
    (web.data / GREENBOOK).unlink()
    web.faults["GBweb"] = [(301, {"Location": "/new.xlsx"}, b"")]
    web.supply(GREENBOOK)
    assert web.kept() == [GREENBOOK]


def test_another_workbook_is_refused_and_a_malformed_date_is_not(web, raw):
    web.faults["GBweb"] = [(200, {}, (raw / "spf/medianLevel.xlsx").read_bytes())] * 2
    assert "no sheet named gRGDP" in web.refusal(GREENBOOK)
    with zipfile.ZipFile(raw / GREENBOOK) as old, zipfile.ZipFile(copy := io.BytesIO(), "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name == "docProps/core.xml":
                assert b"T00:" in content
                content = content.replace(b"T00:", b"T 0:")
            new.writestr(name, content)
    web.faults["GBweb"] = [(200, {}, copy.getvalue())]
    web.supply(GREENBOOK)
    assert (web.data / GREENBOOK).read_bytes() == copy.getvalue()


@pytest.mark.parametrize(
    ("words", "content"),
    [
        ("answered 404", None),
        ("damaged", pdf(transcript(MEETINGS[1]))[:150]),
        ("images of pages", pdf([])),
        ("not in the transcript's title", pdf(transcript(MEETINGS[0]))),
        ("not a PDF", b"Access denied"),
    ],
    ids=["missing", "corrupt", "image-only", "another meeting", "text"],
)
def test_a_bad_meeting_is_named_and_only_it_is_fetched_again(web, words, content):
    link = "/archive/FOMC19960326meeting.pdf"
    good, web.files[link] = web.files[link], content
    message = web.refusal(TRANSCRIPTS, end="1996Q2")
    assert words in message and "fomc/transcripts/FOMC19960326meeting.pdf" in message
    assert [name[-19:-11] for name in web.kept()] == ["19960131", "19960521"]
    web.files[link], web.asked = good, []
    web.supply(TRANSCRIPTS, end="1996Q2")
    assert [path for path in web.asked if path.endswith(".pdf")] == [link]


def test_the_calendar_makes_up_for_a_lost_index(web):
    web.faults["final-"] = [WEB_PAGE] * 2
    web.files = {k.replace("/archive", "/monetarypolicy/files"): v for k, v in web.files.items()}
    web.supply(TRANSCRIPTS, start="1997Q1", end="1997Q2")
    assert [name[-19:-11] for name in web.kept()] == ["19970205", "19970325", "19970520"]


def test_a_failing_server_is_left_alone(web):
    web.faults[".pdf"] = [(403, {}, b"")] * len(MEETINGS)
    assert "27 meetings between" in web.refusal(TRANSCRIPTS)
    assert sum(path.endswith(".pdf") for path in web.asked) == 5


def test_minutes_after_the_calendar_come_from_the_index(web):
    year = calendar()[-1].year + 1
    sample = {"start": f"{year}Q1", "end": f"{year}Q2"}
    web.publish(dt.date(year, 1, 28))
    assert f"lists no meeting in {year}Q2" in web.refusal("fomc/minutes", **sample)
    web.publish(dt.date(year, 4, 29))
    web.supply("fomc/minutes", **sample)
    text = (web.data / f"fomc/minutes/FOMC_minutes_{year}-04-29.txt").read_text()
    assert text.startswith(f"Minutes of the Federal Open Market Committee, April 29, {year}\nSim")
    web.asked.clear()
    web.supply("fomc/minutes", **sample)
    assert web.asked == []


def test_a_source_without_an_address_says_what_to_do(web, raw):
    name = "shadow/SSR_Estimates.xlsx"
    message = web.refusal(name, "shadow/WuXiaShadowRate.xlsx", "fred_qd/current.csv")
    assert (
        "no stable address" in message and f"{name}: see {register()['krippner'].page}" in message
    )
    web.files["/ssr.xlsx"] = (raw / name).read_bytes()
    web.supply(name, **{"addresses.krippner": f"{web.url}/ssr.xlsx"})
    assert len(web.kept()) == 3


def test_a_file_comes_out_of_its_archive(web):
    def archive(**members):
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as written:
            for member, content in members.items():
                written.writestr(f"data/{member}.xls", content)
        return packed.getvalue()

    name, path = "other/hendry_data.xls", register()["stock_watson"].addresses["stock_watson"]
    table = b"Date,IPS10\n1\\1\\1959,24\n2\\1\\1959,25\n3\\1\\1959,26\n"
    for content, words in (archive(other=table), "holds no file"), (table, "no readable zip"):
        web.files[urlsplit(path).path] = content
        assert words in web.refusal(name)
    web.files[urlsplit(path).path] = archive(other=b"", HENDRY_DATA=table)
    web.supply(name)
    assert (web.data / name).read_bytes() == table


def test_everything_means_no_second_vintage_of_a_file(web):
    own = web.data / "fred_qd/2026-02-QD.csv"
    own.parent.mkdir(parents=True)
    own.touch()
    supply = Supply(requested_config(["paper", "corpus"], None, None, web.settings()), web.data)
    names = [Path(path).name for path in supply.every_file()]
    assert {"GDPDEF.csv", own.name, "minutes", "PQvQd.xlsx", "WuXiaShadowRate.xlsx"} < set(names)
    assert not {"current.csv", "SSR_Estimates.xlsx"} & set(names)


def test_an_interrupt_stops_at_once_even_inside_asyncio(web):
    async def plan():
        web.supply(TRANSCRIPTS)

    web.faults["19960326"] = [lambda request: os.kill(os.getpid(), signal.SIGINT)]
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(SystemExit, match="130"):
            asyncio.run(plan())
    finally:
        signal.signal(signal.SIGINT, previous)
    assert web.kept() == [f"{TRANSCRIPTS}/FOMC19960131meeting.pdf"]


def test_requests_are_paced(web, waits):
    web.supply(GDPDEF, "fred/PIRIC.csv", "fred/FEDFUNDS.csv", pause=100)
    assert len(waits) == 2 and min(waits) > 50


def test_only_a_refresh_changes_files_and_it_reports_revisions(web, capsys):
    names = (GDPDEF, "fred/PIRIC.csv", "fred/FEDFUNDS.csv", "spf/spf-release-dates.txt")
    web.supply(*names)
    before = (web.data / GDPDEF).read_text()
    value = pd.read_csv(web.data / GDPDEF, index_col=0, dtype=str).loc["1997-01-01", "GDPDEF"]
    web.series["GDPDEF"] = before.replace(value, "99") + "2000-01-01,60\n"
    (web.data / names[2]).write_text("my own")
    dates = next(path for path in web.files if "release-dates" in path)
    web.files[dates] += b"2000 Q1  2/12/00  2/22/00\n"
    web.supply(*names)
    assert len(web.asked) == 4

    web.faults["GDPDEF"] = [WEB_PAGE] * 2
    assert "(not refreshed)" in web.refusal(GDPDEF, refresh=True)
    assert (web.data / GDPDEF).read_text() == before
    web.supply(*names, refresh=True)
    said = capsys.readouterr().err
    assert (
        f"1 revised (1997-01-01), most on 1997-01-01: {value} to 99; 1 added (2000-01-01)" in said
    )
    assert "PIRIC.csv: unchanged" in said and "0 rows changed or removed, 1 changed or" in said
    assert (web.data / GDPDEF).read_text() == web.series["GDPDEF"]
    assert (web.data / names[2]).read_text() == "my own"
    assert [path.read_text() for path in web.data.glob(f".replaced/*/{GDPDEF}")] == [before]


@pytest.mark.parametrize(
    ("key", "query"),
    [("", "vintage_date=2020-03-02"), (KEY, "realtime_start=2020-03-02&realtime_end=2020-03-02")],
)
def test_a_pinned_vintage_is_asked_for_and_recorded(web, monkeypatch, key, query):
    monkeypatch.setenv("FRED_API_KEY", key)
    web.supply(GDPDEF)
    assert "--refresh" in web.refusal(GDPDEF, vintage="2020-03-02")
    web.supply(GDPDEF, vintage="2020-03-02", refresh=True)
    found = origin(web.data, GDPDEF)
    assert query in web.asked[-1] and found.address.endswith(query)
    assert found.vintage == "2020-03-02"
    assert abs(pd.Timestamp(found.retrieved) - pd.Timestamp.now("UTC")) < pd.Timedelta(hours=1)
    (web.data / GDPDEF).write_text("edited")
    assert origin(web.data, GDPDEF).retrieved is None


def test_a_later_vintage_than_the_pinned_one_is_refused(web):
    later = web.series["GDPDEF"].replace("GDPDEF", "GDPDEF_20240101")
    web.faults["GDPDEF"] = [(200, {}, later.encode())] * 2
    assert "vintage of 20240101" in web.refusal(GDPDEF, vintage="2020-03-02")


@pytest.mark.parametrize(
    ("setting", "value", "words"),
    [
        ("mirror", "somewhere", "not a web address"),
        ("addresses.fred", "http://me:secret@127.0.0.1/", "no password"),
        ("addresses.greenbok", "x", "Did you mean downloads.addresses.greenbook"),
        ("vintage", "03/02/2020", "not one day"),
        ("vintage", "2999-01-01", "still to come"),
    ],
)
def test_faulty_settings(setting, value, words):
    with pytest.raises(InputError, match=words):
        requested_config(["paper"], None, None, [f"downloads.{setting}={value}"])


def test_a_mirror_replaces_every_address():
    config = requested_config(["paper"], None, None, ["downloads.mirror=http://127.0.0.1/copy/"])
    addresses = config.downloads.resolved_addresses()
    assert addresses.pop("krippner") is addresses.pop("fred_md") is None
    assert all(url.startswith("http://127.0.0.1/copy") for url in addresses.values())
    assert config.data_folder == Path("data").resolve()


def test_a_refused_file_stops_only_what_needs_it(web, tmp_path):
    web.faults["GBweb"] = [(403, {}, b"")] * 2
    out, wanted = tmp_path / "out", ("--", RESULTS[0], *RESULTS[2:])
    for _ in "builds the rest", "has nothing left to build":
        done = web.run(out, *wanted)
        assert (done.returncode, done.stderr.count("Error:")) == (1, 1), done.stderr
        assert GREENBOOK in done.stderr.partition("Error:")[2] and str(web.data) in done.stderr
        assert [(out / name).exists() for name in wanted[1:]] == [True, False, True]
    assert "Finished 1 job." in web.run(out, *wanted).stdout


def test_a_hung_fred_is_given_up_within_two_minutes(web, waits):
    web.faults["fredgraph"] = [stall] * 50
    message = web.refusal(*(f"fred/{name}.csv" for name in FRED_SERIES), GREENBOOK, timeout=0.5)
    asked = sum("fredgraph" in path for path in web.asked)
    usual = requested_config(["paper"], None, None, []).downloads
    assert asked * (usual.timeout + usual.pause) + sum(waits) < 120
    assert "FRED_API_KEY" in message and web.kept() == [GREENBOOK]


def test_a_refusing_fred_points_to_its_key(web):
    web.faults["fredgraph"] = [(403, {}, b"")]
    assert "FRED_API_KEY" in web.refusal(GDPDEF)


def test_everything_includes_all_that_the_paper_needs(web, tmp_path):
    def planned(*target):
        sets = [f"--set={own}" for own in web.settings(start="1987Q3", end="2019Q4")]
        words = "textdsge", "run", "paper", "--out", tmp_path / "out", "--dry-run", *sets, *target
        done = python(*words, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return set(re.findall(r"\b\w+/[\w-]+\.\w+", done.stderr))

    assert (
        {"fred/NROU.csv", "other/HISTDATA.TXT"} < planned() <= planned("--", "download_everything")
    )


def test_the_latest_fred_qd_is_fetched_and_not_the_stale_one(web, capsys):
    name, source = "fred_qd/current.csv", register()["fred_qd"]
    stale = urlsplit(source.addresses["fred_qd"]).path
    web.supply(name)
    assert "current.csv is used, which may be old" in capsys.readouterr().err
    usual, irregular = f"{dt.date.today():%Y-%m}-qd.csv", "fred-qd_2021m03.csv"
    links = f'<a href="{stale}">old</a><a href="{stale.replace("current.csv", irregular)}?h=1">'
    for dated, page in (usual, None), (irregular, links.encode()):
        web.files[urlsplit(source.page).path] = page
        web.files[stale.replace("current.csv", dated)] = web.files[stale]
        (web.data / name).unlink()
        web.supply(name)
        assert origin(web.data, name).address.endswith(dated)


def test_missing_minutes_cost_only_themselves(web):
    web.files |= {f"/m/{date:%Y%m%d}min.htm": None for date in MEETINGS[:8]}
    web.files[f"/m/{MEETINGS[8]:%Y%m%d}min.htm"] = WEB_PAGE[2]
    web.files["/fomc/minutes/19970204.htm"] = minutes(MEETINGS[8])
    assert web.refusal("fomc/minutes").count("answered 404") == 8
    assert len(web.kept()) == len(MEETINGS) - 8


@pytest.mark.parametrize("saved_as", ["data_only_package (1).zip", "HISTDATA.TXT"])
def test_the_publishers_zip_may_be_saved_as_it_is(web, saved_as):
    name = "other/HISTDATA.TXT"
    assert "data_only_package.zip in other/" in web.refusal(name)
    (web.data / "other").mkdir(exist_ok=True)
    with zipfile.ZipFile(web.data / "other" / saved_as, "w") as archive:
        archive.writestr("package/LONGBASE.TXT", "OBS,XGDP\n2019Q1,9\n")
        archive.writestr("package/HISTDATA.TXT", "OBS,XGDP\n2019Q1,1\n")
    web.asked.clear()
    found = find_file(web.data, name)
    web.supply(f"other/{found.name}")
    assert (web.asked, read_frbus(found)["XGDP"].tolist()) == ([], [1])
    assert origin(web.data, f"other/{found.name}").source.name == "frbus"


def test_alfred_gives_each_days_vintage_or_says_that_it_has_none(web):
    names = "alfred/FEDFUNDS_1997-03-31.csv", "alfred/GDPDEF_1997-03-31.csv"
    later = web.series["GDPDEF"].replace("GDPDEF", "GDPDEF_20240101")
    web.faults["GDPDEF"] = [(200, {}, later.encode())]
    web.supply(*names)
    assert all("vintage_date=1997-03-31" in path for path in web.asked)
    assert [read_alfred(web.data / name).empty for name in names] == [False, True]
    assert origin(web.data, names[0]).vintage == "1997-03-31"


def test_the_minutes_example_bears_a_piric_that_lags(web, tmp_path):
    web.series["PIRIC"] = "".join(web.series["PIRIC"].splitlines(keepends=True)[:-6])
    sets = [f"--set={own}" for own in (*web.settings(), "forecast.first_origin=1999Q1")]
    words = "run", bundle_root() / "config/minutes.yaml", "--out", tmp_path / "out", *sets
    done = python("textdsge", *words, "--", RESULTS[0], cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    gaps = pd.read_csv(tmp_path / "out" / RESULTS[0], index_col=0).isna().sum()
    assert gaps[gaps > 0].to_dict() == {"investment_price_growth": 6}
