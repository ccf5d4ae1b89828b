"""The Kalman filter's covariances and gains, which do not depend on the observed values.

The sample is cut into stretches. Most are single periods, which take the ordinary `steps`. A long
run of periods with the same series and volatility is one stretch, with the constant gain of the
steady-state filter, whose state covariance is Pbar. That is exact if the run starts from a state
with an extra unknown term d of covariance D = P - Pbar: the run's log density is quadratic in d,
with curvature G, and d is integrated out in closed form, as in de Jong's (1991) augmented filter.
"""

from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Indices
from textdsge.kernels.jit import subkernel
from textdsge.kernels.kalman.steady import find_steady
from textdsge.kernels.kalman.steps import predict_covariance, update_covariance
from textdsge.kernels.linalg.doubling import sum_powers
from textdsge.kernels.linalg.lanes import ALL_LANES, LaneArray, Lanes, broadcast, empty
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_sandwich,
    add_to,
    copy_to,
    identity,
    log_determinant,
    product,
    scaled,
    solve,
    transposed,
    zeros,
)
from textdsge.kernels.measurement.collapse import Present
from textdsge.kernels.solve.solver import System

# A shorter run does not repay the search for the steady state.
MIN_RUN = 16


class Stretches(NamedTuple):
    bounds: Indices  # stretch n runs from period bounds[n] up to bounds[n + 1]
    update: LaneArray  # [F^-1; K] of each stretch
    filtered: LaneArray  # the state's covariance before each stretch, and after the last
    run: Indices  # each stretch's place in the arrays below; -1 for a single period
    steady: LaneArray  # Pbar
    correction: LaneArray  # the covariance of d given the run's data: (I + D G)^-1 D
    decay: LaneArray  # the effect of d on the run's last state
    log_determinant: Lanes  # of the covariance of all observations


@subkernel
def _are_alike(present: Present, pattern: Indices, first: int, second: int) -> bool:
    same = pattern[first] == pattern[second]
    for i in range(present.shape[1]):
        same &= present[first, i] == present[second, i]
    return same


@subkernel
def _cut(present: Present, pattern: Indices, with_runs: bool) -> tuple[Indices, Indices, int]:
    """The `bounds` and `run` of `Stretches`, and the number of runs."""
    periods, count, runs = len(pattern), 0, 0
    bounds, run = np.zeros(periods + 1, np.int64), np.empty(periods, np.int64)
    while bounds[count] < periods:
        first = stop = bounds[count]
        while with_runs and stop < periods and _are_alike(present, pattern, first, stop):
            stop += 1
        is_run = stop - first >= MIN_RUN
        bounds[count + 1], run[count] = (stop, runs) if is_run else (first + 1, -1)
        count, runs = count + 1, runs + is_run
    return bounds[: count + 1], run[:count], runs


@subkernel
def _first_variances(system: System, noise: LaneArray, initial: LaneArray, count: int) -> LaneArray:
    variances = add_sandwich(zeros(count, count), system.response[:count], initial)
    out = empty((1, count))
    for i in range(count):
        out[0, i] = variances[i, i] + noise[i, i]
    return out


@subkernel
def find_stretches(
    system: System,
    noise: LaneArray,
    present: Present,
    pattern: Indices,
    initial: LaneArray,
    with_runs: bool,
) -> tuple[Stretches, bool]:
    """From each pattern's `noise`. The flag is false if a run has no accurate steady state."""
    (size, states), observables = system.response.shape, present.shape[1]
    bounds, run, runs = _cut(present, pattern, with_runs)
    update, filtered = empty((len(run), size, observables)), empty((len(bounds), states, states))
    steady, correction = empty((runs, states, states)), empty((runs, states, states))
    decay, covariance, log_det = empty((runs, states, states)), initial, broadcast(0.0)
    largest = _first_variances(system, noise[pattern[0]], initial, observables)
    accurate, earlier = True, 0
    for n in range(len(run)):
        t, periods, r = bounds[n], bounds[n + 1] - bounds[n], run[n]
        copy_to(filtered[n], covariance)
        if r < 0:
            joint = predict_covariance(system, noise[pattern[t]], covariance)
            covariance, term = update_covariance(joint, present[t], update[n], largest)
            log_det += term
            continue
        is_known = r > 0 and _are_alike(present, pattern, earlier, t)
        guess, earlier = steady[r - 1] if is_known else zeros(states, states), t
        found = find_steady(
            system, noise[pattern[t]], present[t], guess, covariance, periods, largest
        )
        accurate = accurate and not ALL_LANES & ~found.found
        excess = add_to(scaled(covariance, 1.0), found.covariance, -1.0)
        factors = add_product(identity(states), excess, found.curvature)
        copy_to(correction[r], solve(factors, excess))
        copy_to(update[n], found.update)
        copy_to(steady[r], found.covariance)
        copy_to(decay[r], found.decay)
        log_det += periods * found.log_determinant + log_determinant(factors)
        covariance = add_sandwich(found.covariance, found.decay, correction[r])
    copy_to(filtered[-1], covariance)
    return Stretches(bounds, update, filtered, run, steady, correction, decay, log_det), accurate


@subkernel
def follow_unknowns(
    stretches: Stretches, response: LaneArray, effect: LaneArray
) -> tuple[LaneArray, LaneArray]:
    """For unknowns that add `effect` (states, unknowns) to s_0: the log density's curvature in
    them, and their effect on the state before each stretch, d included, and after the last.

    `response` may have further states at its end, which the filter never updates.
    """
    (width, unknowns), (_, size, observables) = effect.shape, stretches.update.shape
    states, measurement = size - observables, response[:observables]
    curvature = zeros(unknowns, unknowns)
    effects = empty((len(stretches.bounds), states, unknowns))
    for n in range(len(stretches.run)):
        update, r = stretches.update[n], stretches.run[n]
        loop = scaled(response[observables:], 1.0)
        add_product(loop, scaled(update[observables:], -1.0), measurement)
        information = add_sandwich(
            zeros(width, width), transposed(measurement), update[:observables]
        )
        if r >= 0:
            periods = stretches.bounds[n + 1] - stretches.bounds[n]
            information, power = sum_powers(transposed(loop), information, periods)
            loop = transposed(power)
        cross, effect = product(information, effect), scaled(effect, 1.0)
        if r >= 0:
            add_product(effect, scaled(stretches.correction[r], -1.0), cross[:states])
        add_product(curvature, transposed(effect), cross)
        copy_to(effects[n], effect[:states])
        effect = product(loop, effect)
    copy_to(effects[-1], effect[:states])
    return curvature, effects
