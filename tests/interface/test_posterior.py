"""`Posterior` against a dense normal calculation, on simulated data."""

import json
from copy import copy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from dense_model import Dense
from matplotlib.figure import Figure
from scipy import stats

import textdsge
from textdsge import InputError, Posterior

pytestmark = pytest.mark.filterwarnings("ignore:.*have not converged")

REFERENCE = Path(__file__).parents[1] / "data" / "likelihood"
CASES = json.loads((REFERENCE / "cases.json").read_text())["cases"]
TRUTH = next(case["parameters"] for case in CASES if case["name"] == "truth")
PERIODS, AHEAD, Z95 = 30, 5, stats.norm.ppf(0.95)
STATES = ["log(w(-1))", "hours", "e_m"]
EXACT = {"atol": 1e-9, "rtol": 0}


@pytest.fixture(scope="module")
def model():
    return textdsge.load_model("medium_nk")


def constant_draws(parameters, block=None, **coordinates):
    values = {name: ((), value) for name, value in parameters.items()} | (block or {})
    return xr.Dataset(values, coordinates).expand_dims(chain=2, draw=4)


@pytest.fixture(scope="module", params=["no series", "on shocks", "on states"])
def case(model, request):
    """A posterior at one point, with gaps in the data, and the same as a dense normal."""
    rng, solution = np.random.default_rng(0), model.solve(TRUTH)
    data = textdsge.read_series(REFERENCE / "observables.csv")[model.observables][:PERIODS].copy()
    data.iloc[4, 0] = data.iloc[9] = np.nan
    noise_sd = np.array([0.5, 1.0, 0.7]) if request.param != "no series" else ()
    dense, series, draws = Dense(solution, PERIODS + AHEAD, noise_sd), None, constant_draws(TRUTH)
    dense.observe(dense.observables[:PERIODS], data.to_numpy() - solution.mean)
    if len(noise_sd):
        series = pd.DataFrame(rng.normal(size=(PERIODS, 3)), data.index, list("abc"))
        series.iloc[6, 1] = np.nan
        loaded, kind, names = dense.shocks, "shock", model.shocks
        if request.param == "on states":
            w, hours = (model.variables.index(name) for name in ("w", "hours"))
            lagged = np.roll(dense.variables[:, w], 1, axis=0) / solution.steady_state[w]
            parts = [lagged, dense.variables[:, hours], loaded[:, model.shocks.index("e_m")]]
            loaded, kind, names = np.stack(parts, axis=1), "state", STATES
        loading = 40 * rng.normal(size=(3, len(names)))
        own = dict(zip(("intercept", "own_lag", "trend"), rng.normal(size=(3, 3)) / 5, strict=True))
        block = {
            name: ("series", values) for name, values in (own | {"noise_sd": noise_sd}).items()
        }
        block["loading"] = (("series", kind), loading)
        draws = constant_draws(TRUTH, block, series=list("abc"), **{kind: names})
        news = series - own["intercept"] - series.shift() * own["own_lag"]
        news -= np.outer(np.arange(PERIODS), own["trend"])
        dense.observe((loading @ loaded + dense.noise)[:PERIODS], news.to_numpy())
        series = series[list("cab")]  # They are matched by name.
    fit = Posterior(model, data, draws, series)
    return SimpleNamespace(fit=fit, dense=dense, solution=solution, data=data)


def cube(table, column, *sizes):
    return table[column].to_numpy().reshape(sizes)


def test_smoothed_shocks_and_variables(model, case):
    dense, variables = case.dense, case.fit.smoothed_variables(model.variables)
    expected = case.solution.steady_state + dense.variables[:PERIODS] @ dense.mean
    np.testing.assert_allclose(cube(variables, "mean", PERIODS, -1), expected, **EXACT)
    shocks = case.fit.smoothed_shocks()
    expected = dense.shocks[:PERIODS] @ dense.mean
    np.testing.assert_allclose(cube(shocks, "mean", PERIODS, -1), expected, **EXACT)
    for table, rows in (shocks, dense.shocks), (variables, dense.variables):
        sd = dense.sd(rows[:PERIODS]).ravel()
        widths = (table["q95"] - table["q05"])[sd > 1e-7] / (2 * Z95 * sd[sd > 1e-7])
        assert widths.mean() == pytest.approx(1, abs=0.04)


