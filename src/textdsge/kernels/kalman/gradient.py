"""The exact derivatives of the log likelihood in the matrices of the state-space system.

Those of the quadratic form come from the smoother's means (Koopman and Shephard 1992). Those of the
log determinant come from running `find_gains` backwards, which is reverse-mode differentiation. The
letters are those of `gains` and `evidence`, and `in_x` is the gradient in x.
"""

from textdsge.kernels.jit import subkernel
from textdsge.kernels.kalman.filter import Smoothed, earlier_states
from textdsge.kernels.kalman.gains import Gains, Sample, closed_loop
from textdsge.kernels.linalg.doubling import solve_lyapunov
from textdsge.kernels.linalg.lanes import LaneArray, empty, greater, where
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_sandwich,
    add_to,
    copy_to,
    identity,
    product,
    scaled,
    split_columns,
    transposed,
    zeros,
)
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.solve.solver_gradient import SystemGradient


@subkernel
def _sum_powers_gradient(
    a: LaneArray, q: LaneArray, terms: int, slope: LaneArray
) -> tuple[LaneArray, LaneArray, LaneArray]:
    """The total of `sum_powers`, and from a function's gradient `slope` in it, those in A and Q."""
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

    in_total, in_power = scaled(slope, 1.0), zeros(size, size)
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
def _through_update(update: LaneArray, in_state: LaneArray) -> LaneArray:
    """From a gradient in the updated covariance of s_t, that in the covariance of [y_t; s_t]."""
    size, observables = update.shape
    residual = zeros(size, size - observables)  # [-K, I]'
    add_to(residual, transposed(update[observables:]), -1.0)
    add_to(residual[observables:], identity(size - observables), 1.0)
    return add_sandwich(zeros(size, size), residual, in_state)


@subkernel
def _tail_gradient(gains: Gains, periods: int) -> tuple[LaneArray, LaneArray, LaneArray]:
    """Of the tail's log determinant, in its noise, in the response and in its first covariance."""
    response, update = gains.system.response, gains.update[gains.head]
    size, observables = update.shape
    inverse, gain, c = update[:observables], update[observables:], response[:observables]
    loop, information = closed_loop(gains.system, update)
    flipped = transposed(loop)
    curvature, in_loop, in_information = _sum_powers_gradient(
        flipped, information, periods, gains.correction
    )
    in_first = add_sandwich(scaled(curvature, 1.0), curvature, scaled(gains.correction, -1.0))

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

    in_steady = add_sandwich(scaled(in_first, -1.0), transposed(response), in_joint)
    add_to(in_joint, _through_update(update, solve_lyapunov(flipped, in_steady)), 1.0)
    add_to(in_response, product(product(in_joint, response), gains.last), 2.0)
    return in_joint, in_response, in_first


@subkernel
def _determinant_gradient(
    gains: Gains, evidence: Evidence
) -> tuple[LaneArray, LaneArray, LaneArray]:
    """Of the log determinant, in each pattern's noise, in the response and in Var(s_0)."""
    response, periods, patterns = (
        gains.system.response,
        len(evidence.pattern),
        len(evidence.precision),
    )
    (size, states), observables = response.shape, gains.update.shape[2]
    in_noise = zeros(patterns * size, size).reshape(patterns, size, size)
    in_response, in_state = zeros(size, states), zeros(states, states)
    if gains.head < periods:
        in_joint, in_response, in_state = _tail_gradient(gains, periods - gains.head)
        add_to(in_noise[evidence.pattern[-1]], in_joint, 1.0)
    flipped = transposed(response)
    for t in range(gains.head - 1, -1, -1):
        update = gains.update[t]
        in_joint = add_to(_through_update(update, in_state), update[:observables], 1.0)
        add_to(in_noise[evidence.pattern[t]], in_joint, 1.0)
        weighted = product(in_joint, response)
        add_to(in_response, product(weighted, gains.filtered[t]), 2.0)
        in_state = product(flipped, weighted)
    return in_noise, in_response, in_state


