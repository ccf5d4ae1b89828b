"""Run a model's `Program`: its steady state, and its residuals and Jacobian there."""

import math

import numpy as np

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.jit import inlined, kernel, subkernel
from textdsge.kernels.linalg.lanes import (
    ALL_LANES,
    WIDTH,
    LaneArray,
    absolute,
    broadcast,
    empty,
    greater,
    lane,
    sqrt,
    where,
    with_lane,
)
from textdsge.kernels.linalg.matrices import inner, solve_shortest, zeros
from textdsge.kernels.solve.program import Op, Program

MAX_NEWTON_STEPS = 100
MAX_HALVINGS = 30


@inlined
def _transcendental(op: int, a: float, b: float) -> float:
    if op == Op.POWER:
        return a**b
    if op == Op.EXP:
        return math.exp(a)
    if op == Op.LOG:
        return np.log(a)
    if op == Op.ERF:
        return math.erf(a)
    if op == Op.SIN:
        return math.sin(a)
    if op == Op.COS:
        return math.cos(a)
    return math.atan(a)


@subkernel
def _execute(instructions: Indices, registers: LaneArray) -> None:
    for i in range(len(instructions)):
        op = instructions[i, 0]
        a, b = registers[instructions[i, 2]], registers[instructions[i, 3]]
        if op == Op.MULTIPLY:
            a = a * b
        elif op == Op.ADD:
            a = a + b
        elif op == Op.SUBTRACT:
            a = a - b
        elif op == Op.DIVIDE:
            a = a / b
        elif op == Op.SQRT:
            a = sqrt(a)
        elif op == Op.LESS:
            a = where(greater(b, a), 1.0, 0.0)
        elif op != Op.COPY:
            for w in range(WIDTH):
                a = with_lane(a, _transcendental(op, lane(a, w), lane(b, w)), w)
        registers[instructions[i, 1]] = a


@subkernel
def gather(registers: LaneArray, indices: Indices) -> LaneArray:
    """The matrix whose entries are in the given registers."""
    out = empty(indices.shape)
    for i in range(indices.shape[0]):
        for j in range(indices.shape[1]):
            out[i, j] = registers[indices[i, j]]
    return out


@subkernel
def static_jacobian(program: Program, registers: LaneArray) -> LaneArray:
    entries = program.static_jacobian
    out = zeros(len(program.steady), len(program.steady))
    for i in range(len(entries)):
        out[entries[i, 0], entries[i, 1]] = registers[entries[i, 2]]
    return out


@subkernel
def _find_steady_state(program: Program, registers: LaneArray) -> None:
    """Newton's method, halving each lane's step until its residuals fall."""
    residual_registers, steady = program.residuals.reshape(-1, 1), program.steady
    finished = 0
    for _ in range(MAX_NEWTON_STEPS):
        residuals = gather(registers, residual_registers)
        error = inner(residuals, residuals)
        finished |= ALL_LANES ^ greater(error, 1e-30)
        if finished == ALL_LANES:
            return
        start = gather(registers, steady.reshape(-1, 1))
        step = solve_shortest(static_jacobian(program, registers), residuals)
        length = broadcast(1.0)
        for halving in range(MAX_HALVINGS + 1):
            for i in range(len(steady)):
                moved = start[i, 0] - length * step[i, 0]
                registers[steady[i]] = where(finished, start[i, 0], moved)
            _execute(program.equations, registers)
            residuals = gather(registers, residual_registers)
            worse = ALL_LANES ^ (finished | greater(error, inner(residuals, residuals)))
            if not worse:
                break
            length = where(worse, 0.5 * length, length)
            # A lane at the limit of rounding, or one that cannot improve, stays where it is.
            finished |= worse if halving == MAX_HALVINGS - 1 else worse & greater(1e-22, error)


@subkernel
def run(program: Program, parameters: Floats) -> LaneArray:
    """The registers at the steady state, for `parameters` (WIDTH, estimated)."""
    registers = empty(program.registers.shape)
    for i in range(len(registers)):
        registers[i] = broadcast(program.registers[i])
    for i in range(len(program.estimated)):
        at = program.estimated[i]
        for w in range(WIDTH):
            registers[at] = with_lane(registers[at], parameters[w, i], w)
    _execute(program.setup, registers)
    _execute(program.equations, registers)
    if program.newton:
        _find_steady_state(program, registers)
    return registers


@subkernel
def at_steady_state(program: Program, registers: LaneArray) -> int:
    """The lanes whose residuals vanish, by the tolerance that Dynare uses."""
    found = ALL_LANES
    for i in range(len(program.residuals)):
        found &= greater(1e-5, absolute(registers[program.residuals[i]]))
    return found


@kernel
def evaluate(program: Program) -> Floats:
    """The registers at the steady state, for the parameter values that `program` holds."""
    parameters = np.empty((WIDTH, len(program.estimated)))
    for w in range(WIDTH):
        for i in range(len(program.estimated)):
            parameters[w, i] = program.registers[program.estimated[i]]
    registers = run(program, parameters)
    out = np.empty(len(registers))
    for i in range(len(registers)):
        out[i] = lane(registers[i], 0)
    return out
