"""The posterior given a block that loads on states, callable from Python."""

from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel
from textdsge.kernels.kalman.filter import draw_smoothed, log_density, smooth, target_paths
from textdsge.kernels.kalman.gains import find_gains
from textdsge.kernels.kalman.presample import given_presample
from textdsge.kernels.linalg.lanes import WIDTH, lane
from textdsge.kernels.linalg.matrices import unpack
from textdsge.kernels.mcmc.posterior import Problem, constrain
from textdsge.kernels.mcmc.priors import log_prior
from textdsge.kernels.measurement.levels import centre_levels, level_prior
from textdsge.kernels.measurement.noncore import Regressions, summarise
from textdsge.kernels.solve.solver import solve_model


class Conditional(NamedTuple):
    """In each lane. Paths of the states are (WIDTH, periods, states)."""

    log_density: Floats  # of the unconstrained coordinates, with the states' levels integrated out
    log_likelihood: Floats  # at the likeliest levels
    mean: Floats  # of the states, at those levels
    draw: Floats  # of the states, at the intercepts as they stand


@kernel
def given_loadings(
    problem: Problem, regressions: Regressions, unconstrained: Floats, rng: np.random.Generator
) -> Conditional:
    theta, density = constrain(problem.priors, unconstrained)
    sample, panel, system = problem.sample, problem.panel, solve_model(problem.program, theta)
    evidence = summarise(panel, regressions, True)
    gains = find_gains(system, sample, evidence, True)
    shocks, first_state = draw_smoothed(gains, sample, rng)
    draw = target_paths(gains, panel.targets, shocks, first_state)
    integral = centre_levels(gains, sample, level_prior(panel, regressions))
    means = smooth(gains, sample)
    highest = given_presample(system, sample, log_density(gains, sample, means.quadratic))
    likelihood = np.empty(WIDTH)
    for w in range(WIDTH):
        likelihood[w] = lane(highest, w)
        density[w] += likelihood[w] + lane(integral, w) + log_prior(problem.priors, theta[w])
    mean = target_paths(gains, panel.targets, means.shocks, means.first_state)
    return Conditional(density, likelihood, unpack(mean), unpack(draw))
