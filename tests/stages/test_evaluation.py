import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal, stats

from textdsge.errors import InputError
from textdsge.forecast import comparison
from textdsge.forecast.predictive import read_predictions, write_predictions
from textdsge.forecast.scores import score_predictions
from textdsge.forecast.warm_starts import compare_starts, worst_verdict
from textdsge.inference.draws import write_draws
from textdsge.report.findings import read_findings
from textdsge.report.tables import read_csv
from textdsge.stages.evaluation import stage
from textdsge.stages.evaluation.contest import Contest, comparable_with
from textdsge.stages.evaluation.names import evaluation_files
from textdsge.stages.predictions import gather_predictions
from textdsge.storage import resource_path
from textdsge.studies.text_dsge.findings.stage import state_findings

NAMES = ["inflation", "interest_rate", "wage_growth", "output_growth", "hours"]
NAMES += ["investment_price_growth"]
PUBLISHED = resource_path("published", "text_dsge_log_scores.csv")
RHO, SD = 0.8, 0.002
HORIZONS = np.arange(1, 9)
SDS = SD * np.sqrt(np.cumsum(RHO ** (2 * HORIZONS - 2)))


@pytest.fixture
def data():
    quarters = pd.period_range("1987Q3", "2019Q4", freq="Q", name="quarter")
    shocks = np.random.default_rng(0).normal(0, SD, (len(quarters), len(NAMES)))
    return pd.DataFrame(signal.lfilter([1], [1, -RHO], shocks, axis=0), quarters, NAMES)


def predict(data, start="2000Q1", bias=0.0, noise=0.0, seed=0):
    """The true forecasts of `data`, but for a bias and each walker's noise (both in sds)."""
    rng, now = np.random.default_rng(seed), data.loc[start:].fillna(0)
    true = now.to_numpy()[:, None] * RHO ** HORIZONS[:, None]
    mean = true + SDS[:, None] * (bias + noise * rng.normal(size=(2, 4, *true.shape)))
    covariance = SDS[:, None, None] ** 2 * np.eye(data.shape[1]) + 0 * mean[..., None]
    parameters = bias + noise * rng.normal(size=(2, 4, len(now), 3))
    walkers, cell = ("replicate", "walker", "origin"), ("horizon", "observable")
    draws = np.repeat(mean[:, :, :, None], 2, axis=3)
    return xr.Dataset(
        {
            "mean": ((*walkers, *cell), mean),
            "covariance": ((*walkers, *cell, "other"), covariance),
            "draw_mean": ((*walkers, "draw", *cell), draws),
            "draw_sd": ((*walkers, "draw", *cell), SDS[:, None] + 0 * draws),
            "parameter_mean": ((*walkers, "parameter"), parameters),
            "parameter_sd": ((*walkers, "parameter"), np.ones_like(parameters)),
        },
        {
            "origin": [str(quarter) for quarter in now.index],
            "horizon": HORIZONS,
            "observable": list(data),
            "parameter": ["a", "b", "c"],
        },
    )


def posterior(mean):
    draws = np.random.default_rng(0).normal(mean, 1, (3, 8, 500))
    return xr.Dataset(
        {name: (("chain", "draw"), own) for name, own in zip("abc", draws, strict=True)}
    )


def evaluate(folder, data, predictions, cold=None, model=None, means=None):
    cold, means = cold or {}, means or {}
    for spec, mean in means.items():
        write_draws({"posterior": posterior(mean)}, folder / f"draws {spec}")
    stored = predictions | {f"cold {spec}": run for spec, run in cold.items()}
    for name, run in stored.items():
        write_predictions(run, folder / name)
    data.to_csv(folder / "observables.csv")
    files = [folder / name for name in evaluation_files(bool(cold), bool(means))]
    stage.evaluate_forecasts(
        model=model or resource_path("models", "medium_nk.mod"),
        predictions=[folder / spec for spec in predictions],
        observables=[folder / "observables.csv"] * len(predictions),
        cold=[folder / f"cold {spec}" for spec in cold],
        published=PUBLISHED,
        exhibits=files,
        specs=list(predictions),
        cold_specs=list(cold),
        draws=[folder / f"draws {spec}" for spec in means],
        drawn_specs=list(means),
        notes=[],
    )
    assert all(file.exists() for file in files)
    state_findings(
        **{name: [] for name in ("estimates", "convergence", "responses", "loadings", "topics")},
        published=resource_path("published", "text_dsge_densities.csv"),
        published_scores=PUBLISHED,
        log_scores=[folder / "tables/log_scores.csv"],
        accuracy=[folder / "tables/forecast_accuracy.csv"],
        tests=[folder / "tables/diebold_mariano.csv"],
        warm_starts=[folder / "tables/warm_starts.csv"] * bool(cold),
        findings=folder / "findings.json",
        last_origin=[folder / "tables/last_origin.csv"] * bool(means),
        specs=["k40_both"],
        start="1987Q3",
        end="2019Q4",
        model="medium_nk",
        engine="gensim",
        warm_sweeps=300,
        staff_outlook=False,
        notes=[],
    )
    return read_findings([folder / "findings.json"])


