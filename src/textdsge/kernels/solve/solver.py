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
from textdsge.kernels.linalg.lanes import LaneArray, absolute, greater, where
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_to,
    cholesky,
    identity,
    inner,
    product,
    scaled,
    singular_lanes,
    solve,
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
def _isolate_current(
    program: Program, registers: LaneArray, guess: LaneArray
) -> tuple[LaneArray, int]:
    """M in x_t = M [s_{t-1}; e_t; f_{t+1} - guess s_t], and the lanes where it is unreliable."""
    n, states, forward = len(program.steady), len(program.lagged), len(program.leading)
    shocks = len(program.shock_covariance)
    current, others = zeros(n, n), zeros(n, states + shocks + forward)
    for i in range(len(program.jacobian)):
        row, column = program.jacobian[i, 0], program.jacobian[i, 1] - n
        value = registers[program.jacobian[i, 2]]
        if column < 0:
            current[row, column + n] += value
        elif column < states:
            others[row, column] -= value
        elif column < states + forward:
            others[row, column + shocks] -= value
            for j in range(states):
                current[row, program.lagged[j]] += value * guess[column - states, j]
        else:
            others[row, column - forward] -= value
    solve(current, others)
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
    """Solve for `parameters` (WIDTH, estimated). s and f are the variables with lags and leads."""
    registers = run(program, parameters)
    states, forward = len(program.lagged), len(program.leading)
    guess = zeros(forward, states)
    reduced, singular = _isolate_current(program, registers, guess)
    if singular:
        # The equations do not pin down x_t given f_{t+1}. Measuring f_{t+1} from an arbitrary
        # function of s_t mends that and leaves the solution unchanged.
        for i in range(forward):
            for j in range(states):
                guess[i, j] = where(singular, np.sin(1.0 + (i * states + j) ** 2), 0.0)
        reduced, _ = _isolate_current(program, registers, guess)
    known, expected = split_columns(reduced, reduced.shape[1] - forward)

    past = split_columns(known, states)[0]
    y = take_rows(expected, program.lagged)
    x = solve_riccati(
        scaled(take_rows(past, program.lagged), 1.0 / program.root_limit),
        y,
        add_to(take_rows(past, program.leading), guess, -1.0),
        scaled(take_rows(expected, program.leading), program.root_limit),
        np.bool_(False),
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
        bound = solve_lyapunov(take_rows(expected, program.leading), identity(forward))
        valid &= greater(np.inf, inner(bound, bound))
    mean = gather(registers, program.mean)
    keep_lanes(impact, valid)
    return System(mean, response, impact, shock_covariance, error_covariance, rules, registers)
