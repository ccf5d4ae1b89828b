"""The Kalman filter's passes over the data: likelihood, smoother and simulation smoother.

With the letters of `steps`, and the equations of Durbin and Koopman (2012):

    predict:  [E y_t; s+] = [C; A] s + inputs,  v_t = y_t - E y_t               (4.24)
    update:   s = s+ + K v_t
    density:  -(n log 2 pi + sum of log det F + sum of v_t' F^-1 v_t) / 2       (7.2)
    smooth:   u_t = F^-1 v_t - K' r_t,  r_{t-1} = C' u_t + A' r_t               (4.69)
"""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Indices
from textdsge.kernels.jit import inlined, subkernel
from textdsge.kernels.kalman.gains import Gains
from textdsge.kernels.kalman.sample import Sample, mean_at
from textdsge.kernels.kalman.stretches import Stretches
from textdsge.kernels.linalg.lanes import LaneArray, Lanes, broadcast, empty, greater, where
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_to,
    cholesky,
    copy_to,
    inner,
    normals,
    pack,
    product,
    scaled,
    split_columns,
    transposed,
    zeros,
)
from textdsge.kernels.measurement.collapse import target_rules


class Smoothed(NamedTuple):
    shocks: LaneArray  # g_t, (periods, shocks)
    first_state: LaneArray  # s_0, or s_1 if the start is an opening: (1, states)
    last_state: LaneArray  # s_T, (1, states)
    # Row t + 1 is [u_t; r_t], the log density's gradient in a disturbance to [y_t; s_t].
    gradient: LaneArray
    quadratic: Lanes  # the data's quadratic form


@inlined
def add_row_product(
    out: LaneArray, to: int, x: LaneArray, row: int, offset: int, matrix: LaneArray
) -> None:
    """out[to] += matrix @ x[row, offset:]. Six sums at a time hide the latency of each."""
    last, t, r, first = len(matrix) - 1, np.uintp(to), np.uintp(row), np.uintp(offset)
    for i in range(0, last + 1, 6):
        i0, i1, i2 = np.uintp(i), np.uintp(min(i + 1, last)), np.uintp(min(i + 2, last))
        i3, i4 = np.uintp(min(i + 3, last)), np.uintp(min(i + 4, last))
        i5 = np.uintp(min(i + 5, last))
        s0, s1, s2 = out[t, i0], out[t, i1], out[t, i2]
        s3, s4, s5 = out[t, i3], out[t, i4], out[t, i5]
        for k in range(np.uintp(matrix.shape[1])):
            v = x[r, first + k]
            s0, s1, s2 = s0 + matrix[i0, k] * v, s1 + matrix[i1, k] * v, s2 + matrix[i2, k] * v
            s3, s4, s5 = s3 + matrix[i3, k] * v, s4 + matrix[i4, k] * v, s5 + matrix[i5, k] * v
        out[t, i0], out[t, i1], out[t, i2] = s0, s1, s2
        out[t, i3], out[t, i4], out[t, i5] = s3, s4, s5


@subkernel
def _states(path: LaneArray, row: int, states: int) -> LaneArray:
    out = empty((1, states))
    for i in range(states):
        out[0, i] = path[row, path.shape[1] - states + i]
    return out


@subkernel
def add_to_states(path: LaneArray, row: int, values: LaneArray) -> None:
    first = path.shape[1] - values.shape[1]
    for i in range(values.shape[1]):
        path[row, first + i] += values[0, i]


@subkernel
def _forward(response: LaneArray, update: LaneArray, path: LaneArray) -> Lanes:
    """Turn inputs into [F^-1 v_t; E[s_t | data to t]] in place; return the sum of v' F^-1 v."""
    observables = update.shape[1]
    error, total = empty((1, observables)), broadcast(0.0)
    for t in range(len(path) - 1):
        # Predict y_t and s_t.
        add_row_product(path, t + 1, path, t, observables, response)
        now = np.uintp(t + 1)
        for i in range(np.uintp(observables)):
            error[0, i], path[now, i] = 0.0 - path[now, i], broadcast(0.0)
        # Update s_t on the forecast error.
        add_row_product(path, t + 1, error, 0, 0, update)
        for i in range(np.uintp(observables)):
            total += error[0, i] * path[now, i]
    return total


@subkernel
def _backward(flipped: LaneArray, update: LaneArray, path: LaneArray, gradient: LaneArray) -> None:
    """Fill `gradient` from its last r_t back, given the forward `path`. `flipped` is [C; A]'."""
    size, observables = update.shape
    gain, earlier = scaled(transposed(update[observables:]), -1.0), zeros(1, size - observables)
    for t in range(len(path) - 2, -1, -1):
        for i in range(observables):
            gradient[t + 1, i] = path[t + 1, i]
        add_row_product(gradient, t + 1, gradient, t + 1, observables, gain)
        add_row_product(earlier, 0, gradient, t + 1, 0, flipped)
        for i in range(size - observables):
            gradient[t, observables + i], earlier[0, i] = earlier[0, i], broadcast(0.0)