def test_scores_are_the_sums_of_supplement_c(data):
    data.loc["2010Q1", "hours"] = np.nan
    scores = score_predictions(predict(data), data)
    for h in (1, 4, 8):
        errors = (data.shift(-h) - RHO**h * data.fillna(0)).loc["2000Q1":]
        total = np.nansum(stats.norm.logpdf(errors, scale=SDS[h - 1]))
        assert scores.log_score.value[h - 1] == pytest.approx(total)
        np.testing.assert_allclose(scores.rmse.value[h - 1], np.sqrt((errors**2).mean()))
        assert scores.terms["log_score"].sel(horizon=h).count() == 80 - h


def test_monte_carlo_errors_match_the_spread_over_seeds(data):
    runs = [score_predictions(predict(data, "2016Q1", noise=0.1, seed=s), data) for s in range(25)]
    for name in ("log_score", "rmse", "crps"):
        values, errors = ([getattr(getattr(r, name), x) for r in runs] for x in ("value", "se"))
        assert 0.9 < np.mean(np.mean(errors, axis=0) / np.std(values, axis=0, ddof=1)) < 1.5


def test_true_forecasts_are_calibrated_and_beat_biased_ones(data):
    biases = {"none": 1.0, "k40_both": 0.0, "k40_both_wu_xia": 0.0}
    scores = {spec: score_predictions(predict(data, bias=b), data) for spec, b in biases.items()}
    contest = Contest(
        scores,
        {spec: comparable_with(spec) for spec in scores},
        dict(zip(NAMES, NAMES, strict=True)),
    )
    covered = comparison.coverage_table(contest).query("horizon == 1").groupby("spec")["within_68"]
    assert covered.mean()["none"] < 55 and covered.mean()["k40_both"] == pytest.approx(68, abs=5)
    tests = comparison.significance_table(contest)
    assert set(tests["spec"]) == {"k40_both"}  # the shadow rate has no baseline here
    assert (tests.query("horizon == 1")["mean_gain"] > 0).all()
    assert tests.query("horizon == 1 and loss == 'log_score'")["p_value"].item() < 0.001
    assert (
        comparison.accuracy_table(contest).groupby("spec")["relative_crps"].mean()["k40_both"] < 0.9
    )


@pytest.mark.parametrize(
    ("bias", "noise", "verdict"),
    [(0, 0.001, "agrees"), (0, 0.3, "within Monte Carlo error"), (0.5, 0.01, "differs")],
)
def test_warm_starts_are_judged_against_cold_runs(data, bias, noise, verdict):
    cold = predict(data, noise=noise, seed=1).sel(origin=["2005Q1", "2019Q4"])
    table = compare_starts(predict(data, bias=bias, noise=noise), cold, data)
    assert worst_verdict(table["verdict"]) == verdict
    assert table["gap_in_sds"].mean() == pytest.approx(bias, abs=0.15)


