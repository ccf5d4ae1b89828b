"""Predictions that start with the sample's last quarter, whose statistics may be unpublished."""

import numpy as np

from textdsge.chains import Arrays
from textdsge.forecast.predictive import current_prediction
from textdsge.inference.factors.walkers import FactorWalkers
from textdsge.inference.walkers import Walkers
from textdsge.kernels.arrays import Floats
from textdsge.kernels.factors.nowcast import last_slopes_linked
from textdsge.kernels.kalman.nowcast import last_slopes
from textdsge.kernels.mcmc.posterior import Problem

KNOWN_VARIANCE = 1e-20  # of a value that is already published, since scores divide by it


def prediction_with_nowcast(problem: Problem, walkers: Walkers, rng: np.random.Generator) -> Arrays:
    later = current_prediction(problem, walkers, rng)
    moments = zip(("mean", "covariance"), nowcast(problem, walkers, later["theta"]), strict=True)
    return later | {name: np.concatenate([now[:, None], later[name]], 1) for name, now in moments}


def nowcast(problem: Problem, walkers: Walkers, theta: Floats) -> tuple[Floats, Floats]:
    """Each walker's mean and covariance of the observables in the last quarter."""
    sample, count = problem.sample, problem.sample.values.shape[1]
    missing, present = np.flatnonzero(~sample.present[-1]), sample.present.copy()
    present[-1] = True
    filled = sample._replace(values=sample.values.copy(), present=present)
    trials = sample.values[-1] + np.vstack([np.zeros(count), np.eye(count)[missing]])
    if isinstance(walkers, FactorWalkers):
        block = walkers.block.panel, walkers.state
        slopes = last_slopes_linked(problem.program, filled, *block, theta, trials)
    else:
        series = problem.panel, walkers.regressions, theta, walkers.standardised(problem)
        slopes = last_slopes(problem.program, filled, *series, trials)
    at_zero = slopes[:, :1, missing]
    spread = np.linalg.inv(slopes[:, 1:, missing] - at_zero)
    mean = np.tile(sample.centre + sample.values[-1], (len(theta), 1))
    mean[:, missing] -= (at_zero @ spread)[:, 0]
    covariance = np.tile(KNOWN_VARIANCE * np.eye(count), (len(theta), 1, 1))
    covariance[:, missing[:, None], missing] = (spread + spread.mT) / 2
    return mean, covariance
