"""The forecasts, and the stages from simulated series to the findings, with very short chains."""

import numpy as np
import pandas as pd
import pytest
import simulated_stars
from scipy import stats

from textdsge.forecast.components import Forecast, forecast_components
from textdsge.inference.components.chain import ComponentsChain
from textdsge.inference.components.model import Normal
from textdsge.inference.draws import read_groups
from textdsge.report.files import figure_files, table_files
from textdsge.report.findings import read_sections
from textdsge.report.tables import read_csv
from textdsge.sources.tables.series import write_series
from textdsge.storage import resource_path
from textdsge.studies.stars import anchored, chains, recursive
from textdsge.studies.stars.causes import parameter_cause
from textdsge.studies.stars.comparisons import compare_forecasts, write_comparisons
from textdsge.studies.stars.convergence import summarise_chains
from textdsge.studies.stars.data import model_data
from textdsge.studies.stars.figures import draw_figures
from textdsge.studies.stars.findings import state_findings
from textdsge.studies.stars.model import stars_model
from textdsge.studies.stars.priors import priors_for
from textdsge.studies.stars.quantities import SERIES, STARS
from textdsge.studies.stars.records import read_records, write_records
from textdsge.studies.stars.results import Results
from textdsge.studies.stars.settings import SWITCHES
from textdsge.studies.stars.tables import write_tables

PRIORS = simulated_stars.economy_priors(priors_for([]))
MODELS = ["base", "no_drift"]
ORIGINS = {"last_outcome": "1976Q2", "horizon": 5, "seed": 1}
RECURSION = {"origins": ["1975Q1", "1976Q3"], "schedule": {"warmup": 20, "draws": 10}, **ORIGINS}
FIGURES = "stars gaps w_star_parts r_star_parts coefficients volatilities backcast priors recursive"
TABLES = ("stars", "estimates", "prior_sensitivity", "variants")
COMPARISONS = (
    "predictive_likelihood",
    "forecasts_variants",
    "forecasts_benchmark",
    "forecasts_bvar",
)


def quiet(done, total):
    pass


@pytest.fixture(scope="module")
def series():
    rng = np.random.default_rng(0)
    data = simulated_stars.as_data(
        simulated_stars.simulate([], PRIORS, 1, 70, rng), stars_model([])
    )
    extra = ["core_inflation", "consumption_growth", "payroll_growth", "risk_spread", "survey_p"]
    data[extra] = rng.normal(size=(70, 5))
    data.loc[:"1961Q1", "wage"] = np.nan
    return data.assign(
        real_yield=data["long_rate"] + 1,
        term_spread=1.0,
        gdp_growth=4 * data["output"].diff(),
        surveyed_r=data["survey_r"]["1965Q1":],
    )


@pytest.fixture(scope="module")
def out(series, tmp_path_factory):
    out = tmp_path_factory.mktemp("stars")
    write_series(series, source := out / "series.csv")
    draws, paths, records = (
        [out / f"{v}{end}" for v in MODELS] for end in (".nc", ".csv", "_r.csv")
    )
    schedule = {"chains": 2, "warmup": 20, "draws": 20, "thin": 1}
    for k, variant in enumerate(MODELS):
        common = {"series": source, "variant": variant, "progress": quiet}
        chains.sample_variant(**common, draws=draws[k], paths=paths[k], schedule=schedule, seed=1)
        recursive.follow_variant(**common, records=records[k], **RECURSION)
    ucsv, bvar = out / "ucsv.csv", [out / "bvar_stars.csv", out / "bvar_surveys.csv"]
    recursive.follow_benchmarks(series=source, records=ucsv, **RECURSION)
    anchored.forecast_anchored(series=source, stars=records[0], records=bvar, draws=10, **ORIGINS)
    posterior, diagnostics = out / "posterior.csv", out / "mixing.csv"
    with pytest.warns(UserWarning, match="have not converged"):
        summarise_chains(
            draws=draws, posterior=[posterior], diagnostics=diagnostics, variants=MODELS, thin=1
        )

    def published(name):
        return {"published": resource_path("published", f"stars_{name}.csv"), "variants": MODELS}

    def tables(names):
        return [file for name in names for file in table_files(out / "tables" / name)]

    estimates = {"posterior": posterior, "paths": paths}
    write_tables(**estimates, **published("posterior"), tables=tables(TABLES))
    write_comparisons(
        series=source, recursive=records, ucsv=ucsv, bvar=bvar, tables=tables(COMPARISONS),
        **published("forecasts"),
    )  # fmt: skip
    names = [*FIGURES.split(), "diagnostics"]
    draw_figures(
        **estimates, series=source, diagnostics=diagnostics, recursive=records[:1],
        figures=[file for name in names for file in figure_files(out / "figures" / name)[2:]],
        variants=MODELS, revised=MODELS[:1],
    )  # fmt: skip
    state_findings(
        **estimates, **published("paths"), recursive=records[0], findings=out / "findings.json",
        tables=[out / "tables" / f"{name}.csv" for name in ("estimates", *COMPARISONS)],
    )  # fmt: skip
    return out