def test_each_source_of_history_is_the_dense_one(model, case):
    dense, groups = case.dense, {"supply": ["e_a", "e_mu"]}
    table = case.fit.historical_decomposition(groups=groups)
    parts = {name: dense.shocks[:, j].sum(axis=0) for j, name in enumerate(model.shocks)}
    parts["supply"] = parts.pop("e_a") + parts.pop("e_mu")
    parts["initial state"] = dense.first.sum(axis=0)
    parts["measurement error"] = dense.errors.sum(axis=(0, 1))
    assert set(table["source"]) == set(parts)
    for source, own in parts.items():
        expected = dense.observables[:PERIODS] @ (own * dense.mean)
        assert np.abs(expected).max() > 1e-5
        found = cube(table[table["source"] == source], "mean", PERIODS, -1)
        np.testing.assert_allclose(found, expected, **EXACT)
    total = cube(table, "mean", PERIODS, 6, -1).sum(axis=2) + case.solution.mean
    np.testing.assert_allclose(case.data.mask(case.data.notna(), total), case.data, **EXACT)


def assert_forecast(table, mean, sd):
    for column, z in ("mean", 0), ("q05", -Z95), ("q95", Z95):
        np.testing.assert_allclose(cube(table, column, AHEAD, -1), mean + z * sd, atol=1e-8, rtol=0)


def test_forecasts_with_and_without_conditions(model, case):
    dense, future = case.dense, case.dense.observables[PERIODS:]
    table = case.fit.forecast(AHEAD)
    assert list(table) == ["quarter", "variable", "mean", "q05", "q95"]
    assert table["quarter"].iloc[0] == case.data.index[-1] + 1
    assert_forecast(table, case.solution.mean + future @ dense.mean, dense.sd(future))

    paths = {"interest_rate": [0.01, None, 0.012], "hours": [0.0]}
    targets = pd.DataFrame({name: pd.Series(path, dtype=float) for name, path in paths.items()})
    targets = targets.reindex(index=range(AHEAD), columns=model.observables).to_numpy()
    given = copy(dense)
    given.observe(future, targets - case.solution.mean)
    sd = np.where(np.isnan(targets), given.sd(future), 0)
    assert_forecast(case.fit.forecast(AHEAD, paths), case.solution.mean + future @ given.mean, sd)


def test_chosen_shocks_deliver_the_path_and_the_rest_keep_their_distribution(model, case):
    """As in Dynare: two policy shocks solve two equations, whatever the other shocks turn out."""
    dense, path = case.dense, np.array([0.01, 0.011])
    rate, policy = model.observables.index("interest_rate"), model.shocks.index("e_m")
    future = dense.observables[PERIODS:].copy()
    future[:2, rate] -= dense.errors[PERIODS : PERIODS + 2, rate]
    controls = dense.shocks[PERIODS : PERIODS + 2, policy].T
    gain = future @ controls @ np.linalg.inv(future[:2, rate] @ controls)
    solved = future - gain @ future[:2, rate]
    mean = case.solution.mean + gain @ (path - case.solution.mean[rate]) + solved @ dense.mean
    dated = pd.Series(path, pd.period_range(case.data.index[-1] + 1, periods=2))
    table = case.fit.forecast(AHEAD, {"interest_rate": dated}, shocks=["e_m"])
    assert_forecast(table, mean, dense.sd(solved))


@pytest.fixture(scope="module")
def plain(model):
    data = textdsge.read_series(REFERENCE / "observables.csv")[:PERIODS]
    return Posterior(model, data, constant_draws(TRUTH))


def test_variance_shares_are_those_of_the_dense_forecast_errors(model, plain):
    dense = Dense(model.solve(TRUTH), 4)
    table = plain.variance_decomposition([1, 4])
    sources = [*dense.shocks.sum(axis=0), dense.errors.sum((0, 1))]
    variances = np.stack([dense.sd(dense.observables[[0, 3]] * own) ** 2 for own in sources], -1)
    expected = 100 * variances / variances.sum(axis=-1, keepdims=True)
    np.testing.assert_allclose(cube(table, "mean", 2, 6, 7), expected, **EXACT)


def test_responses_are_dynares(model, plain):
    ours = plain.impulse_responses(20).pivot_table("mean", ["shock", "horizon"], "variable")
    dynare = pd.read_csv(REFERENCE / "impulse_responses.csv", index_col=["shock", "horizon"])
    np.testing.assert_allclose(ours.loc[dynare.index, dynare.columns], dynare, **EXACT)


def test_an_interval_mixes_the_draws(model, plain):
    data, other = plain._given, TRUTH | {"h": 0.5 * TRUTH["h"]}
    both = xr.concat([constant_draws(TRUTH), constant_draws(other)], "chain")
    mixed = Posterior(model, data, both).forecast(2)
    parts = [fit.forecast(2) for fit in (plain, Posterior(model, data, constant_draws(other)))]
    below = [stats.norm.cdf(mixed["q05"], p["mean"], (p["q95"] - p["mean"]) / Z95) for p in parts]
    np.testing.assert_allclose(np.mean(below, axis=0), 0.05, atol=1e-7)


