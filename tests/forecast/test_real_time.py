"""Nowcasts, outcomes and the revision of a forecast, against direct calculations."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from dense_model import Dense

import textdsge
from textdsge.analysis.decompositions import history_table
from textdsge.analysis.draws import Draws
from textdsge.forecast import revisions
from textdsge.forecast.nowcast import nowcast
from textdsge.forecast.revisions import Known, revision_table
from textdsge.forecast.vintages import Vintages
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.estimation import Estimation

PERIODS, AHEAD = 30, 3
EXACT = {"atol": 1e-8, "rtol": 0}
pytestmark = pytest.mark.filterwarnings("ignore:.*have not converged")


def dense_given(model, theta, data, block=None, series=None):
    """The dense normal given the data, and the mean of every observable up to `AHEAD` later."""
    solution = model.solve(dict(zip(model.estimated, theta, strict=True)))
    dense = Dense(solution, PERIODS + AHEAD, block["noise_sd"] if block else ())
    dense.observe(dense.observables[: len(data)], data.to_numpy() - solution.mean)
    if block:
        loaded = dense.variables[:, :1] if block["loading"].shape[1] == 1 else dense.shocks
        news = series - block["intercept"] - series.shift() * block["own_lag"]
        dense.observe((block["loading"] @ loaded + dense.noise)[: len(news)], news.to_numpy())
    return dense, solution.mean + dense.observables @ dense.mean


@pytest.mark.parametrize("missing", [["x", "z"], ["z"], []])
@pytest.mark.parametrize("form", ["none", "shocks", "states", "factors"])
def test_the_nowcast_is_the_dense_conditional_normal(two_shocks, small_sample, form, missing):
    model, (data, series) = two_shocks[0], (own[:PERIODS].copy() for own in small_sample)
    data.loc[data.index[-1], missing] = np.nan
    options = {"states": ["x"] * (form == "states"), "factors": 0 if form == "factors" else None}
    estimation = Estimation.checked(model, data, None if form == "none" else series, **options)
    rng = np.random.default_rng(0)
    modes = estimation.find_modes(1, rng)
    walkers = estimation.start_walkers(
        problem := estimation.problem(modes[0]), modes, "hamiltonian", rng, {}
    )
    walkers.advance(problem, 50, rng)
    theta = to_parameters(problem.priors, walkers.unconstrained)
    mean, covariance = nowcast(problem, walkers, theta)
    draw = {name: own[0] for name, own in walkers.current_draw(problem, rng).items()}
    if form == "factors":  # Given the innovations z, the shocks are normal about C z.
        dense = Dense(
            model.solve(dict(zip(model.estimated, theta[0], strict=True))), PERIODS, np.ones(3)
        )
        links, z = walkers.state.links[0], walkers.state.innovations[0].T
        assert np.abs(links).max() > 0.3
        root = np.linalg.cholesky(np.eye(3) - links.T @ links)
        rows = links.T @ (dense.shocks / theta[0, 1:, None]) + root @ dense.noise
        dense.observe(rows[1:], z[1:])
        dense.observe(dense.observables, data.to_numpy())
    else:
        dense = dense_given(model, theta[0], data, draw if form != "none" else None, series)[0]
    last = dense.observables[PERIODS - 1]
    np.testing.assert_allclose(mean[0], last @ dense.mean, **EXACT)
    np.testing.assert_allclose(covariance[0], last @ dense.covariance @ last.T, **EXACT)


def point_draws(model, thetas, block):
    values = {
        name: (("chain", "draw"), thetas[None, :, n]) for n, name in enumerate(model.estimated)
    }
    fixed = {name: (("series", "shock")[: own.ndim], own) for name, own in block.items()}
    series = xr.Dataset(fixed, {"series": list("abc"), "shock": model.shocks})
    return Draws(model, series.expand_dims(chain=1, draw=len(thetas)).assign(values))


def test_contributions_sum_to_the_revision_and_match_a_direct_calculation(two_shocks, small_sample):
    model, (data, series) = two_shocks[0], (own[:PERIODS].copy() for own in small_sample)
    block = {"intercept": np.ones(3), "own_lag": np.full(3, 0.4), "noise_sd": np.full(3, 0.5)}
    block["loading"] = np.array([[2.0, 0], [0.3, -0.5], [0, 0]])
    old_thetas, thetas = np.array([[0.7, 0.6, 2.0]]), np.array([[0.6, 0.5, 2.0], [0.9, 0.3, 1.0]])
    old = data.iloc[:-1] + np.random.default_rng(1).normal(0, 0.3, (PERIODS - 1, 2))
    old.iloc[-1] = old.iloc[-2, 1] = data.iloc[-1] = np.nan
    before = Known(point_draws(model, old_thetas, block), old, series[:-1])
    now = Known(point_draws(model, thetas, block), data, series)
    table = revision_table(before, now, data.index[-1], data.index[-1] + AHEAD)
    found = {
        key: own["value"].to_numpy().reshape(-1, 2)
        for key, own in table.groupby(["step", "source"])
    }

    def paths(theta, values, known=series[:-1]):
        return dense_given(model, theta, values, block, known)[1]

    def direct(theta):
        """Each series in turn gets its true values, where the others keep their expected ones."""
        revised = data[:-1].where(old.notna())
        expected = revised.fillna(
            pd.DataFrame(paths(theta, revised)[: PERIODS - 1], old.index, list(old))
        )
        parts = {(revisions.SERIES, ""): paths(theta, data, series) - paths(theta, data)}
        for name in data:
            own = old.assign(**{name: revised[name]})
            parts[revisions.REVISION, name] = paths(theta, own) - paths(theta, old)
            own = expected.assign(**{name: data[name]})
            parts[revisions.RELEASE, name] = paths(theta, own) - paths(theta, revised)
        parts[revisions.EARLIER, ""] = paths(old_thetas[0], old)
        parts[revisions.ESTIMATES, ""] = paths(theta, old) - paths(old_thetas[0], old)
        return parts | {(revisions.LATEST, ""): paths(theta, data, series)}

    each = [direct(theta) for theta in thetas]
    assert found.keys() == each[0].keys()
    for key, values in found.items():
        assert np.abs(values).max() > 1e-3, key
        np.testing.assert_allclose(
            values, np.mean([own[key] for own in each], 0)[PERIODS - 1 :], **EXACT
        )
    latest = found.pop((revisions.LATEST, ""))
    np.testing.assert_allclose(sum(found.values()), latest, **EXACT)
    shocks = history_table(now.smoothed(), model.observables, {}, AHEAD)
    totals = shocks.groupby(["quarter", "variable"])["mean"].sum().unstack()
    np.testing.assert_allclose(totals[PERIODS - 1 :], latest, **EXACT)


def test_contributions_sum_under_the_factor_equation(two_shocks, small_sample):
    model, (data, series) = two_shocks[0], (own.copy() for own in small_sample)
    data.iloc[-1] = np.nan
    found = textdsge.estimate(
        model, data, series, factors=1, draws=20, chains=4, cores=1, progress=False
    )
    draws = Draws(model, xr.Dataset(dict(found.posterior.data_vars), found.posterior.coords))
    before = Known(draws, data[:-1].where(data.shift(-1).notna()) + 0.1, series[:-1])
    table = revision_table(before, Known(draws, data, series), data.index[-1], data.index[-1] + 2)
    steps = table.pivot_table("value", ["quarter", "variable"], "step", "sum")
    np.testing.assert_allclose(steps.pop(revisions.LATEST), steps.sum(axis=1), **EXACT)
    assert steps[revisions.SERIES].abs().max() > 0.05


def test_outcomes_are_first_or_final_releases_on_the_origins_own_zero(tmp_path):
    quarters = pd.period_range("2000Q1", periods=5, freq="Q")
    tables = {
        vintage: pd.DataFrame(
            {"growth": 10.0 * n + np.arange(n), "level": 100.0 * n + np.arange(n)}, quarters[:n]
        )
        for n, vintage in list(enumerate(quarters))[2:]
    }
    Vintages(tables).write(tmp_path / "vintages.csv")
    vintages = Vintages.read(tmp_path / "vintages.csv")
    assert vintages.known_at(quarters[2])["growth"].fillna(-1).tolist() == [20, 21, -1]
    first, final = (
        vintages.outcomes([quarters[2]], range(3), ["level"], own)[0] for own in (False, True)
    )
    np.testing.assert_array_equal(first, [[32, 1.5], [43, 2.5], [np.nan, np.nan]])
    np.testing.assert_array_equal(final, [[42, 1.5], [43, 2.5], [np.nan, np.nan]])