def test_the_table_of_stars(out):
    table = read_csv(out / "tables/stars.csv")
    assert list(table)[:5] == ["quarter", "series", "mean", "q05", "q95"]
    assert table.groupby("series", sort=False).size().to_dict() == dict.fromkeys(STARS, 68)
    assert (table["q05"] < table["mean"]).all() and (table["mean"] < table["q95"]).all()


def test_the_parts_add_up(out):
    for star, tolerance in (("r", 1e-4), ("w", 0.05)):
        parts = read_csv(out / f"figures/{star}_star_parts.csv").pivot(
            index="quarter", columns="line"
        )
        total = parts["mean"].pop(f"{star}-star")
        np.testing.assert_allclose(parts["mean"].sum(axis=1), 2 * total, atol=tolerance)


def test_short_chains_are_flagged_and_reproduce_nothing(out):
    for name in ("tables/stars", "tables/estimates", "figures/stars", "figures/gaps"):
        assert read_csv(out / f"{name}.csv")["note"].str.contains("not converged").all()
    assert read_csv(out / "tables/forecasts_bvar.csv")["note"].str.contains("final-vintage").all()
    (findings,) = read_sections([out / "findings.json"])
    assert all("not converged" in headline for headline in findings.headlines)
    judged = [claim for claim in findings.claims if "converged" in claim.rule or not claim.ours]
    assert {claim.verdict for claim in judged} == {"not run"}


def test_no_origin_sees_later_data(out, series, tmp_path):
    later = series.copy()
    later.loc["1975Q4":] += 1
    write_series(later, tmp_path / "series.csv")
    recursive.follow_variant(
        series=tmp_path / "series.csv", records=tmp_path / "r.csv", variant="base",
        progress=quiet, **RECURSION,
    )  # fmt: skip
    old, new = (read_records(p)[["star", "mean"]] for p in (out / "base_r.csv", tmp_path / "r.csv"))
    early = old.index.get_level_values("origin") < "1975Q4"
    assert ((old == new) == early).all()


@pytest.mark.parametrize("switch", SWITCHES)
def test_every_switch_changes_the_model_and_forecasts(series, switch):
    model, rng = stars_model([switch]), np.random.default_rng(0)
    assert model != stars_model([])
    data = model_data(series).assign(survey_u=np.nan)
    data.iloc[[0, 30, -1]] = np.nan
    chain = ComponentsChain(model, data, rng)
    chain.warm_up(20)
    forecast = forecast_components(model, chain.sample(3, 1, 2), 2, rng)
    assert np.isfinite(forecast.centre).all()


def test_forecasts_from_the_true_state_are_calibrated():
    rng = np.random.default_rng(0)
    priors = PRIORS._replace(normal=PRIORS.normal | {"a_r": Normal(0, 1e-8)})
    model, truth = stars_model([], priors), simulated_stars.simulate([], priors, 3000, 9, rng)
    forecast = forecast_components(model, {n: truth[n][:, 4:6] for n in model.variables}, 3, rng)
    for name in (*SERIES, "survey_g", "r_star"):
        actual, column = truth[name][:, 6:], forecast.names.index(name)
        mean, centre, sd = (part[..., column] for part in forecast[1:4])
        simulated = centre + sd * rng.normal(size=sd.shape)
        for h in (0, 2):
            assert stats.ks_2samp((actual - mean)[:, h], (simulated - mean)[:, h]).pvalue > 1e-3


