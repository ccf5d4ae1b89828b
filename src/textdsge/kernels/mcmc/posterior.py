"""The log posterior of the model's parameters given the non-core block, and the block's update.

These are the two halves of the Metropolis-within-Gibbs sampler of Casella et al. (2026), appendix
B.1: p(theta | block, data) with the shocks integrated out, and then p(shocks, block | theta, data).
"""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel, subkernel
from textdsge.kernels.kalman.filter import (
    draw_smoothed,
    log_density,
    log_likelihood,
    smooth,
    target_paths,
)
from textdsge.kernels.kalman.gains import Gains, find_gains
from textdsge.kernels.kalman.gradient import system_gradient
from textdsge.kernels.kalman.presample import given_presample, gradient_given_presample
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.linalg.lanes import WIDTH, LaneArray, Lanes, broadcast, lane
from textdsge.kernels.linalg.matrices import zeros
from textdsge.kernels.mcmc.priors import add_prior_gradient, log_prior
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.measurement.levels import centre_levels, draw_levels, level_prior
from textdsge.kernels.measurement.noncore import (
    Panel,
    Regressions,
    draw_regressions,
    log_slab_density,
    slab_gradient,
    slab_spread,
    slab_statistics,
    summarise_factors,
)
from textdsge.kernels.measurement.tempered import draw_factors, is_tempered
from textdsge.kernels.solve.program import Program
from textdsge.kernels.solve.program_gradient import parameter_gradient
from textdsge.kernels.solve.solver import System
from textdsge.kernels.solve.solver_gradient import register_gradient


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
def block_prior(problem: Problem, regressions: Regressions, integrate_levels: bool) -> BlockPrior:
    panel, is_proper = problem.panel, not len(problem.sample.start.unit_roots)
    has_levels = integrate_levels and is_proper and len(panel.targets) and len(panel.squares)
    levels = level_prior(panel, regressions) if has_levels else zeros(0, 0)
    return BlockPrior(slab_statistics(panel, regressions), levels)


@subkernel
def _integrate_levels(gains: Gains, sample: Sample, block: BlockPrior) -> Lanes:
    return centre_levels(gains, sample, block.levels) if len(block.levels) else broadcast(0.0)


@subkernel
def log_posterior(
    problem: Problem, evidence: Evidence, block: BlockPrior, system: System, theta: Floats
) -> Floats:
    """For `theta` (WIDTH, estimated), up to a constant, with states and shocks integrated out."""
    gains = find_gains(system, problem.sample, evidence, True)
    density = _integrate_levels(gains, problem.sample, block)
    density += given_presample(system, problem.sample, log_likelihood(gains, problem.sample))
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


@subkernel
def log_posterior_and_gradient(
    problem: Problem, evidence: Evidence, block: BlockPrior, system: System, theta: Floats
) -> tuple[Floats, Floats]:
    gains = find_gains(system, problem.sample, evidence, True)
    density = _integrate_levels(gains, problem.sample, block)
    smoothed = smooth(gains, problem.sample)
    in_scale = slab_gradient(problem.panel, block.slab, gains.shocks.scale)
    adjoints = system_gradient(gains, problem.sample, smoothed, in_scale)
    density += log_density(gains, problem.sample, smoothed.quadratic)
    density = gradient_given_presample(system, problem.sample, density, adjoints)
    registers = register_gradient(problem.program, system, gains.collapsed, adjoints)
    gradient = parameter_gradient(problem.program, system.registers, registers)
    add_prior_gradient(problem.priors, theta, gradient)
    return _with_priors(problem, block.slab, gains, theta, density), gradient


@subkernel
def draw_block(
    problem: Problem,
    evidence: Evidence,
    system: System,
    regressions: Regressions,
    levels: LaneArray,
    rng: np.random.Generator,
) -> None:
    """Draw the states' `levels` if they were integrated out, the shocks, and then the block."""
    gains = find_gains(system, problem.sample, evidence, True)
    if len(levels):
        draw_levels(gains, problem.sample, levels, regressions, rng)
    shocks, first_state = draw_smoothed(gains, problem.sample, rng)
    panel, loaded = problem.panel, target_paths(gains, evidence.targets, shocks, first_state)
    if is_tempered(panel.correlation):
        own = summarise_factors(panel, regressions, evidence.standardised)
        loaded = draw_factors(own, panel.correlation, loaded, rng)
    draw_regressions(panel, regressions, loaded, slab_spread(panel, gains.shocks.scale), rng)


@kernel
def constrain(bounds: Floats, unconstrained: Floats) -> tuple[Floats, Floats]:
    """Parameters from unconstrained coordinates (draws, estimated), and the map's log Jacobian."""
    theta, log_jacobian = np.empty(unconstrained.shape), np.zeros(len(unconstrained))
    for n in range(len(unconstrained)):
        for i in range(unconstrained.shape[1]):
            lower, upper, x = bounds[i, 0], bounds[i, 1], unconstrained[n, i]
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


@kernel
def unconstrain_gradient(bounds: Floats, theta: Floats, gradient: Floats) -> None:
    """Carry a gradient to the unconstrained coordinates and add the log Jacobian's, in place.

    Entries that do not exist become zero: any gradient leaves a Hamiltonian move exact.
    """
    for w in range(len(theta)):
        for i in range(theta.shape[1]):
            above, below, g = theta[w, i] - bounds[i, 0], bounds[i, 1] - theta[w, i], gradient[w, i]
            if math.isfinite(above) and math.isfinite(below):
                g = (g * above * below + below - above) / (above + below)
            elif math.isfinite(above) or math.isfinite(below):
                g = 1.0 + g * (above if math.isfinite(above) else -below)
            gradient[w, i] = g if math.isfinite(g) else 0.0
