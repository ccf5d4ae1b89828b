import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats
from statsmodels.tsa.ar_model import AutoReg

from textdsge.forecast.autoregression import forecast_moments, predict_autoregressions
from textdsge.forecast.monte_carlo import with_errors
from textdsge.forecast.significance import diebold_mariano


def series(quarters, rng):
    shocks = rng.multivariate_normal([0, 0], [[1, 0.7], [0.7, 1]], quarters + 30).T
    first = signal.lfilter([1], [1, -0.5, -0.2], shocks[0])
    return 1 + np.column_stack([first, signal.lfilter([1], [1, 0.3], shocks[1])])[30:]


def test_the_benchmark_matches_statsmodels_in_a_long_sample():
    history = series(5000, np.random.default_rng(0))
    means, covariances = forecast_moments(history, 8)
    for i in range(2):
        direct = AutoReg(history[:, i], 2).fit().get_prediction(5000, 5007)
        np.testing.assert_allclose(means[:, i], direct.predicted_mean)
        np.testing.assert_allclose(covariances[:, i, i], direct.var_pred_mean, rtol=5e-3)


def test_one_step_ahead_the_variance_is_that_of_a_regressions_prediction():
    y = series(20, np.random.default_rng(1))[:, 0]
    x = np.column_stack([np.ones(19), y[1:], y[:-1]])
    variance = np.linalg.lstsq(x[:-1], y[2:])[1][0] / 15
    leverage = x[-1] @ np.linalg.solve(x[:-1].T @ x[:-1], x[-1])
    assert forecast_moments(y[:, None], 1)[1].item() == pytest.approx(variance * (1 + leverage))


def test_the_joint_density_is_calibrated():
    rng, distances = np.random.default_rng(2), []
    for _ in range(1000):
        data = series(104, rng)
        means, covariances = forecast_moments(data[:100], 4)
        errors = data[100:] - means
        distances.append((errors * np.linalg.solve(covariances, errors[..., None])[..., 0]).sum(1))
    np.testing.assert_allclose(np.mean(distances, axis=0), 2, atol=0.25)


def test_the_benchmark_cannot_see_past_its_origin_and_bridges_gaps():
    quarters = pd.period_range("1990Q1", periods=60, freq="Q")
    data = pd.DataFrame(series(60, np.random.default_rng(3)), quarters, ["a", "b"])
    before = predict_autoregressions(data, ["2000Q1"], 3)
    data.loc["2000Q2":] = 99.0
    assert predict_autoregressions(data, ["2000Q1"], 3).equals(before)
    data.loc["2000Q2", "a"] = np.nan
    bridged = predict_autoregressions(data, ["2000Q2"], 2)
    np.testing.assert_allclose(bridged["covariance"], before["covariance"][:, :, :, 1:])
    assert predict_autoregressions(data, ["1991Q1", "2000Q1"], 2) is None


def test_diebold_mariano_follows_its_formula():
    gains = np.random.default_rng(4).normal(0.3, 1, 76)
    centred = gains - gains.mean()
    lagged = sum((1 - lag / 7) * centred[lag:] @ centred[:-lag] for lag in range(1, 7))
    statistic = gains.sum() / np.sqrt(centred @ centred + 2 * lagged)
    statistic *= np.sqrt((76 + 1 - 8 + 12 / 76) / 76)
    expected = statistic, 2 * stats.t.sf(statistic, 75)
    assert diebold_mariano(np.append(gains, np.nan), 4) == pytest.approx(expected)
    assert np.isnan(diebold_mariano(gains[:12], 8)).all()


@pytest.mark.parametrize("shared", [0.0, 1.0])
def test_the_monte_carlo_error_matches_the_spread_over_seeds(shared):
    rng = np.random.default_rng(5)
    walkers = (rng.normal(size=(3, 4, 4000)) + shared * rng.normal(size=(3, 1, 4000))).reshape(
        12, -1
    )
    found = with_errors(lambda rows: walkers[rows].mean(axis=0), 3, 4)
    assert np.mean(found.replicates_se**2) == pytest.approx(found.value.var(), rel=0.1)
    np.testing.assert_allclose(found.jackknife_se, stats.sem(walkers))
    assert (found.se >= found.replicates_se).all() and (found.se >= found.jackknife_se).all()
