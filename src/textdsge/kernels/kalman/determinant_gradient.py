"""The derivatives of the filter's log determinant, from running `find_stretches` backwards.

This is reverse-mode differentiation. The letters are those of `stretches`, and `in_x` is the
gradient in x.
"""

from textdsge.kernels.arrays import Indices
from textdsge.kernels.jit import subkernel
from textdsge.kernels.kalman.steps import closed_loop, through_update
from textdsge.kernels.kalman.stretches import Stretches
from textdsge.kernels.linalg.doubling import sum_series
from textdsge.kernels.linalg.lanes import LaneArray, empty, greater
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_sandwich,
    add_to,
    choose_lanes,
    copy_to,
    identity,
    inner,
    product,
    scaled,
    transposed,
    zeros,
)
from textdsge.kernels.solve.solver import System


@subkernel
def _sum_powers_gradient(
    a: LaneArray, q: LaneArray, terms: int, slope: LaneArray, in_power: LaneArray
) -> tuple[LaneArray, LaneArray, LaneArray]:
    """The total of `sum_powers`, and from the gradients in it and the power, those in A and Q."""
    size, digits = len(a), 0
    while terms >> digits > 1:
        digits += 1
    # Even steps double the terms so far; odd ones add one, if that binary digit is set.
    totals, powers = empty((2 * digits, size, size)), empty((2 * digits, size, size))
    total, power = scaled(q, 1.0), a
    for step in range(2 * digits):
        if step % 2 == 0 or terms >> (digits - 1 - step // 2) & 1:
            copy_to(totals[step], q if step % 2 else total)
            copy_to(powers[step], power)
            add_sandwich(total, power, totals[step])
            power = product(power, a if step % 2 else power)

    in_total = scaled(slope, 1.0)
    in_a, in_q = zeros(size, size), zeros(size, size)
    for step in range(2 * digits - 1, -1, -1):
        if step % 2 == 0 or terms >> (digits - 1 - step // 2) & 1:
            weighted, flipped = product(in_total, powers[step]), transposed(powers[step])
            earlier = scaled(product(weighted, totals[step]), 2.0)
            add_product(earlier, in_power, transposed(a) if step % 2 else flipped)
            add_product(in_a if step % 2 else earlier, flipped, in_power)
            add_product(in_q if step % 2 else in_total, flipped, weighted)
            in_power = earlier
    return total, add_to(in_a, in_power, 1.0), add_to(in_q, in_total, 1.0)


@subkernel
def _run_gradient(
    system: System, stretches: Stretches, n: int, in_last: LaneArray
) -> tuple[LaneArray, LaneArray, LaneArray]:
    """In a run's noise, the response and its first covariance, given that in its last one."""
    response, update, r = system.response, stretches.update[n], stretches.run[n]
    steady, correction, decay = stretches.steady[r], stretches.correction[r], stretches.decay[r]
    (size, observables), periods = update.shape, stretches.bounds[n + 1] - stretches.bounds[n]
    inverse, gain, c = update[:observables], update[observables:], response[:observables]
    loop, information = closed_loop(system, update)
    flipped, states, has_sequel = transposed(loop), len(loop), n + 1 < len(stretches.run)
    in_curvature, in_power, in_correction = correction, zeros(states, states), correction
    if has_sequel:
        carried = product(transposed(decay), in_last)
        in_power, in_correction = scaled(product(correction, carried), 2.0), product(carried, decay)
        in_curvature = add_sandwich(
            scaled(correction, 1.0), correction, scaled(in_correction, -1.0)
        )
    curvature, in_loop, in_information = _sum_powers_gradient(
        flipped, information, periods, in_curvature, in_power
    )
    left = add_product(identity(states), scaled(curvature, -1.0), correction)
    in_first = product(left, curvature)
    if has_sequel:
        add_sandwich(in_first, left, in_correction)

    weighted, in_response = product(inverse, c), zeros(size, size - observables)
    through_gain = transposed(product(in_loop, gain))
    add_to(in_response, product(weighted, in_information), 2.0)
    add_to(in_response, through_gain, -1.0)
    add_to(in_response[observables:], transposed(in_loop), 1.0)

    one_sided = zeros(size, observables)
    add_to(one_sided, inverse, float(periods))
    add_sandwich(one_sided, weighted, scaled(in_information, -1.0))
    add_product(one_sided, through_gain, transposed(weighted))
    add_to(one_sided[observables:], transposed(product(weighted, in_loop)), -1.0)
    in_joint = add_to(add_to(zeros(size, size), one_sided, 0.5), transposed(one_sided), 0.5)

    # A steady state of zero has no first-order change, since no covariance is below it.
    moves = greater(inner(steady, steady), 0.0)
    if moves:
        in_steady = add_to(scaled(in_first, -1.0), in_last, 1.0)
        add_sandwich(in_steady, transposed(response), in_joint)
        in_steady = choose_lanes(moves, in_steady, steady)
        flipped = choose_lanes(moves, flipped, steady)
        add_to(in_joint, through_update(update, sum_series(flipped, in_steady)), 1.0)
        add_to(in_response, product(product(in_joint, response), steady), 2.0)
    return in_joint, in_response, in_first


@subkernel
def determinant_gradient(
    system: System, stretches: Stretches, pattern: Indices, patterns: int
) -> tuple[LaneArray, LaneArray, LaneArray]:
    """In each pattern's noise, in the response and in Var(s_0)."""
    response, flipped = system.response, transposed(system.response)
    size, states = response.shape
    in_noise = zeros(patterns * size, size).reshape(patterns, size, size)
    in_response, in_state = zeros(size, states), zeros(states, states)
    for n in range(len(stretches.run) - 1, -1, -1):
        if stretches.run[n] >= 0:
            in_joint, own, in_state = _run_gradient(system, stretches, n, in_state)
            add_to(in_response, own, 1.0)
        else:
            update = stretches.update[n]
            in_joint = add_to(through_update(update, in_state), update[: size - states], 1.0)
            weighted = product(in_joint, response)
            add_to(in_response, product(weighted, stretches.filtered[n]), 2.0)
            in_state = product(flipped, weighted)
        add_to(in_noise[pattern[stretches.bounds[n]]], in_joint, 1.0)
    return in_noise, in_response, in_state
