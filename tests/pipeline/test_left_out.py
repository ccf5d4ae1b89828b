"""A data folder made for the main study alone still serves a run of every target."""

import pandas as pd

from textdsge.pipeline.config.request import requested_config
from textdsge.pipeline.config.targets import STUDIES, TARGETS


def studies_run(folder, *targets):
    return list(filter(requested_config(["paper", *targets], folder, None, []).runs, STUDIES))


def test_a_study_runs_if_the_folder_has_its_data_or_it_is_named(tmp_path):
    assert studies_run(None) == list(STUDIES)
    assert studies_run(tmp_path) == []
    assert studies_run(tmp_path, "stars") == ["stars"]
    (tmp_path / "other").mkdir()
    (tmp_path / "other/hendry_data.xls").touch()
    assert studies_run(tmp_path) == ["data_rich"]


def test_the_run_says_what_it_leaves_out(checkout, tmp_path):
    (data := tmp_path / "data").mkdir()
    done = checkout.textdsge("run", "paper", "--data", data, "--out", tmp_path / "out", "--dry-run")
    for target in ("robustness", *STUDIES):
        assert f"Leaving out {target}, which needs " in done.stdout


def test_the_panel_that_is_asked_for_decides_whether_data_rich_runs(tmp_path):
    (tmp_path / "fred_qd").mkdir()
    (tmp_path / "fred_qd/2026-02-QD.csv").touch()
    assert studies_run(tmp_path) == []
    assert requested_config(["paper"], tmp_path, None, ["data_rich.panel=fred_qd"]).runs(
        "data_rich"
    )


def test_the_help_names_every_target(checkout):
    text = " ".join(checkout.textdsge("run", "--help").stdout.split())
    assert f"Targets: {', '.join(TARGETS)}." in text


def test_a_report_on_one_related_study_is_about_it_alone(checkout, shared, tmp_path):
    places = "--data", shared / "data", "--out", tmp_path
    done = checkout.textdsge("run", "paper", "noisy_information", "report", *places)
    assert done.returncode == 0, done.stderr
    assert "<h1>Inflation persistence" in (tmp_path / "report.html").read_text(encoding="utf-8")
    claims = pd.read_csv(tmp_path / "tables/claims.csv")
    assert set(claims["study"]) == {"noisy_information"}
    assert (claims["explanation"].isna() == (claims["verdict"] == "reproduced")).all()
    summary = (tmp_path / "summary/results.md").read_text(encoding="utf-8")
    assert "| fred/GDPDEF.csv | Federal Reserve Bank of St. Louis" in summary
