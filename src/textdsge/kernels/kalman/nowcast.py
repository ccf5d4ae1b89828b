"""The distribution of the last period's missing observables, given all else up to that period.

Their log density is quadratic, so its gradient is linear in them. The smoother's u_T is minus that
gradient (Durbin and Koopman 2012, equation 4.69), and n + 1 values of it give mean and precision.
"""

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel, subkernel
from textdsge.kernels.kalman.filter import smooth
from textdsge.kernels.kalman.gains import find_gains
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.linalg.lanes import WIDTH, lane
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.measurement.noncore import Panel, Regressions, summarise
from textdsge.kernels.solve.program import Program
from textdsge.kernels.solve.solver import System, solve_model


@kernel
def last_slopes(
    program: Program,
    sample: Sample,
    panel: Panel,
    regressions: Regressions,
    theta: Floats,
    standardised: bool,
    trials: Floats,
) -> Floats:
    """u_T, (WIDTH, trials, observables), with each row of `trials` as the sample's last row."""
    evidence = summarise(panel, regressions, standardised)
    return last_slopes_given(solve_model(program, theta), sample, evidence, trials)


@subkernel
def last_slopes_given(system: System, sample: Sample, evidence: Evidence, trials: Floats) -> Floats:
    """This overwrites the last row of the sample's values."""
    gains, last = find_gains(system, sample, evidence, True), len(sample.values) - 1
    slopes = np.empty((WIDTH, trials.shape[0], trials.shape[1]))
    for k in range(len(trials)):
        for i in range(trials.shape[1]):
            sample.values[last, i] = trials[k, i]
        gradient = smooth(gains, sample).gradient
        for w in range(WIDTH):
            for i in range(trials.shape[1]):
                slopes[w, k, i] = lane(gradient[last + 1, i], w)
    return slopes