@subkernel
def _slopes(response: LaneArray, update: LaneArray, path: LaneArray) -> LaneArray:
    """[The sum of u_t; the first r] from `_backward` with no later data, at less cost: it runs
    r_{t-1} = C' F^-1 v_t + (A - K C)' r_t."""
    size, observables = update.shape
    minus_gain, rows = scaled(update[observables:], -1.0), scaled(response, 1.0)
    add_product(rows[observables:], minus_gain, response[:observables])
    flipped, now, total = transposed(rows), zeros(1, size), zeros(1, size)
    earlier = zeros(1, size - observables)
    for t in range(len(path) - 1, 0, -1):
        for i in range(np.uintp(observables)):
            now[0, i] = path[np.uintp(t), i]
        for i in range(np.uintp(size)):
            total[0, i] += now[0, i]
        add_row_product(earlier, 0, now, 0, 0, flipped)
        for i in range(size - observables):
            now[0, np.uintp(observables + i)], earlier[0, i] = earlier[0, i], broadcast(0.0)
    sums, later = split_columns(total, observables)
    copy_to(now, add_product(sums, later, minus_gain))
    return now


@subkernel
def run_filter(
    response: LaneArray, stretches: Stretches, path: LaneArray
) -> tuple[Lanes, LaneArray]:
    """Filter `path` in place. Return the data's quadratic form, and for each stretch the gradient
    of its own log density, at d = 0, in [the observables' means; the state before it]."""
    size, states = response.shape
    quadratic, slopes = broadcast(0.0), zeros(len(stretches.run), size)
    for n in range(len(slopes)):
        own, update = path[stretches.bounds[n] : stretches.bounds[n + 1] + 1], stretches.update[n]
        quadratic += _forward(response, update, own)
        copy_to(slopes[n:], _slopes(response, update, own))
        r = stretches.run[n]
        if r >= 0:
            slope = _states(slopes, n, states)
            shift = product(slope, stretches.correction[r])
            quadratic -= inner(slope, shift)
            add_to_states(own, len(own) - 1, product(shift, transposed(stretches.decay[r])))
    return quadratic, slopes


@subkernel
def slope_in_unknowns(slopes: LaneArray, effects: LaneArray) -> LaneArray:
    """(1, unknowns), from `run_filter` and `follow_unknowns`."""
    states, unknowns = effects.shape[1:]
    total = zeros(1, unknowns)
    for n in range(len(slopes)):
        add_product(total, _states(slopes, n, states), effects[n])
    return total


@subkernel
def _centre(gains: Gains, inputs: LaneArray) -> LaneArray:
    """Move a diffuse start, in place, to where the data put it."""
    diffuse = gains.diffuse
    if len(diffuse.effects):
        slopes = run_filter(gains.system.response, gains.stretches, scaled(inputs, 1.0))[1]
        likeliest = slope_in_unknowns(slopes, diffuse.effects)
        add_to_states(inputs, 0, product(likeliest, transposed(diffuse.first)))
    return inputs


@subkernel
def filter_inputs(gains: Gains, sample: Sample) -> LaneArray:
    """Row t + 1 is E[(y_t; s_t) | s_{t-1} = 0] less (the data; 0). Row 0 holds E[s_0]."""
    values, mean, collapsed = sample.values, gains.system.mean, gains.collapsed.values
    (periods, observables), first_time = values.shape, sample.first_time
    path = zeros(periods + 1, len(gains.impact))
    add_to_states(path, 0, pack(sample.start.mean))
    for t in range(periods):
        for i in range(observables):
            path[t + 1, i] = mean_at(mean, first_time + t, i) - values[t, i]
        for i in range(collapsed.shape[1]):
            path[t + 1, observables + i] = 0.0 - collapsed[t, i]
    shocks = gains.shocks.mean
    if greater(inner(shocks, shocks), 0.0):
        add_product(path[1:], shocks, transposed(gains.impact))
    return path


@subkernel
def log_likelihood(gains: Gains, sample: Sample) -> Lanes:
    """Of core and non-core data together, presample included; -inf where the model gives none."""
    path = _centre(gains, filter_inputs(gains, sample))
    return log_density(gains, sample, run_filter(gains.system.response, gains.stretches, path)[0])


@subkernel
def log_density(gains: Gains, sample: Sample, quadratic: Lanes) -> Lanes:
    total = gains.stretches.log_determinant + gains.diffuse.log_determinant + quadratic
    total += np.count_nonzero(sample.present) * math.log(2.0 * math.pi)
    value = gains.shocks.log_density - 0.5 * total
    return where(greater(np.inf, value), value, -np.inf)


