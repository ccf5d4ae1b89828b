"""Ratios of normalising constants, by the optimal bridge of Meng and Wong (1996)."""

from collections.abc import Callable

import numpy as np
from scipy import stats
from scipy.special import logsumexp

from textdsge.inference.mixture_fit import covariances
from textdsge.kernels.arrays import Floats
from textdsge.kernels.mcmc.mixture import DEGREES_OF_FREEDOM, Mixture


def log_bridge(upper: Floats, lower: Floats) -> float:
    """log(Z1 / Z0), from log(p1 / p0) at draws of p1 (`upper`) and at draws of p0 (`lower`)."""
    balance, estimate = np.log(len(upper) / len(lower)), np.median(upper)
    for _ in range(100):
        above = logsumexp(lower - np.logaddexp(lower + balance, estimate))
        below = logsumexp(-np.logaddexp(upper + balance, estimate))
        estimate = above - below + balance
    return float(estimate)


def log_integral(
    log_density: Callable[[Floats], Floats],
    draws: Floats,
    mixture: Mixture,
    proposals: int,
    rng: np.random.Generator,
) -> float:
    """The log of a density's integral, from `draws` of it and a mixture that is close to it."""
    parts = [
        stats.multivariate_t(mean, shape, DEGREES_OF_FREEDOM)
        for mean, shape in zip(mixture.means, covariances(mixture), strict=True)
    ]

    def log_ratio(points: Floats) -> Floats:
        logs = np.array([part.logpdf(points) for part in parts]) + np.log(mixture.weights)[:, None]
        return log_density(np.ascontiguousarray(points)) - logsumexp(logs, axis=0)

    counts = rng.multinomial(proposals, mixture.weights)
    proposed = [
        part.rvs(n, rng).reshape(n, part.dim) for part, n in zip(parts, counts, strict=True)
    ]
    return log_bridge(log_ratio(draws), log_ratio(np.vstack(proposed)))
