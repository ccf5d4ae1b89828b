"""The normal predictive distribution of the observables, given the parameters.

It repeats the filter's predict step with no update (Durbin and Koopman 2012, section 4.11).
"""

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel, subkernel
from textdsge.kernels.kalman.filter import smooth
from textdsge.kernels.kalman.gains import find_gains, last_covariance
from textdsge.kernels.kalman.sample import Sample, mean_at
from textdsge.kernels.kalman.steps import one_step_noise, predict_covariance
from textdsge.kernels.linalg.lanes import WIDTH, lane
from textdsge.kernels.linalg.matrices import (
    product,
    split_columns,
    transposed,
)
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.measurement.noncore import Panel, Regressions, summarise
from textdsge.kernels.solve.program import Program
from textdsge.kernels.solve.solver import System, solve_model


@kernel
def predict(
    program: Program,
    sample: Sample,
    panel: Panel,
    regressions: Regressions,
    theta: Floats,
    standardised: bool,
    horizons: int,
) -> tuple[Floats, Floats]:
    """Means (WIDTH, horizons, observables) and covariances, 1 to `horizons` periods ahead."""
    evidence = summarise(panel, regressions, standardised)
    return predict_given(solve_model(program, theta), sample, evidence, horizons)


@subkernel
def predict_given(
    system: System, sample: Sample, evidence: Evidence, horizons: int
) -> tuple[Floats, Floats]:
    gains = find_gains(system, sample, evidence, True)
    state = smooth(gains, sample).last_state
    covariance = last_covariance(gains)
    n = sample.values.shape[1]
    noise = one_step_noise(system, system.impact, system.shock_covariance)
    means, covariances = np.empty((WIDTH, horizons, n)), np.empty((WIDTH, horizons, n, n))
    for h in range(horizons):
        deviation, state = split_columns(product(state, transposed(system.response)), n)
        joint = predict_covariance(system, noise, covariance)
        covariance = split_columns(joint[n:], n)[1]
        time = sample.first_time + len(sample.values) + h
        for w in range(WIDTH):
            for i in range(n):
                means[w, h, i] = sample.centre[i] + lane(
                    mean_at(system.mean, time, i) + deviation[0, i], w
                )
                for j in range(n):
                    covariances[w, h, i, j] = lane(joint[i, j], w)
    return means, covariances
