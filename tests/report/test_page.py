import base64
import re
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image

from textdsge.report import embedding
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.files import exhibit_files, figure_files, table_files
from textdsge.report.findings import Claim, Findings, read_findings, read_sections, write_findings
from textdsge.report.page import render_page
from textdsge.report.tables import write_table
from textdsge.report.trails import jobs_behind, rule_graph, sources_behind

MARKUP = '"><script>alert(1)</script>{{ 7 * 7 }}'


def source(file):
    return {"file": file, "sha256": "5" * 64, "record": None, "inputs": []}


def made(file, rule, *inputs, **extra):
    record = {"id": f"id-{rule}", "rule": rule, "params": {"seed": MARKUP}, "git": {"commit": None}}
    return {**source(file), "record": record, "inputs": list(inputs), **extra}


SERIES = made("series.csv", "build", source("raw:fred/GDPDEF.csv"))
TRAIL = made(
    "t.csv", "draw", made("draws.nc", "sample", SERIES), made("series.csv", "build", repeated=True)
)


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


def table(stem, caption, cells=("cell",)):
    write_table(pd.DataFrame({caption.title: cells}), table_files(stem), caption)
    return [Path(file) for file in table_files(stem)]


def test_markup_stays_text_and_nothing_is_fetched(tmp_path):
    files = table(tmp_path / "t", Caption(*[MARKUP] * 4, notes=[MARKUP]), [MARKUP])
    claim = Claim(*[MARKUP] * 4, "differs", MARKUP, MARKUP)
    findings = Findings([MARKUP], [claim], [(MARKUP, MARKUP)], [MARKUP])
    page = Page(render_page(MARKUP, MARKUP, findings, files, {files[0]: TRAIL}))
    assert "script" not in page.tags
    assert page.text.count(MARKUP) > 20
    assert all(address.startswith(("#", "data:")) for address in page.addresses)
    csv = next(address for address in page.addresses if address.startswith("data:text/csv"))
    assert base64.b64decode(csv.partition(",")[2]) == files[0].read_bytes()
    assert "raw:fred/GDPDEF.csv" in page.text


def test_a_new_section_needs_only_a_caption(tmp_path):
    files = [
        *table(tmp_path / "a", Caption("A", section="Forecasts")),
        *table(tmp_path / "b", Caption("B", section="Parameters")),
        *table(tmp_path / "c", Caption("C", section="Empty"), cells=[]),
    ]
    html = render_page("T", "", Findings(["Found"]), files, {}, ["Unused", "Parameters"])
    assert re.findall("<h2>(.*)</h2>", html) == ["Findings", "Parameters", "Forecasts"]


def test_findings_of_several_stages_are_gathered(tmp_path):
    claim = Claim("study", "claim", "1", "2", "differs", "rule", "group")
    write_findings(Findings(["one"], [], [("Caveat", "text")], ["note"]), tmp_path / "a")
    write_findings(Findings(["two"], [claim], [("Caveat", "text")], ["note"]), tmp_path / "b")
    gathered = read_findings([tmp_path / "a", tmp_path / "b"])
    assert gathered == Findings(["one", "two"], [claim], [("Caveat", "text")], ["note"])


def test_a_trail_lists_each_job_once_down_to_the_sources():
    assert [job["record"]["rule"] for job in jobs_behind(TRAIL)] == ["draw", "sample", "build"]
    assert [file["file"] for file in sources_behind(TRAIL)] == ["raw:fred/GDPDEF.csv"]
    graph = rule_graph([TRAIL])
    assert graph.rules == ["build", "sample", "draw"]
    assert graph.edges == [("build", "sample"), ("sample", "draw")]


def test_only_complete_exhibits_are_shown():
    complete = [*figure_files("figures/a"), *table_files("tables/b")]
    assert exhibit_files(["tables/c.csv", "tables/c.tex", *complete, "d.json"]) == complete


def test_another_study_has_its_own_section_and_shares_the_claims(tmp_path):
    claim = Claim("other", "Prices are sticky", "0.8", "0.7", "differs", "A rule", "Other")
    other = Findings(["Its headline"], [claim], [("Its", "caveat")], ["its note"], "Other", MARKUP)
    paths = [tmp_path / "main.json", tmp_path / "other.json"]
    write_findings(Findings(["Main headline"]), paths[0])
    write_findings(other, paths[1])
    found, studies = read_findings(paths), read_sections(paths)
    assert (found, studies) == (Findings(["Main headline"], [claim], [], []), [other])
    files = table(tmp_path / "a", Caption("Its table", section="Other"))
    files += table(tmp_path / "b", Caption("Main table"))
    text = Page(render_page("Title", "", found, files, {}, (), studies)).text
    parts = ["Main headline", "sticky", "Main table", MARKUP, "its note", "Its head", "Its table"]
    assert sorted(parts, key=text.rindex) == parts


def test_the_page_opens_with_three_findings_and_folds_a_long_table(tmp_path):
    files = [Path(file) for file in table_files(tmp_path / "long")]
    write_table(pd.DataFrame({"n": np.random.default_rng(0).random(999)}), files, Caption("Long"))
    pictures = {name: [Path(f) for f in figure_files(tmp_path / name)] for name in ("One", "Two")}
    for name, own in pictures.items():
        write_figure(
            lambda figure, _: figure.subplots(), pd.DataFrame({"x": [1]}), own, Caption(name)
        )
    findings = Findings(["first", "second", "third", "fourth"])
    every, featured = [*files, *pictures["One"], *pictures["Two"]], [tmp_path / "Two.png"]
    html = render_page("Title", "", findings, every, {}, featured=featured)
    parts = ["first", "third", "<h3>Two", "fourth", "<h3>Long", "999 rows", "<h3>One"]
    assert sorted(parts, key=html[html.index("<main>") :].index) == parts
    assert html.count("<img") == 2
    assert 'href="long.csv"' in html


def test_pictures_shrink_to_fit_their_budget(tmp_path, monkeypatch):
    noise = np.random.default_rng(0).integers(256, size=(300, 300, 3), dtype=np.uint8)
    Image.fromarray(noise).save(path := tmp_path / "noise.png")
    whole = len(embedding.picture_addresses([path])[path])
    monkeypatch.setattr(embedding, "PICTURES_BYTES", whole // 2)
    assert len(embedding.picture_addresses([path])[path]) <= whole // 2
