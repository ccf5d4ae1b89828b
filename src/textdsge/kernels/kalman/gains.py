"""The Kalman filter's covariances and gains, which do not depend on the observed values.

With [y_t; s_t] = [C; A] s_{t-1} + noise, each period predicts the covariance of [y_t; s_t] and then
updates it on y_t (Durbin and Koopman 2012, equation 4.24):

    predict:  [F, M'; M, P+] = [C; A] P [C; A]' + Var(noise)
    update:   K = M F^-1,  P = P+ - K M'

That ordinary recursion runs over the head of the sample, up to its last gap. The tail
uses the constant gain of the steady-state filter, whose state covariance is Pbar. That is exact if
the tail starts from a state with an extra unknown term d of covariance D = P_head - Pbar: the
tail's log density is quadratic in d, with curvature G, and d is integrated out in closed form, as
in the augmented filter of de Jong (1991).
"""

from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Flag, Floats, Indices
from textdsge.kernels.jit import inlined, subkernel
from textdsge.kernels.linalg.doubling import solve_lyapunov, solve_riccati, sum_powers
from textdsge.kernels.linalg.lanes import (
    LaneArray,
    Lanes,
    absolute,
    broadcast,
    empty,
    greater,
    where,
)
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_sandwich,
    add_to,
    copy_to,
    identity,
    inner,
    log_determinant,
    pack,
    product,
    scaled,
    solve,
    transposed,
    zeros,
)
from textdsge.kernels.measurement.collapse import Collapsed, Present, collapse
from textdsge.kernels.measurement.evidence import Evidence, ShockMoments, condition_shocks
from textdsge.kernels.solve.solver import System

# A shorter tail does not repay the search for the steady state.
MIN_TAIL = 12


class Sample(NamedTuple):
    """The data, and the normal distribution of the state s_0 before them."""

    values: Floats  # (periods, observables), zero in gaps
    present: Present
    start_mean: Floats  # (WIDTH, 1, states); with no states, the mean is zero
    start_covariance: Floats  # (WIDTH, states, states); with no states, s_0 is stationary


class Gains(NamedTuple):
    system: System  # with the collapsed series as further observables
    evidence: Evidence  # about the shocks
    collapsed: Collapsed
    shocks: ShockMoments
    impact: LaneArray  # of the shocks g_t
    head: int  # periods with a gain of their own; the next row below serves the tail
    update: LaneArray  # [F^-1; K] for forecast-error covariance F and gain K, (head + 1, ., .)
    filtered: LaneArray  # covariance of s_0, and of s_t given data to t <= head
    correction: LaneArray  # covariance of d given the tail: (I + D G)^-1 D
    decay: LaneArray  # effect of d on the last state
    last: LaneArray  # covariance of the last state given d
    log_determinant: Lanes  # of the covariance of all core observations


@inlined
def predict_covariance(system: System, noise: LaneArray, covariance: LaneArray) -> LaneArray:
    """The covariance of [y_t; s_t], from that of s_{t-1} and the `one_step_noise`."""
    return add_sandwich(scaled(noise, 1.0), system.response, covariance)


@subkernel
def update_covariance(
    joint: LaneArray, present: Present, update: LaneArray
) -> tuple[LaneArray, LaneArray, Lanes]:
    """Condition the covariance of [y_t; s_t] on the observed y_t, by sweeping it.

    Fills `update` with [F^-1; K], zero for gaps. Returns it, the covariance of s_t and log det F.
    """
    size, observables = update.shape
    pivots = identity(observables)
    for k in range(observables):
        if not present[k]:
            continue
        # A singular F gives NaN: no density exists.
        pivots[k, k] = where(greater(joint[k, k], 0.0), joint[k, k], np.nan)
        reciprocal = 1.0 / pivots[k, k]
        for i in range(size):
            if i != k:
                ratio = joint[i, k] * reciprocal
                for j in range(size):
                    joint[i, j] -= ratio * joint[k, j]
                joint[i, k] = ratio
        for j in range(size):
            joint[k, j] = joint[j, k]
        joint[k, k] = 0.0 - reciprocal
    for i in range(size):
        for j in range(observables):
            used = present[j] and (i >= observables or present[i])
            update[i, j] = joint[i, j] * ((-1.0 if i < observables else 1.0) * used)
    covariance = empty((size - observables, size - observables))
    for i in range(observables, size):
        for j in range(observables, size):
            covariance[i - observables, j - observables] = 0.5 * (joint[i, j] + joint[j, i])
    return update, covariance, log_determinant(pivots)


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
def _steady_state(
    system: System, noise: LaneArray, present: Present, update: LaneArray
) -> tuple[LaneArray, LaneArray, LaneArray, Lanes, int]:
    """Pbar, its `closed_loop`, log det F and the lanes where Pbar is accurate. Fills `update`."""
    _, residual_noise, _ = update_covariance(scaled(noise, 1.0), present, update)
    loop, information = closed_loop(system, update)
    steady = solve_riccati(transposed(loop), scaled(information, -1.0), residual_noise, loop)
    joint = predict_covariance(system, noise, steady)
    _, stepped, log_det = update_covariance(joint, present, update)
    # Judge the error by what it does to the forecast errors, which has no units.
    loop, information = closed_loop(system, update)
    error = product(add_to(stepped, steady, -1.0), information)
    accurate = greater(1e-20, absolute(inner(error, transposed(error))))
    return steady, loop, information, log_det, accurate