def test_every_table_warns_and_every_figure_is_stamped(case):
    with pytest.warns(UserWarning, match="have not converged"):
        case.fit.forecast(1)
    names = [name for name in dir(case.fit) if name.startswith("plot_")]
    names.remove("plot_marginal_likelihood")
    names.remove("plot_links")  # It needs the factor equation, whose own tests draw it.
    if case.fit._series is None:
        names.remove("plot_loadings")
    else:
        names = ["plot_loadings"]
    for name in names:
        figure = getattr(case.fit, name)()
        assert isinstance(figure, Figure)
        assert figure.axes, name
        assert "have not converged" in figure.texts[0].get_text()
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"horizon": 0}, "horizon: got 0"),
        ({"conditions": {"intrest_rate": [0.01]}}, "Did you mean `interest_rate`"),
        ({"conditions": {"hours": 0.0}}, "conditions, hours: give a list"),
        ({"horizon": 1, "conditions": {"hours": [0, 0]}}, "2 values for a forecast of 1"),
        ({"conditions": {"hours": {"1950Q1": 0}}}, "1950Q1 is given twice or lies outside"),
        ({"conditions": {"hours": [0], "inflation": [0]}, "shocks": "e_m"}, "cannot deliver"),
        ({"conditions": {"investment_price_growth": [0]}, "shocks": ["e_m"]}, "cannot deliver"),
        ({"conditions": {"hours": [0]}, "shocks": ["policy"]}, "no shock is named `policy`"),
        ({"shocks": ["e_m"]}, "no conditions"),
        ({"variables": ["log(hours)"]}, "steady state is not positive"),
    ],
)
def test_an_impossible_forecast_is_refused(plain, arguments, message):
    with pytest.raises(InputError, match=message):
        plain.forecast(**arguments)


def test_draws_that_do_not_fit_are_refused(model, plain):
    data = plain._given
    with pytest.raises(InputError, match="lack gamma_pi"):
        Posterior(model, data, constant_draws(TRUTH).drop_vars("gamma_pi"))
    with pytest.raises(InputError, match="made without such series"):
        Posterior(model, data, constant_draws(TRUTH), data)
    with pytest.raises(InputError, match="listed twice"):
        plain.historical_decomposition(groups={"a": ["e_a"], "b": ["e_a"]})
    with pytest.raises(InputError, match="medium_nk"):
        Posterior(model, data, constant_draws(TRUTH | {"gamma_pi": 0.2})).impulse_responses()


def test_undated_rows_are_numbered_on(model, plain):
    fit = Posterior(model, plain._given.reset_index(drop=True), constant_draws(TRUTH))
    table = fit.forecast(2)
    assert list(table["quarter"].unique()) == [PERIODS, PERIODS + 1]
    assert table["mean"].equals(plain.forecast(2)["mean"])
    assert fit.plot_forecast(2).get_supxlabel() == "Period"


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("options", ["diffuse_filter", "lik_init=2", "diffuse_filter, prefilter=1"])
def test_trends_and_starts_carry_into_smoothing_and_forecasts(tmp_path, options):
    (tmp_path / "m.mod").write_text(
        "var y c m; varexo e u; parameters rho; rho = 0.5;"
        "model(linear); y = m + c; c = rho * c(-1) + e; m = m(-1) + u; end;"
        "shocks; var e; stderr 0.5; var u; stderr 0.1; end; varobs y;"
        "observation_trends; y (0.2); end; estimated_params; rho, beta_pdf, 0.5, 0.1; end;"
        f"estimation({options});"
    )
    model = textdsge.load_model(tmp_path / "m.mod")
    y = 3 + 0.2 * np.arange(40) + np.random.default_rng(0).normal(0, 0.5, 40)
    data, draws = (
        pd.DataFrame({"y": y}),
        xr.Dataset({"rho": (("chain", "draw"), np.full((2, 4), 0.5))}),
    )
    fit, first = textdsge.Posterior(model, data, draws), int(options == "lik_init=2")
    smoothed = fit.smoothed_variables(["y", "c"]).set_index("variable")
    for column in "mean", "q05", "q95":
        np.testing.assert_allclose(smoothed.loc["y", column], y[first:], atol=1e-8)
    cycle, steps = smoothed.loc["c", "mean"].iloc[-1], np.arange(1, 5)
    expected = y[-1] - cycle + 0.2 * steps + cycle * 0.5**steps
    np.testing.assert_allclose(fit.forecast(4)["mean"], expected, atol=1e-8)
