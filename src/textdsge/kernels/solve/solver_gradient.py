"""From derivatives in a model's solution to those in its Jacobian, steady state and covariances.

The rules x_t = G [s_{t-1}; e_t] solve f_x G + f_f X G_s + [f_s, f_e] = 0, where G_s holds the rows
of the states and f_t = X s_{t-1} those with leads. One transposed solve of that equation's
linearisation serves every parameter.
"""

from typing import NamedTuple

from textdsge.kernels.arrays import Indices
from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.doubling import solve_stein
from textdsge.kernels.linalg.lanes import LaneArray, broadcast
from textdsge.kernels.linalg.matrices import (
    add_product,
    product,
    scaled,
    solve_sparse,
    split_columns,
    take_rows,
    transposed,
    zeros,
)
from textdsge.kernels.measurement.collapse import Collapsed
from textdsge.kernels.solve.program import Program
from textdsge.kernels.solve.solver import System


class SystemGradient(NamedTuple):
    """A function's derivatives in the matrices of a `System`."""

    mean: LaneArray
    response: LaneArray
    impact: LaneArray
    shock_covariance: LaneArray
    error_covariance: LaneArray


@subkernel
def _add_rule_gradient(
    program: Program, collapsed: Collapsed, adjoints: SystemGradient, out: LaneArray
) -> None:
    """Add the gradient in G to the first columns of `out`."""
    observables, count, states = len(program.observed), len(collapsed.weights), len(program.lagged)
    for j in range(states + adjoints.impact.shape[1]):
        matrix, column = (adjoints.response, j) if j < states else (adjoints.impact, j - states)
        for i in range(observables):
            out[program.observed[i], j] += matrix[i, column]
        for i in range(states):
            out[program.lagged[i], j] += matrix[observables + count + i, column]
        for k in range(len(collapsed.targets)):
            for i in range(count if collapsed.targets[k] < len(out) else 0):
                adjoint = matrix[observables + i, column]
                out[collapsed.targets[k], j] += collapsed.weights[i, k] * adjoint


@subkernel
def _multipliers(
    program: Program, system: System, collapsed: Collapsed, x: LaneArray, adjoints: SystemGradient
) -> LaneArray:
    """Minus the function's derivatives in a disturbance to the equation above."""
    (n, width), (forward, states) = system.rules.shape, x.shape
    current, leads = zeros(n, n), zeros(forward, n)  # transposed
    for i in range(len(program.jacobian)):
        row, column = program.jacobian[i, 0], program.jacobian[i, 1]
        value, lead = system.registers[program.jacobian[i, 2]], column - n - states
        if column < n:
            current[column, row] += value
        elif 0 <= lead < forward:
            leads[lead, row] += value
            for j in range(states):
                current[program.lagged[j], row] += value * x[lead, j]

    right = zeros(n, width + forward)
    _add_rule_gradient(program, collapsed, adjoints, right)
    for i in range(forward):
        right[program.leading[i], width + i] = broadcast(-1.0)
    direct, feedback = split_columns(solve_sparse(current, right), width)

    next_states = transposed(take_rows(system.rules, program.lagged))
    through_x = solve_stein(
        product(leads, feedback), product(product(leads, direct), next_states), next_states[:states]
    )
    return add_product(direct, feedback, through_x)


@subkernel
def _scatter(out: LaneArray, registers: Indices, adjoints: LaneArray) -> None:
    for i in range(registers.shape[0]):
        for j in range(registers.shape[1]):
            out[registers[i, j]] += adjoints[i, j]


@subkernel
def register_gradient(
    program: Program, system: System, collapsed: Collapsed, adjoints: SystemGradient
) -> LaneArray:
    """The same derivatives, one for each register."""
    (n, width), states, forward = system.rules.shape, len(program.lagged), len(program.leading)
    x = split_columns(take_rows(system.rules, program.leading), states)[0]
    expected = product(x, take_rows(system.rules, program.lagged))
    multipliers = scaled(_multipliers(program, system, collapsed, x, adjoints), -1.0)
    out = zeros(1, len(system.registers))[0]
    for i in range(len(program.jacobian)):
        row, column, register = program.jacobian[i]
        lead = column - n - states
        if column < n or 0 <= lead < forward:
            rules, at = (system.rules, column) if column < n else (expected, lead)
            for j in range(width):
                out[register] += multipliers[row, j] * rules[at, j]
        else:
            out[register] += multipliers[row, column - n - (forward if lead >= 0 else 0)]
    _scatter(out, program.mean, adjoints.mean)
    _scatter(out, program.shock_covariance, adjoints.shock_covariance)
    _scatter(out, program.error_covariance, adjoints.error_covariance)
    return out