def test_a_predictive_likelihood_is_a_conditional_density():
    rng, names = np.random.default_rng(0), ["u_star", *SERIES, "survey_u"]
    root, centre = rng.normal(size=(8, 12)), rng.normal(size=(2, 1, 8))
    outcome, covariance = pd.Series(rng.normal(size=8), names), root @ root.T
    forecast = Forecast(names, centre, centre, centre, np.array([covariance] * 2))
    rows = recursive._predictive_likelihoods(None, forecast, outcome)
    found = {name: value for measure, _, _, name, value in rows if measure == "likelihood"}

    def density(*kept):
        normals = (
            stats.multivariate_normal(c[0, kept], covariance[np.ix_(kept, kept)]) for c in centre
        )
        return np.mean([normal.pdf(outcome.iloc[list(kept)]) for normal in normals])

    assert found["output"] == pytest.approx(np.log(density(*range(1, 8)) / density(*range(2, 8))))
    assert found["joint"] == pytest.approx(np.log(density(*range(1, 8)) / density(7)))


def test_comparisons_line_up_outcomes_and_favour_the_better(tmp_path):
    quarters = pd.period_range("2000Q1", periods=40, freq="Q")
    data = pd.DataFrame({"wage": np.arange(40.0) ** 2}, quarters)
    pair = []
    for size in (1, 2):
        rows = []
        for t, origin in enumerate(quarters[:36]):
            values = {"mean": (t + 4) ** 2 + size * (1 + t % 2), "log_score": -size, "crps": size}
            rows += [(measure, origin, 4, "wage", value) for measure, value in values.items()]
        write_records(rows, tmp_path / "records.csv")
        pair.append(read_records(tmp_path / "records.csv"))
    cells = [("rival", "wage", measure, 4, 0.0) for measure in ("rmse", "log_score", "crps")]
    published = pd.DataFrame(cells, columns=["rival", "series", "measure", "horizon", "published"])
    table = compare_forecasts({"rival": pair}, data, published)
    assert list(table["ours"]) == pytest.approx([0.5, 1, -1])
    assert table["p_value"][0] < 0.01 and table["origins"][0] == 36


def test_chains_that_run_on_give_the_same_draws_after_an_interruption(out, tmp_path, monkeypatch):
    monkeypatch.setattr("textdsge.chains.SECONDS_BETWEEN_SAVES", 0)

    def sample(name, progress=quiet):
        chains.sample_variant(
            series=out / "series.csv", variant="base", seed=1, longest=3, progress=progress,
            schedule={"chains": 2, "warmup": 20, "draws": 20, "thin": 1},
            draws=tmp_path / f"{name}.nc", paths=tmp_path / "paths.csv", checkpoint=tmp_path / name,
        )  # fmt: skip
        return read_groups(tmp_path / f"{name}.nc", ["posterior"])["posterior"]

    def interrupt(done, total):
        if 60 < done < total:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sample("resumed", interrupt)
    assert (tmp_path / "resumed").exists()
    whole = sample("whole")
    assert whole.sizes["draw"] * whole.attrs["thin"] > 80
    assert sample("resumed").identical(whole)


@pytest.mark.parametrize(
    ("paper", "converged", "words"),
    [(0.25, True, "only “No surveys” holds"), (0.9, True, "ruled out"), (0.25, False, "Our surv")],
)
def test_a_cause_names_the_converged_variants_that_hold_the_papers_mean(paper, converged, words):
    rows = {("base", "var_d"): (0.01, True), ("no_surveys", "var_d"): (0.06, converged)}
    table = pd.DataFrame(rows, ["mean", "converged"]).T
    table = table.assign(q05=table["mean"] - 0.005, q95=table["mean"] + 0.005)
    results = Results(table, dict.fromkeys(["base", "no_surveys"]))
    cause = parameter_cause(results, pd.Series({"var_d": paper}))  # printed as a square root
    assert words in cause and ("variants" in cause) == converged
