"""The log likelihood and its slopes when the first state has a given distribution.

The letters are those of `gains`. Arrays of floats have the lanes on their first axis.
"""

from typing import NamedTuple

import numpy as np

from textdsge.kernels.collapse import Present, Readings
from textdsge.kernels.doubling import solve_lyapunov, sum_powers
from textdsge.kernels.evidence import Evidence, condition_shocks
from textdsge.kernels.filter_gradient import _determinant_slopes
from textdsge.kernels.gains import (
    MIN_TAIL,
    Gains,
    _regular_from,
    _steady_state,
    _update,
    one_step_noise,
)
from textdsge.kernels.jit import inlined, kernel
from textdsge.kernels.kalman import Sample, _inputs, _smooth, earlier_states, log_density
from textdsge.kernels.lanes import WIDTH, LaneArray, broadcast, empty, greater, lane
from textdsge.kernels.matrices import (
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
    split_columns,
    transposed,
    unpack,
    zeros,
)
from textdsge.kernels.program import Floats
from textdsge.kernels.solver import System


class Matrices(NamedTuple):
    """A `System` and the mean of its first state, or a function's slopes in them."""

    mean: Floats  # (WIDTH, 1, observables)
    rules: Floats  # [response, impact]
    shock_covariance: Floats
    error_covariance: Floats
    start: Floats  # (WIDTH, 1, states)


@inlined
def _gains(system: System, present: Present, noise: LaneArray, initial: LaneArray) -> Gains:
    """For a first state of covariance `initial`, and no evidence on the shocks."""
    (periods, observables), (size, states) = present.shape, system.response.shape
    shocks, no_targets = len(system.shock_covariance), np.zeros(0, np.int64)
    evidence = Evidence(
        np.zeros(periods, np.int64),
        zeros(shocks, shocks).reshape(1, shocks, shocks),
        zeros(periods, shocks),
        broadcast(0.0),
        np.bool_(False),
        no_targets,
    )
    head, settled = _regular_from(present, evidence.pattern), zeros(size, observables)
    last, loop, information, term, usable = initial, initial, initial, broadcast(0.0), False
    if periods - head >= MIN_TAIL:
        last, loop, information, term, accurate = _steady_state(system, noise, present[-1], settled)
        usable = not greater(np.inf, inner(noise, noise)) & ~accurate
    head = head if usable else periods

    update, filtered = empty((head + 1, size, observables)), empty((head + 1, states, states))
    copy_to(update[head], settled)
    copy_to(filtered[0], initial)
    log_det, correction, decay = broadcast(0.0), zeros(states, states), zeros(states, states)
    for t in range(head):
        joint = add_sandwich(scaled(noise, 1.0), system.response, filtered[t])
        _, covariance, own_term = _update(joint, present[t], update[t])
        copy_to(filtered[t + 1], covariance)
        log_det += own_term
    if usable:
        curvature, power = sum_powers(transposed(loop), information, periods - head)
        excess = add_to(scaled(filtered[head], 1.0), last, -1.0)
        factors = add_product(identity(states), excess, curvature)
        correction, decay = solve(factors, excess), transposed(power)
        log_det += (periods - head) * term + log_determinant(factors)
    return Gains(
        system,
        evidence,
        Readings(no_targets, zeros(0, 0), zeros(periods, 0)),
        condition_shocks(evidence, system.shock_covariance),
        system.impact,
        head,
        update,
        filtered,
        correction,
        decay,
        last if usable else filtered[head],
        log_det,
    )


@kernel
def likelihood_and_slopes(
    matrices: Matrices, sample: Sample, start_covariance: Floats, stationary: bool
) -> tuple[Floats, Matrices]:
    """If `stationary`, the system's own covariance replaces `start_covariance` (WIDTH, ., .)."""
    observables, start = sample.values.shape[1], pack(matrices.start)
    response, impact = split_columns(pack(matrices.rules), start.shape[1])
    q, errors = pack(matrices.shock_covariance), pack(matrices.error_covariance)
    system = System(pack(matrices.mean), response, impact, q, errors, response, start[0])
    noise, transition = one_step_noise(system, impact, q), response[observables:]
    initial = pack(start_covariance)
    if stationary:
        initial = solve_lyapunov(transition, split_columns(noise[observables:], observables)[1])
    gains = _gains(system, sample.present, noise, initial)

    inputs = _inputs(gains, sample)
    for i in range(start.shape[1]):
        inputs[0, observables + i] = start[0, i]
    smoothed = _smooth(gains, inputs, gains.evidence.pattern)
    states = earlier_states(gains, smoothed.shocks, add_to(smoothed.first_state, start, 1.0))

    # Slopes in covariances are doubled until the end.
    in_noises, in_response, in_initial = _determinant_slopes(gains, gains.evidence)
    gradient = smoothed.gradient[1:]
    by_row, in_start = transposed(gradient), split_columns(smoothed.gradient[:1], observables)[1]
    in_noise = add_product(scaled(in_noises[0], -1.0), by_row, gradient)
    in_response = add_product(scaled(in_response, -0.5), by_row, states)
    if stationary:
        in_initial = add_product(scaled(in_initial, -1.0), transposed(in_start), in_start)
        in_source = solve_lyapunov(transposed(transition), in_initial)
        add_product(in_response[observables:], product(in_source, transition), initial)
        for i in range(len(in_source)):
            for j in range(len(in_source)):
                in_noise[observables + i, observables + j] += in_source[i, j]
    weighted, in_mean = product(in_noise, impact), zeros(1, observables)
    for t in range(len(gradient)):
        for i in range(observables):
            in_mean[0, i] += gradient[t, i]
    in_rules = add_to(zeros(len(initial) + len(q), len(impact)), transposed(in_response), 1.0)
    add_to(in_rules[len(initial) :], transposed(product(weighted, q)), 1.0)
    slopes = Matrices(
        unpack(in_mean),
        unpack(transposed(in_rules)),
        unpack(scaled(product(transposed(impact), weighted), 0.5)),
        unpack(scaled(split_columns(in_noise[:observables], observables)[0], 0.5)),
        unpack(in_start),
    )
    density, values = log_density(gains, sample, smoothed.quadratic), np.empty(WIDTH)
    for w in range(WIDTH):
        values[w] = lane(density, w)
    return values, slopes
