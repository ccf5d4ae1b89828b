"""Run a model's `Program` backwards: from derivatives in its registers to those in parameters."""

import math

import numpy as np

from textdsge.kernels.interpreter import gather, static_jacobian
from textdsge.kernels.jit import subkernel
from textdsge.kernels.lanes import WIDTH, LaneArray, broadcast, lane, with_lane
from textdsge.kernels.matrices import solve, transposed
from textdsge.kernels.program import Floats, Indices, Op, Program


@subkernel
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
def _reverse(instructions: Indices, registers: LaneArray, slopes: LaneArray) -> None:
    """Move the slope of each instruction's result on to its arguments."""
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
        slope, slopes[out] = slopes[out], broadcast(0.0)
        slopes[first] += slope * in_a
        slopes[second] += slope * in_b


@subkernel
def parameter_slopes(program: Program, registers: LaneArray, slopes: LaneArray) -> Floats:
    """The gradient (WIDTH, estimated) of a function with the given `slopes`, which are used up."""
    _reverse(program.equations, registers, slopes)
    if program.newton:
        # The steady state moves so as to keep the residuals at zero.
        jacobian = transposed(static_jacobian(program, registers))
        multipliers = solve(jacobian, gather(slopes, program.steady.reshape(-1, 1)))
        for i in range(len(program.residuals)):
            slopes[program.residuals[i]] -= multipliers[i, 0]
        _reverse(program.equations, registers, slopes)
        for i in range(len(program.steady)):
            slopes[program.steady[i]] = broadcast(0.0)
    _reverse(program.setup, registers, slopes)
    out = np.empty((WIDTH, len(program.estimated)))
    for w in range(WIDTH):
        for i in range(len(program.estimated)):
            out[w, i] = lane(slopes[program.estimated[i]], w)
    return out
