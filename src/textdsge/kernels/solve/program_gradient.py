"""Run a model's `Program` backwards: from derivatives in its registers to those in parameters.

This is reverse-mode differentiation (Griewank and Walther 2008, chapter 3). A register's adjoint is
the derivative of the final result in that register.
"""

import math

import numpy as np

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.jit import inlined, subkernel
from textdsge.kernels.linalg.lanes import WIDTH, LaneArray, broadcast, lane, with_lane
from textdsge.kernels.linalg.matrices import solve_shortest, transposed
from textdsge.kernels.solve.interpreter import gather, static_jacobian
from textdsge.kernels.solve.program import Op, Program


@inlined
def _derivatives(op: int, a: float, b: float, value: float) -> tuple[float, float]:
    """Of value = op(a, b) in a and in b."""
    if op == Op.POWER:
        if a == 0.0:
            return (1.0 if b == 1.0 else 0.0), 0.0
        return b * value / a, value * np.log(abs(a))
    if op == Op.SQRT:
        return (0.5 / value if value else 0.0), 0.0
    if op == Op.ERF:
        return 2.0 / math.sqrt(math.pi) * math.exp(-a * a), 0.0
    if op == Op.SIN:
        return math.cos(a), 0.0
    if op == Op.COS:
        return -math.sin(a), 0.0
    return 1.0 / (1.0 + a * a), 0.0


@subkernel
def _reverse(instructions: Indices, registers: LaneArray, adjoints: LaneArray) -> None:
    """Move the adjoint of each instruction's result on to its arguments."""
    for i in range(len(instructions) - 1, -1, -1):
        op, out = instructions[i, 0], instructions[i, 1]
        first, second = instructions[i, 2], instructions[i, 3]
        a, b, value = registers[first], registers[second], registers[out]
        in_a, in_b = broadcast(1.0), broadcast(0.0)
        if op == Op.MULTIPLY:
            in_a, in_b = b, a
        elif op == Op.ADD:
            in_b = broadcast(1.0)
        elif op == Op.SUBTRACT:
            in_b = broadcast(-1.0)
        elif op == Op.DIVIDE:
            in_a = 1.0 / b
            in_b = 0.0 - value * in_a
        elif op == Op.EXP:
            in_a = value
        elif op == Op.LOG:
            in_a = 1.0 / a
        elif op == Op.LESS:
            in_a = broadcast(0.0)
        elif op != Op.COPY:
            for w in range(WIDTH):
                x, y = _derivatives(op, lane(a, w), lane(b, w), lane(value, w))
                in_a, in_b = with_lane(in_a, x, w), with_lane(in_b, y, w)
        adjoint, adjoints[out] = adjoints[out], broadcast(0.0)
        adjoints[first] += adjoint * in_a
        adjoints[second] += adjoint * in_b


@subkernel
def parameter_gradient(program: Program, registers: LaneArray, adjoints: LaneArray) -> Floats:
    """The gradient (WIDTH, estimated) of a function with these `adjoints`, which are used up."""
    _reverse(program.equations, registers, adjoints)
    if program.newton:
        # The steady state moves so as to keep the residuals at zero.
        jacobian = transposed(static_jacobian(program, registers))
        multipliers = solve_shortest(jacobian, gather(adjoints, program.steady.reshape(-1, 1)))
        for i in range(len(program.residuals)):
            adjoints[program.residuals[i]] -= multipliers[i, 0]
        _reverse(program.equations, registers, adjoints)
        for i in range(len(program.steady)):
            adjoints[program.steady[i]] = broadcast(0.0)
    _reverse(program.setup, registers, adjoints)
    out = np.empty((WIDTH, len(program.estimated)))
    for w in range(WIDTH):
        for i in range(len(program.estimated)):
            out[w, i] = lane(adjoints[program.estimated[i]], w)
    return out
