"""The plotted numbers, against Dynare's responses and direct calculation."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

from textdsge import Posterior, read_series
from textdsge.analysis.densities import density
from textdsge.analysis.loadings import loading_table
from textdsge.model.load import load_model
from textdsge.studies.text_dsge.exhibits import densities, dynamics
from textdsge.studies.text_dsge.exhibits.estimates import Estimate
from textdsge.studies.text_dsge.exhibits.tables import prior_table, slope_table

REFERENCE = Path(__file__).parents[3] / "data" / "likelihood"
CASES = json.loads((REFERENCE / "cases.json").read_text())["cases"]
TRUTH = next(case["parameters"] for case in CASES if case["name"] == "truth")
DATA = read_series(REFERENCE / "observables.csv")[:30]
pytestmark = pytest.mark.filterwarnings("ignore:.*have not converged")


@pytest.fixture(scope="module")
def model():
    return load_model("medium_nk")


def estimate(model, **variables):
    """Three draws, at the reference parameters unless given."""
    draws = {name: np.full(3, value) for name, value in TRUTH.items()} | variables
    extra = {"shocks": ("quarter", "shock"), "loading": ("series", "shock")}
    posterior = xr.Dataset(
        {name: (("chain", "draw", *extra.get(name, ())), [draws[name]]) for name in draws},
        {"quarter": DATA.index.astype(str), "shock": model.shocks, "series": ["1 a", "2 b"]},
    )
    return Estimate("k8_both", model, posterior, True)


def fitted(model):
    return Posterior(model, DATA, estimate(model).posterior.drop_vars("series"))


def test_responses_are_dynares_in_annual_percent(model):
    table = dynamics.response_table("none", model, fitted(model))
    ours = table.pivot_table("mean", ["shock", "horizon"], "variable")
    dynare = pd.read_csv(REFERENCE / "impulse_responses.csv", index_col=["shock", "horizon"])
    ours, dynare = ours.align(dynare, "inner", axis=0)
    assert len(ours) > 100
    for name in ("inflation", "interest_rate"):
        np.testing.assert_allclose(ours[name], 400 * dynare[name], atol=1e-8)
    # A policy shock leaves the trend alone, so demand is cumulated growth.
    level = 100 * dynare.loc["e_m", "output_growth"].cumsum()
    np.testing.assert_allclose(ours.loc["e_m", "y"], level, atol=1e-8)


def test_the_history_shows_each_shock_and_the_rest_in_annual_percent(model):
    fit, observed = fitted(model), DATA.copy()
    observed.iloc[4, 0] = np.nan
    table = dynamics.history_table("none", model, fit, observed)
    own = table[table["variable"] == model.labels["inflation"]]
    steady = model.steady_state(TRUTH)["inflation"]
    np.testing.assert_allclose(own["data"], 400 * (observed["inflation"] - steady), atol=1e-7)
    parts = fit.historical_decomposition("inflation").pivot_table("mean", "quarter", "source")
    np.testing.assert_allclose(own[model.labels["e_m"]], 400 * parts["e_m"])
    rest = parts["initial state"] + parts["measurement error"]
    np.testing.assert_allclose(own[dynamics.REMAINDER], 400 * rest)


def test_the_investment_price_varies_only_with_its_shock_and_its_error(model):
    table = dynamics.variance_table("none", model, fitted(model))
    shares = table.set_index(["variable", "source"])["mean"].sort_index()
    signal, noise = TRUTH["stderr_e_mu"] ** 2, TRUTH["stderr_investment_price_growth"] ** 2
    own = shares["Investment price growth", "Investment-specific technology"]
    np.testing.assert_allclose(own, 100 * signal / (signal + noise))
    np.testing.assert_allclose(table.groupby(["variable", "horizon"])["mean"].sum(), 100)


def test_slopes_are_averaged_draw_by_draw(model):
    stickiness, zero = np.array([0.5, 0.5, 0.8]), np.zeros(3)
    fitted = estimate(
        model, theta_p=stickiness, theta_w=stickiness, chi_p=zero, chi_w=zero + 1, beta_pct=zero
    )
    price = (0.5 + 0.5 + 0.05) / 3  # (1 - theta)^2 / theta
    np.testing.assert_allclose(slope_table([fitted])["mean"], [price, price / 2 / 11])


def test_loadings_are_scaled_by_each_draws_shock_size(model):
    loading = np.zeros((3, 2, 6))
    loading[:, 1, model.shocks.index("e_m")] = [0, 30, 20]
    fitted = estimate(model, loading=loading, stderr_e_m=np.array([0.001, 0.001, 0.004]))
    table = loading_table(fitted).set_index(["series", "shock"])
    row = table.loc[("2 b", "e_m"), ["median", "median_per_sd", "included"]]
    assert row.tolist() == pytest.approx([20, 0.03, 2 / 3])
    assert np.count_nonzero(table["included"]) == 1


def test_a_density_piled_against_its_bound_keeps_its_mass():
    draws = np.abs(np.random.default_rng(0).normal(size=20_000))
    curve = density(draws, (0, np.inf))
    assert curve["value"].min() == 0
    # Four standard errors at the bound, where an unreflected estimate would be 0.4 too low.
    np.testing.assert_allclose(curve["density"], stats.halfnorm.pdf(curve["value"]), atol=0.065)


def test_every_parameter_is_in_one_figure_and_the_table_of_priors(model):
    groups = densities.parameter_groups(model)
    assert [len(names) for names in groups.values()] == [9, 15, 6]
    assert {name for names in groups.values() for name in names} == set(model.estimated)
    kappa = prior_table(model).set_index("parameter").loc["kappa"]
    expected = stats.truncnorm.ppf(0.05, (0.01 - 4) / 1.5, np.inf, 4, 1.5)
    assert kappa["q05"] == pytest.approx(expected)
