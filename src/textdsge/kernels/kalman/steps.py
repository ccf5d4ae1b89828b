"""One period of the Kalman filter's covariances (Durbin and Koopman 2012, equation 4.24).

With [y_t; s_t] = [C; A] s_{t-1} + noise, and P the covariance of s_{t-1}:

    predict:  [F, M'; M, P+] = [C; A] P [C; A]' + Var(noise)
    update:   K = M F^-1,  P = P+ - K M'
"""

import numpy as np

from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.lanes import LaneArray, Lanes, empty, greater, where
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_sandwich,
    add_symmetric,
    add_to,
    identity,
    log_determinant,
    scaled,
    transposed,
    zeros,
)
from textdsge.kernels.measurement.collapse import Present
from textdsge.kernels.solve.solver import System

# An observable that the others predict to this share of its variance has no density.
SINGULAR = 1e-12


@subkernel
def predict_covariance(system: System, noise: LaneArray, covariance: LaneArray) -> LaneArray:
    """The covariance of [y_t; s_t], from that of s_{t-1} and the `one_step_noise`."""
    return add_sandwich(scaled(noise, 1.0), system.response, covariance)


@subkernel
def update_covariance(
    joint: LaneArray, present: Present, update: LaneArray, largest: LaneArray
) -> tuple[LaneArray, Lanes]:
    """Condition the covariance of [y_t; s_t] on the observed y_t, by sweeping it.

    Fills `update` with [F^-1; K], zero for gaps. Returns the covariance of s_t and log det F.
    `largest` (1, observables) keeps each observable's largest variance so far.
    """
    size, observables = update.shape
    pivots = identity(observables)
    for k in range(observables):
        largest[0, k] = where(greater(joint[k, k], largest[0, k]), joint[k, k], largest[0, k])
    for k in range(observables):
        if not present[k]:
            continue
        pivots[k, k] = where(greater(joint[k, k], SINGULAR * largest[0, k]), joint[k, k], np.nan)
        reciprocal = 1.0 / pivots[k, k]
        for i in range(np.uintp(size)):
            if i != k:
                ratio = joint[i, k] * reciprocal
                # The states' own block is left for one product, below.
                for j in range(np.uintp(observables)):
                    joint[i, j] -= ratio * joint[k, j]
                joint[i, k] = ratio
        for j in range(observables):
            joint[k, j] = joint[j, k]
        joint[k, k] = 0.0 - reciprocal
    states = size - observables
    covariance, cross = empty((states, states)), empty((states, observables))
    for i in range(size):
        for j in range(observables):
            used = present[j] and (i >= observables or present[i])
            update[i, j] = joint[i, j] * ((-1.0 if i < observables else 1.0) * used)
    for i in range(states):
        for j in range(observables):
            cross[i, j] = 0.0 - joint[j, observables + i]
        for j in range(states):
            covariance[i, j] = joint[observables + i, observables + j]
    add_symmetric(covariance, update[observables:], cross)
    return covariance, log_determinant(pivots)


@subkernel
def one_step_noise(system: System, impact: LaneArray, shock_covariance: LaneArray) -> LaneArray:
    """The covariance of [y_t; s_t] given s_{t-1}."""
    joint = add_sandwich(zeros(len(impact), len(impact)), impact, shock_covariance)
    return add_to(joint, system.error_covariance, 1.0)


@subkernel
def closed_loop(system: System, update: LaneArray) -> tuple[LaneArray, LaneArray]:
    """L = A - K C, and C' F^-1 C, where response = [C; A]."""
    observables = update.shape[1]
    c, a = system.response[:observables], system.response[observables:]
    loop = add_product(scaled(a, 1.0), scaled(update[observables:], -1.0), c)
    return loop, add_sandwich(zeros(len(a), len(a)), transposed(c), update[:observables])


@subkernel
def through_update(update: LaneArray, in_state: LaneArray) -> LaneArray:
    """From a gradient in the updated covariance of s_t, that in the covariance of [y_t; s_t]."""
    size, observables = update.shape
    residual = zeros(size, size - observables)  # [-K, I]'
    add_to(residual, transposed(update[observables:]), -1.0)
    add_to(residual[observables:], identity(size - observables), 1.0)
    return add_sandwich(zeros(size, size), residual, in_state)
