import numpy as np
import pytest
from scipy import integrate, stats

from textdsge.forecast import mixtures


def mixture(count, seed=0):
    """Components in eight groups that disagree, as walkers may."""
    rng = np.random.default_rng(seed)
    groups = np.sort(rng.integers(8, size=count))
    return rng.normal(0, 0.5, 8)[groups] + rng.normal(0, 0.5, count), rng.lognormal(0, 0.3, count)


@pytest.mark.parametrize(("count", "tolerance"), [(1, 1e-7), (13, 1e-7), (14, 5e-3), (400, 2e-3)])
@pytest.mark.parametrize("outcome", [-4.0, 0.3])
def test_crps_is_the_integral_that_defines_it(count, tolerance, outcome):
    means, sds = mixture(count)

    def cdf(x):
        return stats.norm.cdf(x, means, sds).mean()

    below = integrate.quad(lambda x: cdf(x) ** 2, -30, outcome)[0]
    above = integrate.quad(lambda x: (1 - cdf(x)) ** 2, outcome, 30)[0]
    assert mixtures.mixture_crps(outcome, means, sds) == pytest.approx(below + above, abs=tolerance)


@pytest.mark.parametrize("count", [1, 50])
def test_quantiles_invert_the_distribution(count):
    means, sds = mixture(count)
    for probability in (0.05, 0.5, 0.84):
        quantile = mixtures.mixture_quantile(probability, means, sds)
        assert stats.norm.cdf(quantile, means, sds).mean() == pytest.approx(probability)


def test_pooled_moments_are_those_of_the_pooled_sample():
    rng = np.random.default_rng(1)
    samples = rng.normal(size=(4, 30, 3)) + rng.normal(size=(4, 1, 3))
    covariances = np.array([np.cov(sample.T, ddof=0) for sample in samples])
    mean, covariance = mixtures.pool_moments(samples.mean(axis=1), covariances)
    np.testing.assert_allclose(mean, samples.mean(axis=(0, 1)))
    np.testing.assert_allclose(covariance, np.cov(samples.reshape(-1, 3).T, ddof=0))


def test_the_log_density_leaves_gaps_out():
    rng = np.random.default_rng(2)
    mean, covariance = rng.normal(size=3), np.cov(rng.normal(size=(3, 6)))
    outcomes = np.array([[1, 2, 3], [1, np.nan, 3], [np.nan] * 3])
    expected = [
        stats.multivariate_normal(mean, covariance).logpdf([1, 2, 3]),
        stats.multivariate_normal(mean[::2], covariance[::2, ::2]).logpdf([1, 3]),
        np.nan,
    ]
    np.testing.assert_allclose(mixtures.normal_log_density(outcomes, mean, covariance), expected)
