import numpy as np
import pytest
from statsmodels.tsa.api import VAR

from textdsge.forecast.steady_state_var import LAGS, forecast_steady_state_var

STEADY = np.array([2.0, -1.0, 5.0])


def simulate(periods):
    rng = np.random.default_rng(0)
    first, second = (
        np.array([[0.5, 0.2, 0], [-0.2, 0.3, 0.1], [0, 0.3, 0.6]]),
        np.diag([0.2, 0, -0.2]),
    )
    x = rng.normal(size=(periods, 3)) @ [[1, 0.5, 0], [0, 2, -1], [0, 0, 0.5]]
    for t in range(2, periods):
        x[t] += first @ x[t - 1] + second @ x[t - 2]
    return x + STEADY


def forecast(history, steady, sd, horizon):
    rng = np.random.default_rng(1)
    return forecast_steady_state_var(history, steady, np.full(3, sd), horizon, 300, rng)


def test_a_long_sample_gives_least_squares():
    history = simulate(6000)
    means, sds = forecast(history, np.zeros(3), 5.0, 30)
    fit = VAR(history).fit(LAGS)
    np.testing.assert_allclose(means.mean(axis=0), fit.forecast(history[-LAGS:], 30), atol=0.06)
    np.testing.assert_allclose(sds.mean(axis=0) ** 2, np.diagonal(fit.mse(30), 0, 1, 2), rtol=0.03)
    # Far ahead, the draws spread as the estimate of the mean does.
    reach = fit.long_run_effects()
    error = np.sqrt(np.diag(reach @ fit.sigma_u @ reach.T) / len(history))
    np.testing.assert_allclose(means[:, -1].std(axis=0), error, rtol=0.15)


def test_a_tight_prior_anchors_the_far_forecasts():
    means, _ = forecast(simulate(150), STEADY + 0.5, 0.001, 80)
    assert np.median(means[:, -1], axis=0) == pytest.approx(STEADY + 0.5, abs=0.01)


def test_gaps():
    history = simulate(150)
    history[:20, 1] = np.nan
    np.testing.assert_array_equal(*(forecast(h, STEADY, 1.0, 2) for h in (history, history[20:])))
    history[-1, 0] = np.nan
    assert np.isnan(forecast(history, STEADY, 1.0, 2)[0]).all()
