"""The publishers, as one server on loopback that holds simulated files in their formats."""

import datetime as dt
import json
import os
import subprocess
import sys
from urllib.parse import parse_qsl, urlsplit

import pytest

from textdsge.errors import InputError
from textdsge.pipeline.config.request import requested_config
from textdsge.pipeline.supply import Supply
from textdsge.sources.download.register import register
from textdsge.sources.publishers.meetings import calendar
from textdsge.stages.settings.data import FRED_SERIES
from textdsge.storage import resource_path
from textdsge.studies.text_dsge.demo.simulation import simulate_raw_data

KEY = "0123456789abcdef0123456789abcdef"
START, END = "1996Q1", "1999Q4"
MEETINGS = [date for date in calendar() if 1996 <= date.year <= 1999]
GDPDEF, GREENBOOK = "fred/GDPDEF.csv", "greenbook/GBweb_Row_Format.xlsx"
TRANSCRIPTS = "fomc/transcripts"


def transcript(date):
    day = f"{date:%B} {date.day}, {date.year}"
    return [
        *("Meeting of the Federal Open Market Committee", day, "Simulated data"),
        *("PRESENT: Mr. Alpha, Chairman", "Mr. Bravo", "Mr. Delta, Secretary"),
        f"Transcript of the Federal Open Market Committee Meeting of {day}",
        "CHAIRMAN ALPHA. Good morning. We turn to the economic situation.",
        f"MR. BRAVO. Prices rose in {date:%B}.",
    ]


def pdf(lines):
    text = "BT /F 10 Tf 14 TL 50 750 Td " + " ".join(f"({line}) '" for line in lines) + " ET"
    parts = [
        "<</Type/Catalog/Pages 2 0 R>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents 4 0 R/Resources"
        "<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>",
        f"<</Length {len(text)}>>stream\n{text}\nendstream",
    ]
    objects = "".join(f"{n} 0 obj\n{part}\nendobj\n" for n, part in enumerate(parts, start=1))
    return f"%PDF-1.4\n{objects}trailer<</Root 1 0 R>>\n%%EOF\n".encode()


def minutes(date):
    title = f"Minutes of the Federal Open Market Committee, {date:%B} {date.day}, {date.year}"
    return f"<html><h1>{title}</h1><p>{'Simulated words. ' * 300}</html>".encode()


def write_raw(folder, unused):
    """A data folder, with transcripts as text."""
    for name in ("fred", "fred_qd", "greenbook", "spf", "shadow", TRANSCRIPTS):
        (folder / name).mkdir(parents=True)
    simulate_raw_data(
        model=resource_path("models", "medium_nk.mod"),
        fred=[folder / f"fred/{name}.csv" for name in FRED_SERIES],
        fred_qd=folder / "fred_qd/current.csv",
        greenbook=folder / GREENBOOK,
        spf=folder / "spf/medianLevel.xlsx",
        release_dates=folder / "spf/spf-release-dates.txt",
        wu_xia=folder / "shadow/WuXiaShadowRate.xlsx",
        krippner=folder / "shadow/SSR_Estimates.xlsx",
        transcripts=unused,
        notice=unused / "notice",
        start=START,
        end=END,
        seed=1,
    )
    for date in MEETINGS:
        path = folder / TRANSCRIPTS / f"FOMC{date:%Y%m%d}meeting.txt"
        path.write_text("\n".join(transcript(date)))
    return folder


class Publishers:
    """`faults` maps a part of an address to the answers that it gets first, one a request."""

    def __init__(self, raw, serve, data):
        self.data, self.asked, self.faults, self.items = data, [], {}, []
        self.series = {
            path.stem: path.read_text().split("\n", 1)[1] for path in raw.glob("fred/*.csv")
        }
        self.files = {
            urlsplit(source.addresses[key]).path: (raw / source.folder / name).read_bytes()
            for source in register().values()
            for name, key in source.files.items()
            if source.addresses[key] and (raw / source.folder / name).exists()
        }
        for date in MEETINGS:
            self.publish(date)
        self.url = serve(self.answer)

    def publish(self, date):
        prefix = "" if date == dt.date(1997, 5, 20) else "FOMC"
        link, page = f"/archive/{prefix}{date:%Y%m%d}meeting.pdf", f"/m/{date:%Y%m%d}min.htm"
        self.files |= {link: pdf(transcript(date)), page: minutes(date)}
        self.items += [{"type": "Trns", "url": link}, {"type": "Mn", "files": [{"url": page}]}]

    def answer(self, request):
        self.asked.append(request.path)
        for part, answers in self.faults.items():
            if part in request.path and answers:
                fault = answers.pop(0)
                return fault(request) if callable(fault) else fault
        parts = urlsplit(request.path)
        content = self.content(parts.path, dict(parse_qsl(parts.query)))
        return (200, {}, content) if content else (404, {}, b"")

    def content(self, path, query):
        if path.startswith("/monetarypolicy/materials/assets/final-"):
            return json.dumps({"mtgitems": self.items if "hist" in path else []}).encode(
                "utf-8-sig"
            )
        if path == "/graph/fredgraph.csv":
            return self.series[query["id"]].encode()
        if path == "/graph/alfredgraph.csv":
            stamped = f"{query['id']}_{query['vintage_date'].replace('-', '')}"
            return self.series[query["id"]].replace(query["id"], stamped).encode()
        if path == "/fred/series/observations" and query["api_key"] == KEY:
            rows = [line.split(",") for line in self.series[query["series_id"]].split()[1:]]
            body = "".join(f'<observation date="{d}" value="{v or "."}"/>' for d, v in rows)
            root = f'<observations count="{len(rows)}">{body}</observations>'
            return f'<?xml version="1.0" encoding="utf-8" ?>\n{root}'.encode()
        return self.files.get(path)

    def settings(self, **changes):
        downloads = {"mirror": self.url, "folder": self.data, "pause": 0, "timeout": 30} | changes
        sample = {"start": downloads.pop("start", START), "end": downloads.pop("end", END)}
        return [f"downloads.{key}={value}" for key, value in downloads.items()] + [
            f"data.{key}={value}" for key, value in sample.items()
        ]

    def supply(self, *names, given=None, **changes):
        config = requested_config(["paper", "corpus"], given, None, self.settings(**changes))
        folder = config.data_folder
        return Supply(config, folder)([str(folder / name) for name in names], real=True)

    def refusal(self, *names, **changes):
        with pytest.raises(InputError) as error:
            self.supply(*names, **changes)
        return str(error.value)

    def run(self, out, *arguments, **environment):
        sets = [word for setting in self.settings() for word in ("--set", setting)]
        command = ["textdsge", "run", "paper", "corpus", "--out", out, "--cores", "1", *sets]
        return python(*command, *arguments, cwd=self.data.parent, **environment)

    def kept(self):
        files = [path for path in self.data.rglob("*") if path.is_file()]
        names = [path.relative_to(self.data).as_posix() for path in files]
        return sorted(name for name in names if ".receipts" not in name and "lock" not in name)


def python(*arguments, cwd, **environment):
    command = [sys.executable, "-m", *map(str, arguments)]
    return subprocess.run(
        command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True, timeout=600
    )
