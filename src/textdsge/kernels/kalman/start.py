"""The covariance of the state s_0 before the data, and derivatives through it.

With unit roots, s_0 = U delta + a proper part, where the columns of U span the unit roots'
directions and delta has a flat prior: the exact diffuse start (Durbin and Koopman 2012, sections
5.7 and 7.2.3). The proper part may be anything along U, so it is stationary under the transition
A (I - U R), which has zeros in place of the unit roots. R = U' norm, and R U = I.
"""

from typing import NamedTuple

import numpy as np

from textdsge.kernels.jit import subkernel
from textdsge.kernels.kalman.sample import Start
from textdsge.kernels.kalman.steady import find_steady
from textdsge.kernels.kalman.steps import closed_loop, one_step_noise, through_update
from textdsge.kernels.kalman.stretches import Stretches, follow_unknowns
from textdsge.kernels.linalg.doubling import (
    MAX_DOUBLINGS,
    keep_lanes,
    solve_lyapunov,
    solve_stein,
    sum_series,
)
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
    cholesky,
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
from textdsge.kernels.solve.solver import System

FOR_EVER = 2**16  # periods
UNSEEN = 1e-14  # of the observables' precision: the data say nothing of such a direction


class Origin(NamedTuple):
    covariance: LaneArray  # of the proper part of s_0
    roots: LaneArray  # U, with no columns if there are no unit roots
    update: LaneArray  # [F^-1; K] behind a start at the filter's steady state


class Diffuse(NamedTuple):
    """The elements of delta, scaled and rotated to be standard normal given the data."""

    first: LaneArray  # their effect on s_0, (states, unit roots)
    effects: LaneArray  # see `follow_unknowns`
    log_determinant: Lanes  # of the curvature in delta


@subkernel
def _left_inverse(roots: LaneArray, start: Start) -> LaneArray:
    return product(transposed(roots), scaled(start.norm, 1.0))


@subkernel
def _find_roots(transition: LaneArray, start: Start) -> LaneArray:
    """U, by ever higher powers of the transition, under which the stable roots die out."""
    roots, power = transposed(scaled(start.unit_roots, 1.0)), transition
    on_roots, error = power, broadcast(0.0)
    for _ in range(MAX_DOUBLINGS):
        for _ in range(2):  # once more, for the digits that the first pass loses
            squares = product(_left_inverse(roots, start), roots)
            roots = transposed(solve(cholesky(squares), transposed(roots)))
        image = product(transition, roots)
        on_roots = product(_left_inverse(roots, start), image)
        left_over = add_product(scaled(image, -1.0), roots, on_roots)
        error = inner(left_over, left_over) / inner(image, image)
        if not greater(error, 1e-24):
            break
        roots, power = product(power, roots), product(power, power)
    solve(on_roots, zeros(len(on_roots), 0))
    are_unit = greater(1e-5, absolute(log_determinant(on_roots)))
    return keep_lanes(roots, are_unit & greater(1e-16, error))


@subkernel
def _without_roots(transition: LaneArray, roots: LaneArray, start: Start) -> LaneArray:
    if not roots.shape[1]:
        return transition
    image = scaled(product(transition, roots), -1.0)
    return add_product(scaled(transition, 1.0), image, _left_inverse(roots, start))


@subkernel
def find_origin(
    system: System, impact: LaneArray, shock_covariance: LaneArray, start: Start
) -> Origin:
    size, states = system.response.shape
    observables, roots, unused = size - states, zeros(states, 0), zeros(0, 0)
    if start.covariance.shape[1]:
        return Origin(pack(start.covariance), roots, unused)
    if len(start.opening):
        return Origin(zeros(states, states), roots, unused)
    if start.is_steady:
        noise, core = (
            one_step_noise(system, impact, shock_covariance),
            np.empty(observables, np.bool_),
        )
        for i in range(observables):
            core[i] = i < system.mean.shape[1]
        guess, above, largest = zeros(states, states), identity(states), zeros(1, observables)
        steady = find_steady(system, noise, core, guess, above, FOR_EVER, largest)
        return Origin(keep_lanes(steady.covariance, steady.found), roots, steady.update)
    transition = system.response[observables:]
    if len(start.unit_roots):
        roots = _find_roots(transition, start)
    noise = add_sandwich(zeros(states, states), impact[observables:], shock_covariance)
    return Origin(solve_lyapunov(_without_roots(transition, roots, start), noise), roots, unused)


@subkernel
def find_diffuse(
    response: LaneArray, stretches: Stretches, roots: LaneArray, start: Start
) -> Diffuse:
    """As in Dynare, delta is measured on s_1, and directions that no data reveal are left out."""
    states, count = roots.shape
    if not count:
        return Diffuse(roots, empty((0, states, 0)), broadcast(0.0))
    observables = len(response) - states
    on_roots = product(_left_inverse(roots, start), product(response[observables:], roots))
    first = product(roots, solve(on_roots, identity(count)))
    curvature, effects = follow_unknowns(stretches, response, first)
    precision = broadcast(0.0)
    for n in range(len(stretches.update)):
        for i in range(observables):
            own = stretches.update[n, i, i]
            precision = where(greater(own, precision), own, precision)
    for i in range(count):
        unseen = greater(UNSEEN * precision + 1e-300, curvature[i, i])
        for j in range(count):
            curvature[i, j] = curvature[j, i] = where(unseen, 0.0, curvature[i, j])
    root = cholesky(curvature)
    squares = product(transposed(root), root)
    for i in range(count):
        squares[i, i] = where(greater(root[i, i], 0.0), squares[i, i], 1.0)
    turn = transposed(solve(squares, transposed(root)))
    for n in range(len(effects)):
        copy_to(effects[n], product(effects[n], turn))
    return Diffuse(product(first, turn), effects, log_determinant(squares))


@subkernel
def origin_gradient(
    system: System,
    origin: Origin,
    start: Start,
    in_initial: LaneArray,
    in_shift: LaneArray,
    in_response: LaneArray,
) -> LaneArray:
    """Add to `in_response`, and return twice the gradient in the noise of the periods before s_0.

    `in_initial` is twice the gradient in Var(s_0). That in U is `in_shift` times R'.
    """
    size, states = system.response.shape
    observables, in_noise = size - states, zeros(size, size)
    if start.covariance.shape[1] or len(start.opening):
        return in_noise
    if start.is_steady:
        flipped = transposed(closed_loop(system, origin.update)[0])
        in_noise = through_update(origin.update, sum_series(flipped, in_initial))
        add_product(in_response, product(in_noise, system.response), origin.covariance)
        return in_noise
    transition, roots = system.response[observables:], origin.roots
    stable = _without_roots(transition, roots, start)
    in_source = solve_lyapunov(transposed(stable), in_initial)
    in_stable = product(product(in_source, stable), origin.covariance)
    if roots.shape[1]:
        left = _left_inverse(roots, start)
        beside = transposed(add_product(identity(states), scaled(roots, -1.0), left))
        in_roots = add_product(
            scaled(in_shift, 1.0), scaled(transposed(transition), -1.0), in_stable
        )
        # A U = U S, so U moves by the sum over j of (I - U R) stable^j dA U S^-(j + 1).
        back = solve(transposed(product(left, product(transition, roots))), identity(len(left)))
        source = product(product(beside, product(in_roots, transposed(left))), back)
        in_image = solve_stein(transposed(stable), source, back)
        in_stable = add_product(product(in_stable, beside), in_image, transposed(roots))
    add_to(in_response[observables:], in_stable, 1.0)
    for i in range(states):
        for j in range(states):
            in_noise[observables + i, observables + j] = in_source[i, j]
    return in_noise
