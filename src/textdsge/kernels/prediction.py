"""The normal predictive distribution of the observables, given the parameters."""

import numpy as np

from textdsge.kernels.gains import find_gains, one_step_noise
from textdsge.kernels.jit import kernel
from textdsge.kernels.kalman import Sample, smooth
from textdsge.kernels.lanes import WIDTH, lane
from textdsge.kernels.matrices import (
    add_sandwich,
    product,
    scaled,
    split_columns,
    transposed,
)
from textdsge.kernels.noncore import Panel, Regressions, summarise
from textdsge.kernels.program import Floats, Program
from textdsge.kernels.solver import solve_model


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
    system = solve_model(program, theta)
    gains = find_gains(
        system, sample.present, summarise(panel, regressions, standardised), np.bool_(True)
    )
    state = smooth(gains, sample, panel.pattern).last_state
    covariance = add_sandwich(scaled(gains.last, 1.0), gains.decay, gains.correction)
    n = sample.values.shape[1]
    noise = one_step_noise(system, system.impact, system.shock_covariance)
    means, covariances = np.empty((WIDTH, horizons, n)), np.empty((WIDTH, horizons, n, n))
    for h in range(horizons):
        deviation, state = split_columns(product(state, transposed(system.response)), n)
        joint = add_sandwich(scaled(noise, 1.0), system.response, covariance)
        covariance = split_columns(joint[n:], n)[1]
        for w in range(WIDTH):
            for i in range(n):
                means[w, h, i] = lane(system.mean[0, i] + deviation[0, i], w)
                for j in range(n):
                    covariances[w, h, i, j] = lane(joint[i, j], w)
    return means, covariances