def test_the_stage_fills_table_3_and_flags_doubtful_scores(tmp_path, data):
    predictions = {
        "none": predict(data, bias=0.3, noise=0.02),
        "k40_both_wu_xia": predict(data, noise=0.02, seed=3),
        "k40_both": predict(data, noise=0.6, seed=1),
        "spf": predict(data, bias=0.4, noise=0.02, seed=2),
    }
    cold = {"spf": predict(data, noise=0.02).sel(origin=["2000Q1", "2010Q1", "2019Q4"])}
    found = evaluate(tmp_path, data, predictions, cold)
    scores = read_csv(tmp_path / "tables/log_scores.csv")
    assert list(scores)[:5] == ["spec", "horizon", "score", "mc_se", "origins"]
    assert set(scores.loc[scores["imprecise"], "spec"]) == {"k40_both"}
    table = read_csv(tmp_path / "tables/joint_log_scores.csv").set_index(["spec", "horizon"])
    assert list(table.index.unique("spec"))[-4:] == ["embeddings", "spf", "ar", "k40_both_wu_xia"]
    assert table.loc["none", "published"].tolist() == [1901.2, 1625.9, 1406.7]
    assert "not run" in (tmp_path / "tables/joint_log_scores.tex").read_text()
    for name in evaluation_files(False, False):
        if name.endswith(".json"):
            assert (
                "above 3 points" in json.loads((tmp_path / name).read_text())["caption"]["notes"][0]
            )
    assert {
        "Imprecise forecast scores",
        "Some origins differ from cold runs",
        "Shadow rates",
        "The staff's outlook is left out from 2006",
    } <= set(dict(found.caveats))
    assert "short Gibbs run" in dict(found.caveats)["Topics are estimates"]


def test_each_equation_is_judged_and_a_strayed_recursion_is_noticed(tmp_path, data):
    biases = {"none": 0.3, "k40_both": 0.6, "k40_both_recovered": 0.0}
    predictions = {spec: predict(data, bias=bias, noise=0.02) for spec, bias in biases.items()}
    with pytest.warns(UserWarning, match="In k40_both, the last origin differs"):
        found = evaluate(tmp_path, data, predictions, means=biases | {"k40_both": 2})
    ends = read_csv(tmp_path / "tables/last_origin.csv").groupby("spec")["verdict"]
    assert ends.agg(worst_verdict).tolist() == ["differs", "agrees", "agrees"]
    gains = "Text improves forecasts 4 and 8 quarters ahead"
    claims = {claim.spec: claim for claim in found.claims if claim.claim == gains}
    assert claims["k40_both"].verdict == "not run"
    assert "last origin differs" in claims["k40_both"].ours
    assert claims["k40_both_recovered"].verdict == "reproduced"
    assert any("searching for agreement" in note for note in found.notes)
    table = read_csv(tmp_path / "tables/joint_log_scores.csv").set_index("spec")
    assert table.loc["k40_both_recovered", "published"].tolist() == [1902.2, 1647.6, 1467.2]
    assert "searching for agreement" in table["note"].iloc[0]


@pytest.mark.parametrize("spec", ["none", "k8_both", "greenbook_krippner"])
def test_one_specification_and_origin_of_a_model_in_logs(tmp_path, data, spec):
    model = tmp_path / "small.mod"
    model.write_text(
        "var y; varexo e; parameters rho; rho = 0.8; model; log(y) = rho*log(y(-1)) + e; end;"
        "steady_state_model; y = 1; end; shocks; var e; stderr 0.1; end; varobs y;"
        "estimated_params; rho, beta_pdf, 0.5, 0.2; end; estimation(datafile=x, loglinear);"
    )
    logs = data[["hours"]].set_axis(["y"], axis=1)
    predictions = {spec: predict(logs, "2019Q3")}
    found = evaluate(tmp_path, np.exp(logs), predictions, model=model)
    expected = stats.norm.logpdf(logs["y"].iloc[-1], RHO * logs["y"].iloc[-2], SD)
    assert read_csv(tmp_path / "tables/log_scores.csv")["score"][0] == pytest.approx(expected)
    assert {claim.verdict for claim in found.claims} == {"not run"}


def test_spans_that_store_different_numbers_of_draws_are_joined(tmp_path, data):
    whole = predict(data, "2018Q1", noise=0.1).isel(replicate=0).assign_coords(draw=[0, 1])
    first, second = whole.isel(origin=slice(3)), whole.isel(origin=slice(3, None))
    longer = first.isel(draw=[0, 1, 1]).assign_coords(draw=[0, 1, 2])
    for name, run in {"a": longer, "b": second}.items():
        write_predictions(run, tmp_path / name)
    runs = [tmp_path / name for name in "abab"]
    gather_predictions(runs=runs, predictions=tmp_path / "all", replicates=2)
    assert read_predictions(tmp_path / "all").sel(replicate=1, drop=True).equals(whole)


def test_forecasts_without_outcomes_are_refused(tmp_path, data):
    with pytest.raises(InputError, match="nothing to score"):
        evaluate(tmp_path, data, {"none": predict(data, "2019Q4")})
