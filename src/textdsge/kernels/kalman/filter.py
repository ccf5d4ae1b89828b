"""The Kalman filter's passes over the data: likelihood, smoother and simulation smoother.

With the letters of `gains`, and the equations of Durbin and Koopman (2012):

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
from textdsge.kernels.kalman.gains import Gains, Sample
from textdsge.kernels.linalg.lanes import (
    LaneArray,
    Lanes,
    broadcast,
    empty,
    greater,
    where,
)
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_to,
    cholesky,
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
    first_state: LaneArray  # s_0, (1, states)
    last_state: LaneArray  # s_T, (1, states)
    gradient: LaneArray  # see `_backward`
    quadratic: Lanes  # the data's quadratic form


@subkernel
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
def _inputs(gains: Gains, sample: Sample) -> LaneArray:
    """Row t + 1 is E[(y_t; s_t) | s_{t-1} = 0] less (the data; 0). Row 0 holds E[s_0]."""
    periods, observables = sample.values.shape
    path, start = zeros(periods + 1, len(gains.impact)), pack(sample.start_mean)
    for i in range(start.shape[1]):
        path[0, gains.update.shape[2] + i] = start[0, i]
    for t in range(periods):
        for i in range(observables):
            path[t + 1, i] = gains.system.mean[0, i] - sample.values[t, i]
        for i in range(gains.collapsed.values.shape[1]):
            path[t + 1, observables + i] = 0.0 - gains.collapsed.values[t, i]
    add_product(path[1:], gains.shocks.mean, transposed(gains.impact))
    return path


@subkernel
def _forward(gains: Gains, path: LaneArray, start: int, stop: int) -> Lanes:
    """Turn inputs into [F^-1 v_t; E[s_t | data to t]] in place; return the sum of v' F^-1 v."""
    observables = gains.update.shape[2]
    response, update = gains.system.response, gains.update[0]
    error = empty((1, observables))
    total = broadcast(0.0)
    for t in range(start, stop):
        if t == start or t <= gains.head:
            update = gains.update[min(t, gains.head)]
        # Predict y_t and s_t.
        add_row_product(path, t + 1, path, t, observables, response)
        for i in range(observables):
            error[0, i], path[t + 1, i] = 0.0 - path[t + 1, i], broadcast(0.0)
        # Update s_t on the forecast error.
        add_row_product(path, t + 1, error, 0, 0, update)
        for i in range(observables):
            total += error[0, i] * path[t + 1, i]
    return total


@subkernel
def _backward(gains: Gains, path: LaneArray, stop: int, later: LaneArray) -> LaneArray:
    """Row t + 1 is the gradient of the log density in a disturbance to [y_t; s_t], for t >= stop.

    The state part of row `stop` is the gradient in the state before those periods. `later` is
    empty, or the gradient in the last state of the log density of data that follow the sample.
    """
    size, observables = gains.update.shape[1:]
    gradient = zeros(len(path), size)
    for i in range(later.shape[1]):
        gradient[-1, observables + i] = later[0, i]
    response = transposed(gains.system.response)
    gain, earlier = response, zeros(1, size - observables)
    for t in range(len(path) - 2, stop - 1, -1):
        if t == len(path) - 2 or t < gains.head:
            gain = scaled(transposed(gains.update[min(t, gains.head), observables:]), -1.0)
        for i in range(observables):
            gradient[t + 1, i] = path[t + 1, i]
        add_row_product(gradient, t + 1, gradient, t + 1, observables, gain)
        add_row_product(earlier, 0, gradient, t + 1, 0, response)
        for i in range(size - observables):
            gradient[t, observables + i], earlier[0, i] = earlier[0, i], broadcast(0.0)
    return gradient


@subkernel
def _states(path: LaneArray, row: int, states: int) -> LaneArray:
    out = empty((1, states))
    for i in range(states):
        out[0, i] = path[row, path.shape[1] - states + i]
    return out


@subkernel
def _filter(gains: Gains, path: LaneArray) -> tuple[Lanes, LaneArray]:
    """Filter `path` in place. Return the data's quadratic form and the mean of the tail's d."""
    states = len(gains.last)
    quadratic = _forward(gains, path, 0, len(path) - 1)
    slope = _states(_backward(gains, path, gains.head, zeros(0, 0)), gains.head, states)
    shift = product(slope, gains.correction)
    return quadratic - inner(slope, shift), shift


@subkernel
def mean_gradient(gains: Gains, sample: Sample) -> tuple[LaneArray, LaneArray]:
    """The log density's gradient in the observables' means if the tail's d were 0; and d's mean."""
    path = _inputs(gains, sample)
    _forward(gains, path, 0, len(path) - 1)
    gradient, total = _backward(gains, path, 0, zeros(0, 0)), zeros(1, gains.update.shape[2])
    for t in range(1, len(gradient)):
        for i in range(total.shape[1]):
            total[0, i] += gradient[t, i]
    return total, product(_states(gradient, gains.head, len(gains.last)), gains.correction)