@subkernel
def _shock_gradient(
    gains: Gains, evidence: Evidence, gradient: LaneArray, in_noise: LaneArray, in_impact: LaneArray
) -> LaneArray:
    """Twice the gradient in Q, but for Var(s_0). Adds the noise's to `in_impact`."""
    periods, shocks = evidence.score.shape
    pull = add_product(scaled(evidence.score, 1.0), gradient, gains.impact)
    out, start = zeros(shocks, shocks), 0
    for t in range(periods):
        p = evidence.pattern[t]
        if t == periods - 1 or evidence.pattern[t + 1] != p:
            precision, covariance = evidence.precision[p], gains.shocks.covariance[p]
            left = add_product(identity(shocks), scaled(precision, -1.0), covariance)
            run = pull[start : t + 1]
            add_sandwich(out, left, product(transposed(run), run))
            add_to(out, product(left, precision), float(start - t - 1))
            start = t + 1
    for p in range(len(in_noise)):
        covariance, weighted = gains.shocks.covariance[p], product(in_noise[p], gains.impact)
        left = add_product(identity(shocks), scaled(evidence.precision[p], -1.0), covariance)
        add_sandwich(out, left, scaled(product(transposed(gains.impact), weighted), -1.0))
        add_to(in_impact, product(weighted, covariance), -1.0)
    return out


@subkernel
def _in_own_units(
    gains: Gains, evidence: Evidence, in_impact: LaneArray, in_q: LaneArray, in_scale: LaneArray
) -> None:
    """Turn gradients in the impact and covariance of g_t into those for e_t, in place."""
    scale, q = gains.shocks.scale, gains.shocks.unconditional
    for j in range(len(q)):
        total = in_scale[0, j]
        for i in range(len(in_impact)):
            total += in_impact[i, j] * gains.system.impact[i, j]
            in_impact[i, j] *= scale[0, j]
        for i in range(len(q)):
            total -= 2.0 * in_q[i, j] * q[i, j] / scale[0, j]
            in_q[i, j] /= scale[0, i] * scale[0, j]
        varies = greater(q[j, j], 0.0) * evidence.standardised
        in_q[j, j] += where(varies, 0.5 * total / scale[0, j], 0.0)


@subkernel
def system_gradient(
    gains: Gains, sample: Sample, smoothed: Smoothed, in_scale: LaneArray
) -> SystemGradient:
    """Of the log likelihood plus a term whose gradient in the shocks' scales is `in_scale`."""
    evidence, observables, gradient = gains.evidence, gains.update.shape[2], smoothed.gradient[1:]
    in_noise, in_response, in_initial = _determinant_gradient(gains, evidence)
    by_row = transposed(gradient)
    states = earlier_states(gains, smoothed.shocks, smoothed.first_state)
    in_response = add_product(scaled(in_response, -0.5), by_row, states)
    in_impact = product(by_row, smoothed.shocks)
    in_q = _shock_gradient(gains, evidence, gradient, in_noise, in_impact)

    if not sample.start_covariance.shape[1]:
        # Var(s_0) solves a Lyapunov equation; `in_source` is twice the gradient in its constant.
        transition, impact = gains.system.response[observables:], gains.impact[observables:]
        first = split_columns(smoothed.gradient[:1], observables)[1]
        in_initial = add_product(scaled(in_initial, -1.0), transposed(first), first)
        in_source = solve_lyapunov(transposed(transition), in_initial)
        add_product(in_response[observables:], product(in_source, transition), gains.filtered[0])
        add_product(in_impact[observables:], product(in_source, impact), gains.shocks.unconditional)
        add_sandwich(in_q, transposed(impact), in_source)
    in_q = scaled(in_q, 0.5)
    _in_own_units(gains, evidence, in_impact, in_q, in_scale)

    in_mean, in_errors = zeros(1, observables), zeros(observables, observables)
    add_to(in_errors, product(by_row[:observables], transposed(by_row[:observables])), 0.5)
    for i in range(observables):
        for t in range(len(gradient)):
            in_mean[0, i] += gradient[t, i]
        for p in range(len(in_noise)):
            for j in range(observables):
                in_errors[i, j] -= 0.5 * in_noise[p, i, j]
    return SystemGradient(in_mean, in_response, in_impact, in_q, in_errors)
