"""A steady state of the Kalman filter: a covariance that predicting and updating leave as it is.

Any will do for `stretches`, unless forecast errors explode under its gain. The smallest is the
cheapest to find, and it is zero when the observables reveal the shocks. The stabilising one
(Anderson and Moore 1979, chapter 4) is the second choice.
"""

from typing import NamedTuple

import numpy as np

from textdsge.kernels.jit import subkernel
from textdsge.kernels.kalman.steps import closed_loop, predict_covariance, update_covariance
from textdsge.kernels.linalg.doubling import solve_filter_riccati, sum_powers
from textdsge.kernels.linalg.lanes import ALL_LANES, LaneArray, Lanes, absolute, empty, greater
from textdsge.kernels.linalg.matrices import (
    add_to,
    choose_lanes,
    inner,
    product,
    scaled,
    transposed,
)
from textdsge.kernels.measurement.collapse import Present
from textdsge.kernels.solve.solver import System

EXPLOSIVE = 1e4  # the largest growth of a variance that costs no accuracy


class Steady(NamedTuple):
    covariance: LaneArray
    update: LaneArray  # [F^-1; K]
    log_determinant: Lanes  # of F
    curvature: LaneArray  # of the periods' log density in the mean of the state before them
    decay: LaneArray  # the effect of that mean on the mean of the state after them
    found: int  # the lanes in which all this is accurate


@subkernel
def _fixed_point(
    system: System, noise: LaneArray, present: Present, guess: LaneArray, largest: LaneArray
) -> LaneArray:
    """Where the filter goes from `guess`."""
    joint, observables = predict_covariance(system, noise, guess), len(present)
    before, update = scaled(joint, 1.0), empty((len(joint), observables))
    step = add_to(update_covariance(joint, present, update, largest)[0], guess, -1.0)
    still = ALL_LANES
    for i in range(len(step)):
        limit = 1e-11 * before[observables + i, observables + i] + 1e-300
        still &= greater(limit, absolute(step[i, i]))
    if not greater(np.inf, inner(step, step)) & ~still:
        return guess
    loop, information = closed_loop(system, update)
    moved = solve_filter_riccati(step, information, loop)
    return choose_lanes(still, guess, add_to(moved, guess, 1.0))


@subkernel
def _is_bounded(power: LaneArray, covariance: LaneArray) -> int:
    """The gradient sums over all later powers as well, unless the covariance is zero."""
    bounded, is_summed = ALL_LANES, greater(inner(covariance, covariance), 0.0)
    doubtful = ALL_LANES
    for _ in range(8):
        bounded &= ~doubtful | greater(EXPLOSIVE, absolute(inner(power, transposed(power))))
        doubtful = bounded & is_summed & greater(inner(power, power), 1e-4)
        if not doubtful:
            break
        power = product(power, power)
    return bounded


@subkernel
def find_steady(
    system: System,
    noise: LaneArray,
    present: Present,
    guess: LaneArray,
    above: LaneArray,
    periods: int,
    largest: LaneArray,
) -> Steady:
    """For so many `periods`. The search starts from `guess`, and failing that from `above`."""
    covariance, found, attempt = guess, 0, 0
    alive = greater(np.inf, inner(above, above) + inner(noise, noise))
    while True:
        start = above if attempt else guess
        candidate = _fixed_point(system, noise, present, start, scaled(largest, 1.0))
        covariance = choose_lanes(found, covariance, candidate)
        joint, update = (
            predict_covariance(system, noise, covariance),
            empty((len(noise), len(present))),
        )
        stepped, log_det = update_covariance(joint, present, update, scaled(largest, 1.0))
        loop, information = closed_loop(system, update)
        curvature, power = sum_powers(transposed(loop), information, periods)
        # Judge the error by what it does to the forecast errors, which has no units.
        error = product(add_to(stepped, covariance, -1.0), information)
        found = greater(1e-20, absolute(inner(error, transposed(error))))
        found &= _is_bounded(power, covariance)
        if attempt or not alive & ~found:
            return Steady(covariance, update, log_det, curvature, transposed(power), found | ~alive)
        attempt += 1
