import pandas as pd

from textdsge.pipeline.provenance.hashing import hash_path
from textdsge.pipeline.provenance.job import Job, job_label
from textdsge.pipeline.provenance.places import Places
from textdsge.pipeline.provenance.trail import describe_trail, trail
from textdsge.pipeline.runner import run_job
from textdsge.report.captions import Caption
from textdsge.report.files import table_files
from textdsge.report.findings import Findings
from textdsge.report.markdown import markdown_text
from textdsge.report.page import render_page
from textdsge.report.replication import render_readme
from textdsge.report.tables import write_table
from textdsge.sources.download.receipts import Receipt, write_receipt
from textdsge.sources.download.register import register


def test_a_raw_files_origin_reaches_why_the_page_and_the_readme(tmp_path, monkeypatch):

    data, out = tmp_path / "data", tmp_path / "out"
    (data / "fred").mkdir(parents=True)
    downloaded, copied = data / "fred/GDPDEF.csv", data / "fred/PIRIC.csv"
    for file in (downloaded, copied):
        file.write_text("date,value\n")
    receipt = ("http://127.0.0.1/GDPDEF", "2026-04-30T09:15:00Z", "2020-01-31")
    write_receipt(downloaded, Receipt(hash_path(downloaded), *receipt))

    def stage(*, fred, observables):
        write_table(pd.DataFrame({"x": [1]}), observables, Caption("Title"))

    monkeypatch.setattr("textdsge.studies.text_dsge.observables.build_observables", stage)
    monkeypatch.setenv("TEXTDSGE_RECORD", "")  # The runner sets it, and other tests read it.
    inputs, outputs = {"fred": [str(downloaded), str(copied)]}, {"observables": table_files("t")}
    job = Job("build", "text_dsge.observables:build_observables", {}, inputs, outputs, {})
    run_job(job, Places(out, data), print)

    trails = {out / name: trail(out, name, hash_path(out / name)) for name in table_files("t")}
    why = "\n".join(describe_trail(trails[out / "t.csv"]))
    page = render_page("", "", Findings(), trails, trails)
    readme = render_readme("", "", "", [], trails)
    for text in (why, page, readme):
        assert all(fact in text for fact in (register()["fred"].publisher, *receipt))
    assert "series/PIRIC; vintage not pinned; retrieved at an unknown date" in why
    assert markdown_text(register()["fred"].licence) in readme


def test_a_label_leaves_out_an_empty_wildcard():
    assert job_label("find_modes", {"rate": ""}) == "find_modes"
    assert job_label("sample", {"rate": "", "spec": "none"}) == "sample (spec=none)"
