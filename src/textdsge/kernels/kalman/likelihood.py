"""The log likelihood of many parameter draws, callable from Python. See `filter`."""

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel, subkernel
from textdsge.kernels.kalman.filter import log_likelihood
from textdsge.kernels.kalman.gains import find_gains
from textdsge.kernels.kalman.presample import given_presample
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.linalg.lanes import WIDTH, lane
from textdsge.kernels.measurement.noncore import Panel, Regressions, summarise
from textdsge.kernels.solve.program import Program
from textdsge.kernels.solve.solver import solve_model


@subkernel
def _batch(draws: Floats, start: int) -> Floats:
    """WIDTH rows from `start` on, repeating the last if they run out."""
    out = np.empty((WIDTH, draws.shape[1]))
    for w in range(WIDTH):
        for i in range(draws.shape[1]):
            out[w, i] = draws[min(start + w, len(draws) - 1), i]
    return out


@kernel
def log_likelihoods(
    program: Program,
    sample: Sample,
    panel: Panel,
    regressions: Regressions,
    draws: Floats,
    with_runs: bool,
) -> Floats:
    """One value a row of `draws`. Without runs, the ordinary filter runs throughout."""
    evidence = summarise(panel, regressions, not panel.own_units)
    out = np.empty(len(draws))
    for start in range(0, len(draws), WIDTH):
        system = solve_model(program, _batch(draws, start))
        whole = log_likelihood(find_gains(system, sample, evidence, with_runs), sample)
        value = given_presample(system, sample, whole)
        for w in range(min(WIDTH, len(draws) - start)):
            out[start + w] = lane(value, w)
    return out
