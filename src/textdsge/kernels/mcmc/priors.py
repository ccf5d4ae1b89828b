"""The log prior density, from a table with one row a parameter. The families are Dynare's."""

import math
from enum import IntEnum

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import inlined, kernel

LOWER, UPPER, FORM, CONSTANT, LOCATION, A, B, WIDTH = range(8)


class Form(IntEnum):
    """With z = x - location, the log density is the row's constant plus:"""

    NORMAL = 0  # -b z^2, which is flat if b = 0
    BETA = 1  # a log z + b log(width - z)
    GAMMA = 2  # a log z - b z
    INVERSE_GAMMA_1 = 3  # a log z - b / z^2
    INVERSE_GAMMA_2 = 4  # a log z - b / z
    WEIBULL = 5  # a log z - (z / b)^(a + 1)


@kernel
def log_prior(table: Floats, theta: Floats) -> float:
    """-inf outside the bounds. As in Dynare, truncation does not rescale a density."""
    total = 0.0
    for i in range(len(table)):
        if not table[i, LOWER] <= theta[i] <= table[i, UPPER]:
            return -math.inf
        form, a, b = int(table[i, FORM]), table[i, A], table[i, B]
        z = theta[i] - table[i, LOCATION]
        total += table[i, CONSTANT]
        if a != 0:
            total += a * math.log(z)
        if b == 0:
            continue
        if form == Form.NORMAL:
            total -= b * z * z
        elif form == Form.BETA:
            total += b * math.log(table[i, WIDTH] - z)
        elif form == Form.GAMMA:
            total -= b * z
        elif form == Form.INVERSE_GAMMA_1:
            total -= b / (z * z)
        elif form == Form.INVERSE_GAMMA_2:
            total -= b / z
        else:
            total -= (z / b) ** (a + 1)
    # A density can be infinite or undefined at the very edge of its support.
    return total if math.isfinite(total) else -math.inf


@kernel
def add_prior_gradient(table: Floats, theta: Floats, gradient: Floats) -> None:
    """For each row of `theta`, in place."""
    for n in range(len(theta)):
        for i in range(len(table)):
            gradient[n, i] += _derivative(table[i], theta[n, i])


@inlined
def _derivative(row: Floats, x: float) -> float:
    """The derivative of one parameter's log prior density."""
    form, a, b, z = int(row[FORM]), row[A], row[B], x - row[LOCATION]
    slope = a / z if a != 0 else 0.0
    if b == 0:
        return slope
    if form == Form.NORMAL:
        return slope - 2 * b * z
    if form == Form.BETA:
        return slope - b / (row[WIDTH] - z)
    if form == Form.GAMMA:
        return slope - b
    if form == Form.INVERSE_GAMMA_1:
        return slope + 2 * b / z**3
    if form == Form.INVERSE_GAMMA_2:
        return slope + b / z**2
    return slope - (a + 1) / b * (z / b) ** a
