"""The log posterior of the model's parameters given the non-core block, and the block's update."""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.evidence import Evidence
from textdsge.kernels.gains import find_gains
from textdsge.kernels.jit import inlined, kernel
from textdsge.kernels.kalman import Sample, draw_smoothed, log_likelihood
from textdsge.kernels.lanes import WIDTH, LaneArray, lane
from textdsge.kernels.noncore import (
    Panel,
    Regressions,
    draw_regressions,
    log_slab_density,
    slab_spread,
)
from textdsge.kernels.priors import log_prior
from textdsge.kernels.program import Floats, Program
from textdsge.kernels.solver import solve_model


class Problem(NamedTuple):
    program: Program
    priors: Floats  # one row a parameter, starting with its bounds
    sample: Sample
    panel: Panel


@inlined
def log_posterior(problem: Problem, evidence: Evidence, slab: LaneArray, theta: Floats) -> Floats:
    """For `theta` (WIDTH, estimated), up to a constant, with states and shocks integrated out."""
    system = solve_model(problem.program, theta)
    gains = find_gains(system, problem.sample.present, evidence, np.bool_(True))
    density = log_likelihood(gains, problem.sample)
    density += log_slab_density(slab, slab_spread(problem.panel, gains.shocks.scale))
    out = np.empty(WIDTH)
    for w in range(WIDTH):
        out[w] = lane(density, w) + log_prior(problem.priors, theta[w])
    return out


@inlined
def draw_block(
    problem: Problem,
    evidence: Evidence,
    theta: Floats,
    regressions: Regressions,
    rng: np.random.Generator,
) -> None:
    """Draw the shocks, then the non-core block given them, in place."""
    system = solve_model(problem.program, theta)
    gains = find_gains(system, problem.sample.present, evidence, np.bool_(True))
    shocks = draw_smoothed(gains, problem.sample, evidence.pattern, rng).shocks
    spread = slab_spread(problem.panel, gains.shocks.scale)
    draw_regressions(problem.panel, regressions, shocks, spread, rng)


@kernel
def constrain(bounds: Floats, free: Floats) -> tuple[Floats, Floats]:
    """Parameters from unbounded coordinates (draws, estimated), and the map's log Jacobian."""
    theta, log_jacobian = np.empty(free.shape), np.zeros(len(free))
    for n in range(len(free)):
        for i in range(free.shape[1]):
            lower, upper, x = bounds[i, 0], bounds[i, 1], free[n, i]
            if math.isfinite(lower) and math.isfinite(upper):
                share = 1.0 / (1.0 + math.exp(-x))
                theta[n, i] = lower + (upper - lower) * share
                log_jacobian[n] += np.log((upper - lower) * share * (1.0 - share))
            elif math.isfinite(lower) or math.isfinite(upper):
                theta[n, i] = lower + math.exp(x) if math.isfinite(lower) else upper - math.exp(x)
                log_jacobian[n] += x
            else:
                theta[n, i] = x
    return theta, log_jacobian
