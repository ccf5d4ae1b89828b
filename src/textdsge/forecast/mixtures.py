"""Equal-weight mixtures of normals, and scores of an outcome under them. NaN is a gap."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import erf, ndtr, ndtri

from textdsge.kernels.arrays import Floats

PARTNERS = 12  # how many other components each one meets in the CRPS's spread


def pool_moments(means: Floats, covariances: Floats) -> tuple[Floats, Floats]:
    """The mixture's mean and covariance, from (components, ..., k) and (components, ..., k, k)."""
    mean = means.mean(axis=0)
    gaps = means - mean
    return mean, (covariances + gaps[..., :, None] * gaps[..., None, :]).mean(axis=0)


def normal_log_density(outcome: Floats, mean: Floats, covariance: Floats) -> Floats:
    """Of the entries of `outcome` (..., k) that are there; NaN if none is."""
    error = outcome - mean
    seen = ~np.isnan(error)
    # A gap becomes an independent standard normal at zero, which adds nothing but its constant.
    filled = np.where(seen[..., :, None] & seen[..., None, :], covariance, np.eye(seen.shape[-1]))
    root = np.linalg.cholesky(filled)
    standard = np.linalg.solve(root, np.where(seen, error, 0.0)[..., None])[..., 0]
    terms = seen * np.log(2 * np.pi) + standard**2 + 2 * np.log(np.diagonal(root, 0, -2, -1))
    return np.where(seen.any(axis=-1), -0.5 * terms.sum(axis=-1), np.nan)


def mixture_cdf(outcome: Floats, means: Floats, sds: Floats) -> Floats:
    """Here and below, the first axis of `means` and `sds` runs over the components."""
    return ndtr((outcome - means) / sds).mean(axis=0)


def mixture_quantile(probability: float, means: Floats, sds: Floats) -> float:
    own = means + sds * ndtri(probability)  # the mixture's quantile lies among the components'
    margin = sds.min()
    return brentq(
        lambda x: mixture_cdf(x, means, sds) - probability,
        own.min() - margin,
        own.max() + margin,
        xtol=1e-9 * margin,
    )


def mixture_crps(outcome: Floats, means: Floats, sds: Floats) -> Floats:
    """E|X - y| - E|X - X'| / 2, each term in closed form (Grimit et al. 2006).

    The second is a mean over pairs of components. In a large mixture each component meets only
    PARTNERS others, evenly spaced. All still weigh the same, so the error is of second order.
    """
    count, variances = len(means), sds**2
    if count - 1 <= PARTNERS:
        shifts = np.arange(1, count)
    else:  # shifts s and count - s give the same pairs
        shifts = np.ceil((np.arange(PARTNERS) + 0.5) * (count - 1) / (2 * PARTNERS)).astype(int)
    spread = (2 / np.sqrt(np.pi)) * sds.mean(axis=0) / count
    for shift in shifts:
        sd = np.sqrt(variances + np.roll(variances, shift, axis=0))
        pairs = _mean_absolute(means - np.roll(means, shift, axis=0), sd).mean(axis=0)
        spread = spread + pairs * (1 - 1 / count) / len(shifts)
    return _mean_absolute(means - outcome, sds).mean(axis=0) - spread / 2


def _mean_absolute(mean: Floats, sd: Floats) -> Floats:
    """E|Z| for a normal Z."""
    z = mean / (np.sqrt(2) * sd)
    return mean * erf(z) + sd * np.sqrt(2 / np.pi) * np.exp(-z * z)