@subkernel
def smooth_inputs(gains: Gains, inputs: LaneArray, later: LaneArray) -> Smoothed:
    """With the shocks less their means given the non-core series. `later` is empty, or the
    gradient in the last state of the log density of data that follow the sample."""
    response, stretches, pattern = gains.system.response, gains.stretches, gains.evidence.pattern
    (size, states), periods, flipped = response.shape, len(pattern), transposed(response)
    path, gradient = scaled(inputs, 1.0), zeros(periods + 1, size)
    quadratic, slopes = run_filter(response, stretches, path)
    add_to_states(gradient, periods, later)
    for n in range(len(slopes) - 1, -1, -1):
        first, stop, r = stretches.bounds[n], stretches.bounds[n + 1] + 1, stretches.run[n]
        own = path[first:stop]
        if r >= 0:  # Given d, a run is an ordinary filter: repeat it from d's mean.
            slope = _states(slopes, n, states)
            add_product(slope, _states(gradient, stop - 1, states), stretches.decay[r])
            own = scaled(inputs[first:stop], 1.0)
            copy_to(own, path[first : first + 1])
            add_to_states(own, 0, product(slope, stretches.correction[r]))
            _forward(response, stretches.update[n], own)
        _backward(flipped, stretches.update[n], own, gradient[first:stop])

    surprise, covariance = product(gradient[1:], gains.impact), gains.shocks.covariance
    shocks = zeros(periods, surprise.shape[1])
    for t in range(periods):
        add_row_product(shocks, t, surprise, t, 0, covariance[pattern[t]])
    state = _states(path, 0, states)
    add_product(state, _states(gradient, 0, states), stretches.filtered[0])
    if len(gains.opening):
        state = _states(product(gradient[1:2], gains.opening), 0, states)
    return Smoothed(shocks, state, _states(path, periods, states), gradient, quadratic)


@subkernel
def _smooth(gains: Gains, inputs: LaneArray, later: LaneArray) -> Smoothed:
    smoothed = smooth_inputs(gains, _centre(gains, inputs), later)
    add_to(smoothed.shocks, gains.shocks.mean, 1.0)
    return smoothed


@subkernel
def smooth(gains: Gains, sample: Sample) -> Smoothed:
    """Means given all the data."""
    return _smooth(gains, filter_inputs(gains, sample), zeros(0, 0))


@subkernel
def filter_then_smooth(
    gains: Gains, sample: Sample, later: LaneArray
) -> tuple[LaneArray, Smoothed]:
    """For `gains` with no runs: the filter's path, and means given `later` data as well."""
    path = filter_inputs(gains, sample)
    smoothed = _smooth(gains, path, later)
    run_filter(gains.system.response, gains.stretches, path)
    return path, smoothed


@subkernel
def draw_smoothed(
    gains: Gains, sample: Sample, rng: np.random.Generator
) -> tuple[LaneArray, LaneArray]:
    """g_t and the first state given all the data: Durbin and Koopman (2002), as in Jarocinski
    (2015)."""
    pattern, response = gains.evidence.pattern, gains.system.response
    periods, (size, states) = len(pattern), response.shape
    observables, noise = size - states, normals(rng, periods, gains.impact.shape[1])
    shocks, root = zeros(periods, noise.shape[1]), noise
    for t in range(periods):
        if t == 0 or pattern[t] != pattern[t - 1]:
            root = cholesky(gains.shocks.covariance[pattern[t]])
        add_row_product(shocks, t, noise, t, 0, root)
    first = product(normals(rng, 1, states), transposed(cholesky(gains.origin.covariance)))
    error_root = transposed(cholesky(gains.system.error_covariance))

    simulated = zeros(periods + 1, size)
    add_to(simulated[1:], product(normals(rng, periods, observables), error_root), 1.0)
    add_product(simulated[1:], shocks, transposed(gains.impact))
    add_to_states(simulated, 0, first)
    if len(gains.opening):
        add_product(simulated[1:], normals(rng, 1, size), transposed(cholesky(gains.opening)))
        first = _states(simulated, 1, states)
    inputs = filter_inputs(gains, sample)
    for t in range(periods):
        add_row_product(simulated, t + 1, simulated, t, observables, response)
        for i in range(observables):
            inputs[t + 1, i] += simulated[t + 1, i]
    means = _smooth(gains, inputs, zeros(0, 0))
    return add_to(means.shocks, shocks, 1.0), add_to(means.first_state, first, 1.0)


@subkernel
def earlier_states(gains: Gains, shocks: LaneArray, first_state: LaneArray) -> LaneArray:
    """s_{t-1} in each period, given g_t and the first state."""
    size, states = gains.system.response.shape
    out, transition = zeros(len(shocks), states), gains.system.response[size - states :]
    first = min(len(gains.opening), 1)
    if first < len(out):
        add_to(out[first:], first_state, 1.0)
    add_product(out[1:], shocks[:-1], transposed(gains.impact[size - states :]))
    for t in range(1, len(shocks)):
        add_row_product(out, t, out, t - 1, 0, transition)
    return out


@subkernel
def target_paths(
    gains: Gains, targets: Indices, shocks: LaneArray, first_state: LaneArray
) -> LaneArray:
    """The `targets` of `Evidence` in each period, given e_t and the first state; else g_t."""
    if not len(targets):
        return shocks
    past, present = split_columns(target_rules(gains.system, targets), first_state.shape[1])
    paths = product(earlier_states(gains, shocks, first_state), transposed(past))
    return add_product(paths, shocks, transposed(present))
