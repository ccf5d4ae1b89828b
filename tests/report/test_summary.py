import datetime as dt
import re
from pathlib import Path

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from textdsge.report.captions import Caption
from textdsge.report.files import table_files
from textdsge.report.findings import Findings, write_findings
from textdsge.report.page import load_exhibits
from textdsge.report.summary import Cost, busy_seconds, costs_by_target, render_summary
from textdsge.report.tables import write_table
from textdsge.report.verdicts import UNKNOWN_CAUSE, Judge, Outcome
from textdsge.stages.report import write_summary

DOCS = Path(__file__).parents[2] / "docs"
MARKUP = "a|b <script> [link](x)\n# heading"


def record(start, seconds):
    started = dt.datetime(2026, 1, 1) + dt.timedelta(seconds=start)
    return {"started": f"{started:%Y-%m-%dT%H:%M:%SZ}", "seconds": seconds}


def made(name, machine, *inputs):
    own = record(0, 7) | {"id": name, "rule": name, "machine": machine}
    return {"file": name, "record": own, "inputs": list(inputs)}


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 60), st.integers(0, 20)), max_size=8))
def test_busy_time_counts_each_second_in_which_a_job_ran(spans):
    seconds = {second for start, length in spans for second in range(start, start + length)}
    assert busy_seconds([record(*span) for span in spans]) == len(seconds)


def test_a_job_counts_for_the_first_target_that_needs_it_even_with_an_older_record():
    fit = made("fit", {"processor_seconds": 5, "peak_memory_mb": 90})
    table = made("table", {"peak_memory_mb": 40}, fit, made("oldest", None))
    costs = costs_by_target({"topics": [fit], "posterior": [table, fit], "report": []})
    assert costs == {"topics": Cost(1, 5, 90), "posterior": Cost(2, 14, 40)}


def test_every_verdict_but_reproduced_is_explained():
    judge = Judge("study", "group")
    claims = [
        judge("c", "", "", Outcome(agrees, "", "Weak."), []) for agrees in (True, False, None)
    ]
    assert [(claim.verdict, claim.explanation) for claim in claims] == [
        ("reproduced", ""),
        ("differs", UNKNOWN_CAUSE),
        ("not run", "Weak."),
    ]
    assert (
        judge("c", "", "", Outcome(False, ""), [], cause="A misprint.").explanation == "A misprint."
    )


def test_markup_stays_text_and_claims_share_their_notes(tmp_path):
    files = [Path(file) for file in table_files(tmp_path / "t")]
    write_table(pd.DataFrame({MARKUP: [MARKUP], "n": [1]}), files, Caption(MARKUP, MARKUP))
    claims = [Judge("s", MARKUP, MARKUP)(MARKUP, MARKUP, MARKUP, Outcome(False, ""), [])] * 2
    findings = Findings([MARKUP], claims, [(MARKUP, MARKUP)], [MARKUP])
    exhibits = load_exhibits(files, {})
    text = render_summary(MARKUP, MARKUP, findings, [], exhibits, {}, "./run", {"k": MARKUP})
    escaped = r"a\|b &lt;script> \[link\](x) \# heading"
    assert f"| {escaped} | n |\n|---|--:|\n| {escaped} | 1 |\n" in text
    assert "<script" not in text and "[link]" not in text and "\n# heading" not in text
    assert text.count("| differs (1) |") == 2 and f"1. {escaped}\n" in text


def test_each_of_several_studies_has_a_page_with_its_own_claims_and_exhibits(tmp_path):
    files = {"": tmp_path / "findings/main.json", "Prices": tmp_path / "prices/findings.json"}
    exhibits = []
    for section, path in files.items():
        word = section or "Main"
        claim = Judge(word, word)(f"{word} claim", "", "", Outcome(not section, ""), [])
        path.parent.mkdir()
        write_findings(Findings([f"{word} headline."], [claim], section=section), path)
        own = [Path(file) for file in table_files(path.with_name("table"))]
        write_table(pd.DataFrame({"n": [1]}), own, Caption(f"{word} table", "", section))
        exhibits += own
    pages = [tmp_path / f"results-{name}.md" for name in ("main", "prices")]
    trails = {path: made(str(path), None) for path in files.values()}
    for trail in trails.values():
        trail["record"] |= {"git": {"commit": ""}, "versions": {"textdsge": "1", "python": "3"}}
    write_summary(
        findings=list(trails), exhibits=exhibits, results=list(trails), pages=pages, pictures=[],
        summary=tmp_path / "results.md", heading=["Main", ""], command="./run", tuning={},
        targets={"posterior": 1, "prices": 1}, trails=trails,
    )  # fmt: skip
    main, prices, overview = (path.read_text("utf-8") for path in (*pages, tmp_path / "results.md"))
    for word, page, other in ("Main", main, prices), ("Prices", prices, main):
        assert all(f"{word} {part}" in page for part in ("headline", "claim", "table"))
        assert word not in other and f"- {word} headline." in overview
    assert "| posterior | 1 |" in main and "| prices | 1 |" in prices and "| All | 2 |" in overview
    assert "| [Prices](results-prices.md) | 0 | 1 | 0 |" in overview


def test_the_published_page_has_its_pictures_and_stays_small():
    pages = list(DOCS.glob("results*.md"))
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    shown = re.findall(r"^!\[.*\]\((.*)\)$", text, re.MULTILINE)
    pictures = sorted(DOCS.glob("results/*"))
    assert pictures and pictures == sorted(DOCS / name for name in shown)
    assert sum(path.stat().st_size for path in [*pages, *pictures]) < 3_000_000
