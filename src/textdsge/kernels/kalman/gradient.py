"""The exact derivatives of the log likelihood in the matrices of the state-space system.

Those of the quadratic form come from the smoother's means (Koopman and Shephard 1992), and those of
the log determinant from `determinant_gradient`. With a diffuse start the gradient is the mean over
delta of the gradient given delta, which takes one more smoother for each unit root. The letters are
those of `steps` and `evidence`, and `in_x` is the gradient in x.
"""

from textdsge.kernels.arrays import Indices
from textdsge.kernels.jit import subkernel
from textdsge.kernels.kalman.determinant_gradient import determinant_gradient
from textdsge.kernels.kalman.filter import Smoothed, add_to_states, earlier_states, smooth_inputs
from textdsge.kernels.kalman.gains import Gains
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.kalman.start import origin_gradient
from textdsge.kernels.linalg.lanes import LaneArray, greater, sqrt, where
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_sandwich,
    identity,
    product,
    scaled,
    split_columns,
    transposed,
    zeros,
)
from textdsge.kernels.measurement.evidence import volatility_factors
from textdsge.kernels.solve.solver_gradient import SystemGradient


@subkernel
def _add_squares(totals: LaneArray, pattern: Indices, rows: LaneArray) -> None:
    """Add the cross-products of each pattern's rows to its total."""
    first = 0
    for t in range(len(pattern)):
        if t == len(pattern) - 1 or pattern[t + 1] != pattern[t]:
            add_product(totals[pattern[t]], transposed(rows[first : t + 1]), rows[first : t + 1])
            first = t + 1


@subkernel
def _shock_gradient(
    gains: Gains, pulls: LaneArray, in_noise: LaneArray, in_impact: LaneArray
) -> tuple[LaneArray, LaneArray]:
    """Twice the gradient in Q over the sample, and that in the variances through the volatility's
    factors. Adds the noise's to `in_impact`."""
    evidence, moments, impact, shocks = gains.evidence, gains.shocks, gains.impact, pulls.shape[1]
    own_covariance, pattern = gains.system.shock_covariance, evidence.pattern
    out, in_variance = zeros(shocks, shocks), zeros(1, shocks)
    for p in range(len(in_noise)):
        periods = 0.0
        for t in range(len(pattern)):
            periods += pattern[t] == p
        precision, covariance = evidence.precision[p], moments.covariance[p]
        left = add_product(identity(shocks), scaled(precision, -1.0), covariance)
        weighted = scaled(product(in_noise[p], impact), -1.0)
        add_product(in_impact, weighted, covariance)
        own = scaled(product(left, precision), -periods)
        add_sandwich(own, left, add_product(pulls[p], transposed(impact), weighted))
        factors = volatility_factors(moments.volatility, p, own_covariance)
        add_sandwich(out, factors, own)
        in_factors = product(product(own, factors), moments.unconditional)
        for i in range(shocks if len(moments.volatility) else 0):
            variance = own_covariance[i, i]
            slope = -0.5 * moments.volatility[p, i, 1] / (variance * sqrt(variance))
            in_variance[0, i] += where(greater(variance, 0.0), in_factors[i, i] * slope, 0.0)
    return out, in_variance


@subkernel
def _in_own_units(gains: Gains, in_impact: LaneArray, in_q: LaneArray, in_scale: LaneArray) -> None:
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
        varies = greater(q[j, j], 0.0) * gains.evidence.standardised
        in_q[j, j] += where(varies, 0.5 * total / scale[0, j], 0.0)


@subkernel
def _mean_gradient(gradient: LaneArray, observables: int, first_time: float) -> LaneArray:
    out = zeros(2, observables)
    for t in range(len(gradient) - 1):
        for i in range(observables):
            out[0, i] += gradient[t + 1, i]
            out[1, i] += gradient[t + 1, i] * (first_time + t)
    return out


@subkernel
def system_gradient(
    gains: Gains, sample: Sample, smoothed: Smoothed, in_scale: LaneArray
) -> SystemGradient:
    """Of the log likelihood plus a term whose gradient in the shocks' scales is `in_scale`."""
    system, evidence, impact = gains.system, gains.evidence, gains.impact
    (size, states), (periods, shocks) = system.response.shape, evidence.score.shape
    observables, patterns = size - states, len(evidence.precision)
    in_noise, in_response, in_initial = determinant_gradient(
        system, gains.stretches, evidence.pattern, patterns
    )
    in_response, in_initial = scaled(in_response, -0.5), scaled(in_initial, -1.0)
    in_impact, in_errors = zeros(size, shocks), zeros(observables, observables)
    in_mean = _mean_gradient(smoothed.gradient, observables, sample.first_time)
    pulls = zeros(patterns * shocks, shocks).reshape(patterns, shocks, shocks)
    in_shift, unknowns = zeros(states, states), transposed(gains.diffuse.first)
    for number in range(1 + len(unknowns)):
        pull = scaled(evidence.score, 0.0 if number else 1.0)
        if number:
            inputs = zeros(periods + 1, size)
            add_to_states(inputs, 0, unknowns[number - 1 : number])
            smoothed = smooth_inputs(gains, inputs, zeros(0, 0))
        gradient, by_row = smoothed.gradient[1:], transposed(smoothed.gradient[1:])
        first = split_columns(smoothed.gradient[:1], observables)[1]
        add_product(
            in_response, by_row, earlier_states(gains, smoothed.shocks, smoothed.first_state)
        )
        add_product(in_impact, by_row, smoothed.shocks)
        add_product(in_errors, by_row[:observables], transposed(by_row[:observables]))
        _add_squares(pulls, evidence.pattern, add_product(pull, gradient, impact))
        add_product(in_initial, transposed(first), first)
        shift = scaled(smoothed.first_state, 1.0)  # U delta
        add_product(shift, scaled(first, -1.0), gains.origin.covariance)
        add_product(in_shift, transposed(first), shift)
    in_q, in_variance = _shock_gradient(gains, pulls, in_noise, in_impact)

    before = origin_gradient(system, gains.origin, sample.start, in_initial, in_shift, in_response)
    weighted = product(before, impact)
    add_product(in_impact, weighted, gains.shocks.unconditional)
    in_q = scaled(add_product(in_q, transposed(impact), weighted), 0.5)
    _in_own_units(gains, in_impact, in_q, in_scale)
    for i in range(shocks):
        in_q[i, i] += in_variance[0, i]
    for i in range(observables):
        for j in range(observables):
            in_errors[i, j] += before[i, j]
            for p in range(patterns):
                in_errors[i, j] -= in_noise[p, i, j]
    return SystemGradient(in_mean, in_response, in_impact, in_q, scaled(in_errors, 0.5))
