"""The log posterior of the model's parameters given the non-core block, and the block's update."""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.evidence import Evidence
from textdsge.kernels.filter_gradient import system_slopes
from textdsge.kernels.gains import Gains, find_gains
from textdsge.kernels.jit import inlined, kernel, subkernel
from textdsge.kernels.kalman import (
    Sample,
    draw_smoothed,
    log_density,
    log_likelihood,
    smooth,
    target_paths,
)
from textdsge.kernels.lanes import WIDTH, LaneArray, Lanes, broadcast, lane
from textdsge.kernels.levels import centre_levels, draw_levels, level_prior
from textdsge.kernels.link import draw_factors, is_loose
from textdsge.kernels.matrices import zeros
from textdsge.kernels.noncore import (
    Panel,
    Regressions,
    draw_regressions,
    log_slab_density,
    slab_slopes,
    slab_spread,
    slab_statistics,
    summarise_factors,
)
from textdsge.kernels.priors import log_prior, prior_slope
from textdsge.kernels.program import Flag, Floats, Program
from textdsge.kernels.program_gradient import parameter_slopes
from textdsge.kernels.solver import System
from textdsge.kernels.solver_gradient import register_slopes


class Problem(NamedTuple):
    program: Program
    priors: Floats  # one row a parameter, starting with its bounds
    sample: Sample
    panel: Panel


class BlockPrior(NamedTuple):
    """The part of the block's prior that the parameters' step needs."""

    slab: LaneArray  # see `slab_statistics`
    levels: LaneArray  # see `level_prior`; empty unless the states' levels are integrated out


@subkernel
def block_prior(panel: Panel, regressions: Regressions, integrate_levels: Flag) -> BlockPrior:
    has_levels = integrate_levels and len(panel.targets) and len(panel.squares)
    levels = level_prior(panel, regressions) if has_levels else zeros(0, 0)
    return BlockPrior(slab_statistics(panel, regressions), levels)


@inlined
def _integrate_levels(gains: Gains, sample: Sample, block: BlockPrior) -> Lanes:
    return centre_levels(gains, sample, block.levels) if len(block.levels) else broadcast(0.0)


@inlined
def log_posterior(
    problem: Problem, evidence: Evidence, block: BlockPrior, system: System, theta: Floats
) -> Floats:
    """For `theta` (WIDTH, estimated), up to a constant, with states and shocks integrated out."""
    gains = find_gains(system, problem.sample.present, evidence, np.bool_(True))
    density = _integrate_levels(gains, problem.sample, block)
    density += log_likelihood(gains, problem.sample)
    return _with_priors(problem, block.slab, gains, theta, density)


@subkernel
def _with_priors(
    problem: Problem, slab: LaneArray, gains: Gains, theta: Floats, density: Lanes
) -> Floats:
    density += log_slab_density(slab, slab_spread(problem.panel, gains.shocks.scale))
    out = np.empty(WIDTH)
    for w in range(WIDTH):
        out[w] = lane(density, w) + log_prior(problem.priors, theta[w])
        if not out[w] < np.inf:  # no solution, so no levels
            out[w] = -np.inf
    return out


@inlined
def log_posterior_and_gradient(
    problem: Problem, evidence: Evidence, block: BlockPrior, system: System, theta: Floats
) -> tuple[Floats, Floats]:
    gains = find_gains(system, problem.sample.present, evidence, np.bool_(True))
    density = _integrate_levels(gains, problem.sample, block)
    smoothed = smooth(gains, problem.sample, evidence.pattern)
    scale_slopes = slab_slopes(problem.panel, block.slab, gains.shocks.scale)
    slopes = system_slopes(gains, smoothed, scale_slopes)
    registers = register_slopes(problem.program, system, gains.readings, slopes)
    gradient = parameter_slopes(problem.program, system.registers, registers)
    for w in range(WIDTH):
        for i in range(theta.shape[1]):
            gradient[w, i] += prior_slope(problem.priors[i], theta[w, i])
    density += log_density(gains, problem.sample, smoothed.quadratic)
    return _with_priors(problem, block.slab, gains, theta, density), gradient


@inlined
def draw_block(
    problem: Problem,
    evidence: Evidence,
    system: System,
    regressions: Regressions,
    levels: LaneArray,
    rng: np.random.Generator,
) -> None:
    """Draw the states' `levels` if they were integrated out, the shocks, and then the block."""
    gains = find_gains(system, problem.sample.present, evidence, np.bool_(True))
    if len(levels):
        draw_levels(gains, problem.sample, levels, regressions, rng)
    shocks, first_state = draw_smoothed(gains, problem.sample, evidence.pattern, rng)
    panel, loaded = problem.panel, target_paths(gains, evidence.targets, shocks, first_state)
    if is_loose(panel.link):
        own = summarise_factors(panel, regressions, evidence.standardised)
        loaded = draw_factors(own, panel.link, loaded, rng)
    draw_regressions(panel, regressions, loaded, slab_spread(panel, gains.shocks.scale), rng)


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


@subkernel
def unconstrain_gradient(bounds: Floats, theta: Floats, gradient: Floats) -> None:
    """Turn a gradient into that in the unbounded coordinates, with the log Jacobian's, in place.

    Entries that do not exist become zero: any force leaves a Hamiltonian move exact.
    """
    for w in range(WIDTH):
        for i in range(theta.shape[1]):
            above, below, g = theta[w, i] - bounds[i, 0], bounds[i, 1] - theta[w, i], gradient[w, i]
            if math.isfinite(above) and math.isfinite(below):
                g = (g * above * below + below - above) / (above + below)
            elif math.isfinite(above) or math.isfinite(below):
                g = 1.0 + g * (above if math.isfinite(above) else -below)
            gradient[w, i] = g if math.isfinite(g) else 0.0