@subkernel
def _regular_from(present: Present, pattern: Indices) -> int:
    """The first period from which the same series are seen to the end."""
    for t in range(len(pattern) - 1, 0, -1):
        same = pattern[t] == pattern[t - 1]
        for i in range(present.shape[1]):
            same &= present[t, i] == present[t - 1, i]
        if not same:
            return t
    return 0


@subkernel
def find_gains(system: System, sample: Sample, evidence: Evidence, steady_tail: Flag) -> Gains:
    """Without `steady_tail`, the ordinary recursion runs to the end of the sample."""
    system, present, evidence, collapsed = collapse(system, sample.present, evidence)
    periods, observables = present.shape
    size, states = system.response.shape
    shocks = condition_shocks(evidence, system.shock_covariance)
    impact = scaled(system.impact, 1.0)
    for i in range(size):
        for j in range(impact.shape[1]):
            impact[i, j] *= shocks.scale[0, j]
    initial = pack(sample.start_covariance)
    if not len(initial):
        noise = add_sandwich(zeros(states, states), impact[observables:], shocks.unconditional)
        initial = solve_lyapunov(system.response[observables:], noise)

    head = _regular_from(present, evidence.pattern)
    tail_update, tail_log_det = zeros(size, observables), broadcast(0.0)
    steady = loop = information = initial
    if steady_tail and periods - head >= MIN_TAIL:
        noise = one_step_noise(system, impact, shocks.covariance[evidence.pattern[-1]])
        steady, loop, information, tail_log_det, accurate = _steady_state(
            system, noise, present[-1], tail_update
        )
        if greater(np.inf, inner(initial, initial) + inner(noise, noise)) & ~accurate:
            head = periods
    else:
        head = periods

    update, filtered = empty((head + 1, size, observables)), empty((head + 1, states, states))
    covariance, log_det, noise = initial, broadcast(0.0), initial
    for t in range(head):
        if t == 0 or evidence.pattern[t] != evidence.pattern[t - 1]:
            noise = one_step_noise(system, impact, shocks.covariance[evidence.pattern[t]])
        copy_to(filtered[t], covariance)
        joint = predict_covariance(system, noise, covariance)
        _, covariance, term = update_covariance(joint, present[t], update[t])
        log_det += term
    copy_to(update[head], tail_update)
    copy_to(filtered[head], covariance)

    correction, decay = zeros(states, states), zeros(states, states)
    if head < periods:
        curvature, power = sum_powers(transposed(loop), information, periods - head)
        excess = add_to(scaled(covariance, 1.0), steady, -1.0)
        factors = add_product(identity(states), excess, curvature)
        correction, decay, covariance = solve(factors, excess), transposed(power), steady
        log_det += (periods - head) * tail_log_det + log_determinant(factors)
    return Gains(
        system,
        evidence,
        collapsed,
        shocks,
        impact,
        head,
        update,
        filtered,
        correction,
        decay,
        covariance,
        log_det,
    )


@inlined
def last_covariance(gains: Gains) -> LaneArray:
    """Of the last state, given all the data."""
    return add_sandwich(scaled(gains.last, 1.0), gains.decay, gains.correction)
