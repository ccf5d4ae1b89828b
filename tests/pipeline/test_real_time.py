"""Forecasts in real time from a user's own vintages, through the pipeline, on simulated data."""

import shutil

import numpy as np
import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.forecast.predictive import read_predictions
from textdsge.pipeline.config.request import requested_config
from textdsge.pipeline.provenance.records import read_record
from textdsge.sources.tables.series import read_series
from textdsge.studies.own.starter import write_project

CONFIG = """
preset: paper
out_dir: results
model: model.mod
targets: [real_time, report]
data: {simulated: true, end: 2023Q4, formulas: {output_gap: demean(gap)}}
blocks:
  reports: {documents: simulated_documents, topics: 3, delay: 20}
  survey: {series: simulated_survey.csv}
real_time:
  vintages: vintages.csv
  specs: [none, reports_factors, survey]
  first_origin: 2023Q1
  refit_every: 3
topics: {engine: gibbs, seeds: 1, burn_in: 30, sweeps: 10}
posterior: {mode_starts: 1, chains: 1, draws: 20, core_thin: 1, core_warmup: 100}
forecast: {first_warmup: 100, warmup: 5, draws: 8, thin: 1}
"""
ORIGIN, SPECS = pd.Period("2023Q2"), ("none", "reports_factors", "survey")


def write_vintages(folder, scale_later=1.0):
    """Each is published in the middle of its quarter, and revises all that came before."""
    truth = read_series(folder / "simulated_observables.csv").rename(columns={"output_gap": "gap"})
    rng, tables = np.random.default_rng(0), {}
    for vintage in pd.period_range("2022Q4", "2024Q2", freq="Q"):
        known = truth.loc[: vintage - 1]
        revised = known + rng.normal(0, 0.05, known.shape) * (
            scale_later if vintage > ORIGIN else 1
        )
        tables[f"{vintage.start_time + pd.Timedelta(days=45):%Y-%m-%d}"] = revised
    pd.concat(tables, names=["Vintage"]).to_csv(folder / "vintages.csv")


@pytest.fixture(scope="module")
def built(checkout, tmp_path_factory):
    folder = write_project(tmp_path_factory.mktemp("real_time") / "project").parent
    (folder / "config.yaml").write_text(CONFIG)
    write_vintages(folder)
    done = checkout.textdsge("run", folder / "config.yaml")
    assert done.returncode == 0, done.stderr
    return folder


def test_the_report_scores_the_nowcast_and_explains_the_latest_forecast(built):
    out = built / "results"
    scores = pd.read_csv(out / "real_time/tables/log_scores.csv")
    assert set(scores["spec"]) == {*SPECS, "ar"}
    assert scores.query("spec == 'none'")["origins"].tolist() == [4, 3, 2, 1]
    assert scores.query("spec == 'none'")["horizon"].tolist() == [0, 1, 2, 3]
    page = (out / "report.html").read_text()
    assert "Does text that was public at the time help to forecast?" in page
    assert "the mean forecast for 2024Q4" in page and "simulated data" in page
    changes = pd.read_csv(out / "today/tables/forecast_changes.csv")
    steps = changes.pivot_table("value", ["quarter", "variable"], "step", "sum")
    np.testing.assert_allclose(steps.pop("latest forecast"), steps.sum(axis=1), atol=1e-8)
    assert (steps.abs().max() > 1e-4).all()


def test_nothing_dated_after_an_origin_changes_its_forecast(checkout, built, tmp_path):
    folder = shutil.copytree(built, tmp_path / "copy")
    write_vintages(folder, scale_later=7.0)
    for path in (folder / "simulated_documents").iterdir():
        if pd.Period(path.name[:10], "Q") > ORIGIN:
            path.write_text(
                "Quite new words about harvests and shipping. " * 40 + path.read_text()[:900]
            )
    survey = read_series(folder / "simulated_survey.csv")
    survey.loc[ORIGIN + 1 :] *= -3
    survey.to_csv(folder / "simulated_survey.csv")
    wanted = [f"real_time/forecast/{spec}/predictions.nc" for spec in SPECS]
    done = checkout.textdsge("run", folder / "config.yaml", "--", *wanted)
    assert done.returncode == 0, done.stderr
    for name in wanted:
        old, new = (read_predictions(own / "results" / name) for own in (built, folder))
        for variable in old.data_vars:
            same = [
                old[variable].sel(origin=own).to_numpy().tobytes()
                == new[variable].sel(origin=own).to_numpy().tobytes()
                for own in old["origin"]
            ]
            assert same == [True, True, False, False], (name, variable)


def test_one_more_document_reruns_only_what_it_must(checkout, built, tmp_path):
    folder = shutil.copytree(built, tmp_path / "copy")
    documents = folder / "simulated_documents"
    shutil.copy(documents / "2010-02-15 simulated report.txt", documents / "2023-12-01.txt")
    kept = [
        *("today/2023Q3/draws.nc", "real_time/2023Q1/reports_factors/replicate1.nc"),
        *("real_time/2023Q4/none/replicate1.nc", "real_time/2023Q1/reports/best.parquet"),
    ]
    rebuilt = ["today/2023Q4/draws.nc", "real_time/2023Q4/reports_factors/replicate1.nc"]
    done = checkout.textdsge("run", folder / "config.yaml", "--", *kept, *rebuilt)
    assert done.returncode == 0, done.stderr
    for name in *kept, *rebuilt:
        old, new = (read_record(own / "results", name) for own in (built, folder))
        assert (old == new) == (name in kept), name


@pytest.mark.parametrize(
    ("words", "setting", "message"),
    [
        (["paper"], "real_time.specs=[none, k40_both]", "k40_both has no real-time form"),
        (["paper"], "real_time.refit_every=21", "less than or equal to 20"),
        (["demo", "real_time"], "seed=1", "needs a table of the observables' vintages"),
        (["paper", "real_time"], "data.end=2000Q4", "real_time.first_origin between"),
        (["paper"], "data.formulas={inflation: p}", "data.formulas needs a table"),
    ],
)
def test_mistakes_are_named(words, setting, message):
    with pytest.raises(InputError, match=message):
        requested_config(words, None, None, [setting])


def test_the_euro_area_example_is_found_outside_a_clone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "files/ecb/press_conferences").mkdir(parents=True)
    names = ["gdp", "defgdp", "defconso", "definves", "wage", "shortrate", "hours", "pop"]
    quarters = pd.period_range("1994Q1", "2020Q4", freq="Q", name="period")
    pd.DataFrame(1.0, quarters, names).to_csv(tmp_path / "files/ecb/EA_SW_rawdata.csv")
    config = requested_config(["config/euro_area.yaml"], tmp_path / "files", None, [])
    assert config.out_folder == tmp_path / "results/euro_area"
    assert config.posterior.specs == ("none", "press_conferences_factors")
    with pytest.raises(InputError, match=r"data/ecb/EA_SW_rawdata\.csv"):
        requested_config(["config/euro_area.yaml"], None, None, [])
