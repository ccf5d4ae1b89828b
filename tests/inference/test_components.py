"""The sampler and the forecasts of small models, against statsmodels and against quadrature."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import softmax
from statsmodels.tsa.statespace.structural import UnobservedComponents

from textdsge.forecast.components import forecast_components
from textdsge.inference.components.chain import ComponentsChain
from textdsge.inference.components.model import Components, Equation, InverseGamma, Normal
from textdsge.kernels.linalg.banded import empty_band, factor, solve_lower, solve_upper


@pytest.mark.parametrize("seed", range(5))
def test_a_ragged_band_against_a_dense_solve(seed):
    rng, size = np.random.default_rng(seed), 30
    first = np.maximum(np.arange(size) - rng.integers(0, 6, size), 0)
    first[-2:] = 0
    inside = np.tri(size, dtype=bool) & (np.arange(size) >= first[:, None])
    lower = rng.normal(size=(size, size)) * inside
    dense = lower + lower.T + 20 * np.eye(size)
    low, high = [(0, size), (7, 22)][seed % 2]
    band, x = empty_band(first), rng.normal(size=size)
    band.entries[:] = dense[inside]
    expected = x.copy()
    expected[low:high] = np.linalg.solve(dense[low:high, low:high], x[low:high])
    factor(band, low, high)
    solve_lower(band, low, high, x)
    solve_upper(band, low, high, x)
    np.testing.assert_allclose(x, expected, rtol=1e-10)


@pytest.mark.parametrize("bounds", [(-np.inf, np.inf), (-100.0, 100.0)], ids=["whole", "windows"])
def test_trend_and_cycle_against_the_kalman_smoother(bounds):
    rng = np.random.default_rng(0)
    y = 0.3 * rng.normal(size=50).cumsum() + rng.normal(size=50)
    y[[0, 20, 21, 49]] = np.nan
    model = Components()
    known = model.variance("steps", InverseGamma(1e9, 0.09e9))
    trend = model.walk("trend", "trend", Normal(0, 4), known, bounds)
    cycle = model.series("y") - trend
    model.begin(cycle, Normal(0, 2))
    model.law("y", Equation(cycle - cycle.lag() * 0.6, 0.5, start=1))
    chain = ComponentsChain(model, pd.DataFrame({"y": y}), rng)
    if np.isfinite(bounds[0]):  # a gap is then a block of its own, as the trend is
        assert (chain.system.blocks[:, 4] > 0).any()
    else:
        model.together("trend", "y")
        chain.observe(pd.DataFrame({"y": y}))
    chain.warm_up(100)
    draws = chain.sample(4000, 4)

    oracle = UnobservedComponents(y, "rwalk", autoregressive=1)
    oracle.ssm.initialize_known(np.zeros(2), np.diag([4.0, 2.0]))
    exact = oracle.smooth([0.09, 0.5, 0.6])
    np.testing.assert_allclose(draws["trend"].mean(axis=0), exact.smoothed_state[0], atol=0.05)
    np.testing.assert_allclose(
        draws["trend"].var(axis=0), exact.smoothed_state_cov[0, 0], rtol=0.12
    )

    ahead, forecast = exact.get_forecast(6), forecast_components(model, draws, 6, rng)
    column = forecast.names.index("y")
    mean, centre, sd = (part[..., column] for part in forecast[1:4])
    np.testing.assert_allclose(mean.mean(axis=0), ahead.predicted_mean, atol=0.05)
    variance = centre.var(axis=0) + (sd**2).mean(axis=0)
    np.testing.assert_allclose(variance, ahead.var_pred_mean, rtol=0.06)
    np.testing.assert_allclose(forecast.covariance[:, column, column], sd[:, 0] ** 2)


def test_a_coefficient_pressed_against_its_bound():
    """No independent draw lands in bounds, so the elliptical slices do all the work."""
    model = Components()
    slope = model.coefficient("slope", Normal(0, 1), (-np.inf, 0.0))
    model.law("y", Equation(model.series("y") - slope, 1.0, start=0))
    chain = ComponentsChain(model, pd.DataFrame({"y": np.ones(24)}), np.random.default_rng(0))
    draws = chain.sample(1000, 60)["slope"][:, 0]
    assert stats.kstest(draws, stats.truncnorm(-np.inf, -4.8, 0.96, 0.2).cdf).pvalue > 0.001


def test_a_log_variance_against_quadrature():
    """So far in the tail, the mixture that proposes the draws is visibly wrong."""
    model = Components()
    model.walk("h", "volatility", Normal(0, 0.05), 1.0)
    model.law("y", Equation(model.series("y"), "h", start=0, stop=1))
    chain = ComponentsChain(model, pd.DataFrame({"y": [7.0, 0.0]}), np.random.default_rng(0))
    draws = chain.sample(3000, 20)["h"][:, 0]
    grid = np.linspace(-2, 3, 5001)
    density = stats.norm.pdf(grid, 0, 0.05**0.5) * stats.norm.pdf(7.0, 0, np.exp(grid / 2))
    cdf = density.cumsum() / density.sum()
    assert stats.kstest(draws, lambda x: np.interp(x, grid, cdf)).pvalue > 0.001


def test_a_smooth_and_a_rough_path_get_their_weights():
    """The data fit large steps or large noise, and Gibbs steps alone seldom pass between them."""
    rng, periods = np.random.default_rng(3), 120
    x = rng.normal(size=periods)
    y = x * 0.3 * rng.normal(size=periods).cumsum() + 0.7 * rng.normal(size=periods)
    steps, noise = InverseGamma(18, 0.002), InverseGamma(2, 0.5)
    model = Components()
    slope = model.walk("slope", "drift", Normal(0, 1), model.variance("steps", steps))
    error = model.series("y") - slope * model.series("x")
    model.law("y", Equation(error, model.variance("noise", noise), start=0))
    chain = ComponentsChain(model, pd.DataFrame({"x": x, "y": y}), rng)
    draws = chain.sample(3000, 8, 1)["steps"][:, 0]

    v, e = np.geomspace(3e-5, 0.1, 70), np.geomspace(0.2, 6, 40)
    shared = np.minimum.outer(np.arange(periods), np.arange(periods))
    logs = np.empty((len(v), len(e)))
    for row, variance in zip(logs, v, strict=True):
        values, vectors = np.linalg.eigh(np.outer(x, x) * (1 + variance * shared))
        row[:] = stats.norm.logpdf(y @ vectors, 0, np.sqrt(values + e[:, None])).sum(axis=1)
        for prior, value in (steps, variance), (noise, e):
            row -= prior.shape * np.log(value) + prior.scale / value
    exact = softmax(logs).sum(axis=1)
    rough = exact[v > 0.0013].sum()
    assert 0.15 < rough < 0.85 and exact[np.searchsorted(v, 0.0013)] < 0.01 * exact.max()
    assert (draws > 0.0013).mean() == pytest.approx(rough, abs=0.05)


def test_factors_of_one_product_cannot_share_a_block():
    model = Components()
    product = model.coefficient("a", Normal(0, 1)) * model.coefficient("b", Normal(0, 1))
    model.law("y", Equation(model.series("y") - product, 1.0))
    model.together("a", "b")
    with pytest.raises(ValueError, match="multiply each other"):
        ComponentsChain(model, pd.DataFrame({"y": np.ones(5)}), np.random.default_rng(0))
