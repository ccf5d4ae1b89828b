"""A model as data: straight-line arithmetic on numbered registers.

One compiled interpreter runs every model, so a new model needs no compilation and no part of a
model file ever becomes code.
"""

from enum import IntEnum
from typing import NamedTuple

from textdsge.kernels.arrays import Floats, Indices

# With unit roots allowed, doubling can tell them from explosive roots at this distance.
ROOT_LIMIT = 1 + 5e-6


class Op(IntEnum):
    """An instruction (op, out, a, b) sets register `out` to op(a, b). Unary ones ignore b."""

    ADD = 0
    SUBTRACT = 1
    MULTIPLY = 2
    DIVIDE = 3
    COPY = 4
    POWER = 5
    EXP = 6
    LOG = 7
    SQRT = 8
    LESS = 9  # 1 if a < b, else 0
    ERF = 10
    SIN = 11
    COS = 12
    ATAN = 13


class Program(NamedTuple):
    """n equations f(x_t, x_{t-1}[lagged], x_{t+1}[leading], e_t) = 0 in n variables.

    `setup` runs first and fills the `steady` and covariance registers. `equations` then fills the
    residual and Jacobian registers at that point. If `newton` is set, the `steady` registers hold
    only a guess: the solver overwrites them and reruns `equations` until the residuals vanish.
    """

    registers: Floats  # starting contents: constants and the file's parameter values
    estimated: Indices  # the register of each estimated parameter
    setup: Indices  # (instructions, 4)
    equations: Indices  # (instructions, 4)
    newton: bool
    steady: Indices  # (n,) one register each, shared with nothing else
    residuals: Indices  # (n,) registers
    jacobian: Indices  # (entries, 3): row, column, register. Columns follow f's arguments
    lagged: Indices  # (states,) variables that appear with a lag
    leading: Indices  # variables that appear with a lead
    observed: Indices  # (observables,) variables
    shock_covariance: Indices  # (shocks, shocks) registers
    error_covariance: Indices  # (observables, observables) registers
    static_jacobian: Indices  # (entries, 3): row, variable, register; empty unless `newton`
    mean: Indices  # (2, observables) registers: the observables' constants, and their trends
    root_limit: float = 1.0  # roots of a smaller modulus are stable; 1, or ROOT_LIMIT
