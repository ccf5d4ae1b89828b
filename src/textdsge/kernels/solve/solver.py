"""The first-order solution of a model, as a state-space system in its lagged variables.

The rules x_t = G [s_{t-1}; e_t] solve the linearised equations

    f_x x_t + f_s s_{t-1} + f_f E f_{t+1} + f_e e_t = 0.

Doubling converges exactly when the Blanchard-Kahn (1980) conditions hold.
"""

from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.doubling import keep_lanes, solve_lyapunov, solve_riccati
from textdsge.kernels.linalg.lanes import LaneArray, absolute, empty, greater, sqrt, where
from textdsge.kernels.linalg.matrices import (
    add_product,
    cholesky,
    identity,
    inner,
    product,
    scaled,
    singular_lanes,
    solve,
    solve_sparse,
    split_columns,
    take_rows,
    transposed,
    zeros,
)
from textdsge.kernels.solve.interpreter import at_steady_state, gather, run
from textdsge.kernels.solve.program import Program


class System(NamedTuple):
    """[y_t - mean - u_t; s_t] = response s_{t-1} + impact e_t, for observables y and states s.

    Lanes without a steady state or a unique stable solution hold NaN.
    """

    mean: LaneArray  # (1, observables), and perhaps a row of what each period adds to it
    response: LaneArray  # (observables + states, states)
    impact: LaneArray  # (observables + states, shocks)
    shock_covariance: LaneArray  # of e_t
    error_covariance: LaneArray  # of u_t
    rules: LaneArray  # every variable's response to [s_{t-1}; e_t]
    registers: LaneArray


@subkernel
def _factor_leads(program: Program, registers: LaneArray) -> tuple[LaneArray, LaneArray]:
    """The equations' derivatives in the leads, as a product of two matrices with the fewest
    columns and rows: one for each lead, or else one for each equation that has any."""
    n, forward = len(program.steady), len(program.leading)
    first, slopes, place, count = n + len(program.lagged), zeros(n, forward), np.full(n, -1), 0
    for i in range(len(program.jacobian)):
        row, lead = program.jacobian[i, 0], program.jacobian[i, 1] - first
        if 0 <= lead < forward:
            slopes[row, lead] += registers[program.jacobian[i, 2]]
            if place[row] < 0:
                place[row], count = count, count + 1
    if count >= forward:
        return slopes, identity(forward)
    equations, weights = zeros(n, count), empty((count, forward))
    for row in range(n):
        if place[row] >= 0:
            length = sqrt(inner(slopes[row : row + 1], slopes[row : row + 1]))
            equations[row, place[row]], scale = length, 1.0 / (length + 1e-300)
            for j in range(forward):
                weights[place[row], j] = slopes[row, j] * scale
    return equations, weights


@subkernel
def _isolate_current(
    program: Program, registers: LaneArray, leads: LaneArray, guess: LaneArray
) -> tuple[LaneArray, int]:
    """M in x_t = M [s_{t-1}; e_t; f_{t+1} - guess s_t], and the lanes where it is unreliable.

    `leads` are the equations' derivatives in f. An empty `guess` is zero.
    """
    n, states, forward = len(program.steady), len(program.lagged), len(program.leading)
    known = states + len(program.shock_covariance)
    current, others = zeros(n, n), zeros(n, known + leads.shape[1])
    for i in range(len(program.jacobian)):
        row, column = program.jacobian[i, 0], program.jacobian[i, 1] - n
        value = registers[program.jacobian[i, 2]]
        if column < 0:
            current[row, column + n] += value
        elif column < states:
            others[row, column] -= value
        elif column >= states + forward:
            others[row, column - forward] -= value
    for row in range(n):
        for k in range(leads.shape[1]):
            others[row, known + k] -= leads[row, k]
            for j in range(guess.shape[1]):
                current[row, program.lagged[j]] += leads[row, k] * guess[k, j]
    solve_sparse(current, others)
    return others, singular_lanes(current, 1e-9)


@subkernel
def _is_covariance(a: LaneArray) -> int:
    root = cholesky(a)
    rebuilt = product(root, transposed(root))
    valid = -1
    for i in range(len(a)):
        valid &= greater(1e-8 * a[i, i] + 1e-300, absolute(rebuilt[i, i] - a[i, i]))
    return valid


@subkernel
def solve_model(program: Program, parameters: Floats) -> System:
    """Solve for `parameters` (WIDTH, estimated). s are the variables with lags, and f are
    combinations of those with leads."""
    registers = run(program, parameters)
    leads, weights = _factor_leads(program, registers)
    states, forward = len(program.lagged), len(weights)
    guess = zeros(forward, states)
    reduced, singular = _isolate_current(program, registers, leads, zeros(0, 0))
    if singular:
        # The equations do not pin down x_t given f_{t+1}. Measuring f_{t+1} from an arbitrary
        # function of s_t mends that and leaves the solution unchanged.
        for i in range(forward):
            for j in range(states):
                guess[i, j] = where(singular, np.sin(1.0 + (i * states + j) ** 2), 0.0)
        reduced, _ = _isolate_current(program, registers, leads, guess)
    known, expected = split_columns(reduced, reduced.shape[1] - forward)

    past = split_columns(known, states)[0]
    y = take_rows(expected, program.lagged)
    ahead = product(weights, take_rows(expected, program.leading))
    x = solve_riccati(
        scaled(take_rows(past, program.lagged), 1.0 / program.root_limit),
        y,
        add_product(scaled(guess, -1.0), weights, take_rows(past, program.leading)),
        scaled(ahead, program.root_limit),
    )
    next_states = solve(
        add_product(identity(states), scaled(y, -1.0), x), take_rows(known, program.lagged)
    )
    rules = add_product(known, expected, product(x, next_states))
    rows = np.concatenate((program.observed, program.lagged))
    response, impact = split_columns(take_rows(rules, rows), states)

    shock_covariance = gather(registers, program.shock_covariance)
    error_covariance = gather(registers, program.error_covariance)
    valid = at_steady_state(program, registers)
    valid &= _is_covariance(shock_covariance) & _is_covariance(error_covariance)
    if not states:  # X is empty, and cannot show that the roots fail to split
        bound = solve_lyapunov(ahead, identity(forward))
        valid &= greater(np.inf, inner(bound, bound))
    mean = gather(registers, program.mean)
    keep_lanes(impact, valid)
    return System(mean, response, impact, shock_covariance, error_covariance, rules, registers)
