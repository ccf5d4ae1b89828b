"""Fit the samplers' proposal, a mixture of Student-t distributions, to draws."""

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import logsumexp

from textdsge.kernels.arrays import Floats
from textdsge.kernels.mcmc.mixture import DEGREES_OF_FREEDOM, Mixture

EM_STEPS = 10


def make_mixture(weights: Floats, means: Floats, covariances: Floats) -> Mixture:
    roots = np.ascontiguousarray(np.linalg.cholesky(covariances))
    log_scales = np.log(np.diagonal(roots, axis1=1, axis2=2)).sum(axis=1)
    return Mixture(weights / weights.sum(), np.array(means, order="C"), roots, log_scales)


def covariances(mixture: Mixture) -> Floats:
    return mixture.roots @ mixture.roots.transpose(0, 2, 1)


def within_covariance(mixture: Mixture) -> Floats:
    return np.tensordot(mixture.weights, covariances(mixture), axes=1)


def _distances(mixture: Mixture, draws: Floats) -> Floats:
    return np.array(
        [
            (solve_triangular(root, (draws - mean).T, lower=True) ** 2).sum(axis=0)
            for mean, root in zip(mixture.means, mixture.roots, strict=True)
        ]
    )


def visited_covariance(mixture: Mixture, traces: Floats) -> Floats:
    """That within the components, plus that between those which `traces` (., ., size) are near."""
    nearest = _distances(mixture, traces.reshape(-1, traces.shape[2])).argmin(axis=0)
    return within_covariance(mixture) + np.cov(mixture.means[nearest].T, ddof=0)


def _draws_per_independent_draw(traces: Floats) -> float:
    """A rough autocorrelation time, from the means of the four quarters of each trace."""
    walkers, length, size = traces.shape
    piece = max(length // 4, 1)
    means = traces[:, : length - length % piece].reshape(walkers, -1, piece, size).mean(axis=2)
    ratio = means.var(axis=(0, 1)) / np.maximum(traces.var(axis=(0, 1)), np.finfo(float).tiny)
    return max(piece * float(np.median(ratio)), 1.0)


def refit(mixture: Mixture, traces: Floats) -> Mixture:
    """EM on `traces` (walkers, draws, size), from `mixture`, which also acts as a prior.

    Each component's prior is worth two independent draws a dimension. That keeps a short trace
    from being overfitted, and keeps a component that was not visited where it is.
    """
    size = traces.shape[2]
    inertia = 2 * size * _draws_per_independent_draw(traces)
    draws = traces.reshape(-1, size)
    start, start_covariances = mixture, covariances(mixture)
    for _ in range(EM_STEPS):
        spread = DEGREES_OF_FREEDOM + _distances(mixture, draws)
        logs = (np.log(mixture.weights) - mixture.log_scales)[:, None]
        logs = logs - 0.5 * (DEGREES_OF_FREEDOM + size) * np.log(spread)
        shares = np.exp(logs - logsumexp(logs, axis=0))
        weights = shares * (DEGREES_OF_FREEDOM + size) / spread
        means = (weights @ draws + inertia * start.means) / (weights.sum(axis=1) + inertia)[:, None]
        scatter = np.array(
            [
                (w * (draws - mean).T) @ (draws - mean)
                for w, mean in zip(weights, means, strict=True)
            ]
        )
        counts = shares.sum(axis=1) + inertia
        mixture = make_mixture(
            counts, means, (scatter + inertia * start_covariances) / counts[:, None, None]
        )
    return mixture