@subkernel
def log_likelihood(gains: Gains, sample: Sample) -> Lanes:
    """Of core and non-core data together; -inf where the model gives none."""
    return log_density(gains, sample, _filter(gains, _inputs(gains, sample))[0])


@subkernel
def log_density(gains: Gains, sample: Sample, quadratic: Lanes) -> Lanes:
    constant = np.count_nonzero(sample.present) * math.log(2.0 * math.pi)
    value = gains.shocks.log_density - 0.5 * (constant + gains.log_determinant + quadratic)
    return where(greater(np.inf, value), value, -np.inf)


@subkernel
def _smooth(gains: Gains, inputs: LaneArray, later: LaneArray) -> Smoothed:
    pattern = gains.evidence.pattern
    periods, states = len(pattern), len(gains.last)
    observables = inputs.shape[1] - states
    path = scaled(inputs, 1.0)
    quadratic, shift = _filter(gains, path)
    # Given d, the tail is an ordinary filter: run it again from d's mean.
    for i in range(states):
        inputs[gains.head, observables + i] = path[gains.head, observables + i] + shift[0, i]
    _forward(gains, inputs, gains.head, periods)
    for t in range(1, gains.head + 1):
        for i in range(observables):
            inputs[t, i] = path[t, i]
    gradient = _backward(gains, inputs, 0, later)
    surprise = product(gradient[1:], gains.impact)
    shocks = scaled(gains.shocks.mean, 1.0)
    for t in range(periods):
        add_row_product(shocks, t, surprise, t, 0, gains.shocks.covariance[pattern[t]])
    first = add_product(_states(path, 0, states), _states(gradient, 0, states), gains.filtered[0])
    return Smoothed(shocks, first, _states(inputs, periods, states), gradient, quadratic)


@inlined
def smooth(gains: Gains, sample: Sample) -> Smoothed:
    """Means given all the data."""
    return _smooth(gains, _inputs(gains, sample), zeros(0, 0))


@inlined
def filter_then_smooth(
    gains: Gains, sample: Sample, later: LaneArray
) -> tuple[LaneArray, Smoothed]:
    """For `gains` with no tail: the filter's path, and means given `later` data as well."""
    path = _inputs(gains, sample)
    _forward(gains, path, 0, len(path) - 1)
    return path, _smooth(gains, _inputs(gains, sample), later)


@subkernel
def draw_smoothed(
    gains: Gains, sample: Sample, rng: np.random.Generator
) -> tuple[LaneArray, LaneArray]:
    """g_t and s_0 given all the data: Durbin and Koopman (2002), as in Jarocinski (2015)."""
    pattern = gains.evidence.pattern
    periods, observables = len(pattern), gains.update.shape[2]
    size, states = gains.system.response.shape
    noise = normals(rng, periods, gains.impact.shape[1])
    shocks, root = zeros(periods, noise.shape[1]), noise
    for t in range(periods):
        if t == 0 or pattern[t] != pattern[t - 1]:
            root = cholesky(gains.shocks.covariance[pattern[t]])
        add_row_product(shocks, t, noise, t, 0, root)
    first = product(normals(rng, 1, states), transposed(cholesky(gains.filtered[0])))
    error_root = transposed(cholesky(gains.system.error_covariance))

    simulated = zeros(periods + 1, size)
    add_to(simulated[1:], product(normals(rng, periods, observables), error_root), 1.0)
    add_product(simulated[1:], shocks, transposed(gains.impact))
    for i in range(states):
        simulated[0, observables + i] = first[0, i]
    inputs, response = _inputs(gains, sample), gains.system.response
    for t in range(periods):
        add_row_product(simulated, t + 1, simulated, t, observables, response)
        for i in range(observables):
            inputs[t + 1, i] += simulated[t + 1, i]

    means = _smooth(gains, inputs, zeros(0, 0))
    return add_to(means.shocks, shocks, 1.0), add_to(means.first_state, first, 1.0)


@subkernel
def earlier_states(gains: Gains, shocks: LaneArray, first_state: LaneArray) -> LaneArray:
    """s_{t-1} in each period, given g_t and s_0."""
    observables = gains.update.shape[2]
    out, transition = zeros(len(shocks), len(gains.last)), gains.system.response[observables:]
    add_to(out, first_state, 1.0)
    add_product(out[1:], shocks[:-1], transposed(gains.impact[observables:]))
    for t in range(1, len(shocks)):
        add_row_product(out, t, out, t - 1, 0, transition)
    return out


@subkernel
def target_paths(
    gains: Gains, targets: Indices, shocks: LaneArray, first_state: LaneArray
) -> LaneArray:
    """The `targets` of `Evidence` in each period, given e_t and s_0; g_t if there are none."""
    if not len(targets):
        return shocks
    past, present = split_columns(target_rules(gains.system, targets), len(gains.last))
    paths = product(earlier_states(gains, shocks, first_state), transposed(past))
    return add_product(paths, shocks, transposed(present))
