import numpy as np
import pandas as pd
import pytest
from statsmodels.multivariate.pca import PCA

from textdsge.inference import principal_components as factors
from textdsge.inference.principal_components import (
    count_factors,
    em_factors,
    principal_components,
    remove_outliers,
)


def factor_panel(count, seed):
    rng = np.random.default_rng(seed)
    truth = rng.normal(size=(120, count))
    common = truth @ rng.normal(size=(count, 60))
    values = common / common.std(axis=0) + 0.5 * rng.normal(size=common.shape)
    return truth, values * rng.uniform(0.01, 100, 60) + rng.normal(size=60), rng


def explained(truth, scores):
    centred = truth - truth.mean(axis=0)
    return 1 - np.linalg.lstsq(scores, centred)[1] / (centred**2).sum(axis=0)


@pytest.mark.parametrize("count", [1, 3, 6])
def test_a_full_panel_agrees_with_statsmodels(count):
    _, values, _ = factor_panel(count, count)
    oracle, ours = PCA(values, ncomp=8), em_factors(values, 8)
    assert ours.scores.shape[1] == oracle.ic[:, 1].argmin() == count
    assert np.abs(ours.scores) == pytest.approx(np.abs(oracle.factors[:, :count]) * np.sqrt(119))


@pytest.mark.parametrize("seed", range(3))
def test_known_factors_are_recovered_through_gaps(seed):
    truth, values, rng = factor_panel(3, seed)
    values[rng.random(values.shape) < 0.15] = np.nan
    assert em_factors(values, 8).scores.shape[1] == 3
    values[:50, :20] = np.nan  # Series that start late together can add a factor of their own.
    scores = em_factors(values, 8).first(3).scores
    assert np.cov(scores.T) == pytest.approx(np.eye(3), abs=1e-9)
    assert explained(truth, scores).min() > 0.96
    unfilled = np.nan_to_num((values - np.nanmean(values, axis=0)) / np.nanstd(values, axis=0))
    one_step = principal_components(unfilled).first(3).scores
    assert explained(truth, scores).sum() > explained(truth, one_step).sum()


def test_the_count_keeps_to_its_limit():
    _, values, _ = factor_panel(6, 0)
    assert count_factors(principal_components(values / values.std(axis=0)), 2) == 2


def test_rounding_error_is_not_a_component():
    rng = np.random.default_rng(0)
    flat = (5 + rng.normal(size=(30, 2)) @ rng.normal(size=(2, 10))).astype(np.float32)
    assert principal_components(flat.astype(float)).scores.shape == (30, 2)
    assert principal_components(5 + 1e-9 * rng.normal(size=(30, 10))).scores.shape == (30, 0)


def test_an_outlier_is_beyond_ten_interquartile_ranges():
    base = [-1, -1, -1, 0, 1, 1, 1]
    panel = pd.DataFrame({"a": [-20, *base, 20.1], "pegged": [0] * 8 + [1]})
    assert remove_outliers(panel).isna().sum().to_dict() == {"a": 1, "pegged": 0}
    assert np.isnan(remove_outliers(panel)["a"].iloc[-1])


def test_stopping_early_is_reported(monkeypatch):
    _, values, _ = factor_panel(2, 0)
    values[:60, :30] = np.nan
    monkeypatch.setattr(factors, "MAX_STEPS", 2)
    with pytest.warns(UserWarning, match="not converged"):
        em_factors(values, 8)
