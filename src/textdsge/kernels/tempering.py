"""The walkers' log densities under other links, callable from Python."""

import numpy as np

from textdsge.kernels.gains import find_gains
from textdsge.kernels.jit import kernel
from textdsge.kernels.kalman import log_likelihood
from textdsge.kernels.lanes import WIDTH, lane
from textdsge.kernels.link import loosen
from textdsge.kernels.noncore import Regressions, summarise_factors
from textdsge.kernels.posterior import Problem, constrain
from textdsge.kernels.program import Floats
from textdsge.kernels.solver import solve_model


@kernel
def link_gains(problem: Problem, regressions: Regressions, free: Floats, other: Floats) -> Floats:
    """What each lane's log likelihood gains if its link becomes `other`."""
    system = solve_model(problem.program, constrain(problem.priors, free)[0])
    evidence = summarise_factors(problem.panel, regressions, np.bool_(True))
    out = np.zeros(WIDTH)
    for link, sign in (other, 1.0), (problem.panel.link, -1.0):
        gains = find_gains(system, problem.sample.present, loosen(evidence, link), np.bool_(True))
        value = log_likelihood(gains, problem.sample)
        for w in range(WIDTH):
            out[w] += sign * lane(value, w)
    return out
