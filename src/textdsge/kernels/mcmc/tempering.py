"""The walkers' log densities at other correlations, for the swaps of Geyer's (1991) tempering."""

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel
from textdsge.kernels.kalman.filter import log_likelihood
from textdsge.kernels.kalman.gains import find_gains
from textdsge.kernels.linalg.lanes import WIDTH, lane
from textdsge.kernels.mcmc.posterior import Problem, constrain
from textdsge.kernels.measurement.noncore import Regressions, summarise_factors
from textdsge.kernels.measurement.tempered import temper_evidence
from textdsge.kernels.solve.solver import solve_model


@kernel
def swap_gains(
    problem: Problem, regressions: Regressions, unconstrained: Floats, other: Floats
) -> Floats:
    """What each lane's log likelihood gains if its correlation becomes `other`."""
    system = solve_model(problem.program, constrain(problem.priors, unconstrained)[0])
    evidence = summarise_factors(problem.panel, regressions, True)
    out = np.zeros(WIDTH)
    for correlation, sign in (other, 1.0), (problem.panel.correlation, -1.0):
        gains = find_gains(system, problem.sample, temper_evidence(evidence, correlation), True)
        value = log_likelihood(gains, problem.sample)
        for w in range(WIDTH):
            out[w] += sign * lane(value, w)
    return out
