"""Normal draws from a banded precision matrix (Chan and Jeliazkov 2009).

Each row has a width of its own, so gaps in the data and a border of constant coefficients cost
only the entries that they add. Every function works on the rows and columns `low` to `high`.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.jit import kernel


class Band(NamedTuple):
    """A lower triangle: entry (i, j) is `entries[offsets[i] + j]`, for j from `first[i]` to i."""

    entries: Floats
    # Unsigned, here and in the loops, which spares each index a test for counting from the end.
    offsets: NDArray[np.uint64]
    first: NDArray[np.uint64]


def empty_band(first: Indices) -> Band:
    widths = np.arange(len(first)) - first + 1
    offsets = widths.cumsum() - widths - first
    return Band(np.zeros(widths.sum()), offsets.astype(np.uint64), first.astype(np.uint64))


@kernel
def factor(band: Band, low: int, high: int) -> None:
    """Overwrite with the Cholesky factor L, its diagonal inverted."""
    entries, offsets, first = band
    for i in range(np.uint64(low), np.uint64(high)):
        begin, row = max(first[i], np.uint64(low)), offsets[i]
        squares = 0.0
        for j in range(begin, i):
            total, other = entries[row + j], offsets[j]
            for k in range(max(begin, first[j]), j):
                total -= entries[row + k] * entries[other + k]
            total *= entries[other + j]
            entries[row + j] = total
            squares += total * total
        entries[row + i] = 1 / math.sqrt(entries[row + i] - squares)


@kernel
def solve_lower(band: Band, low: int, high: int, x: Floats) -> None:
    """Overwrite x with inv(L) x."""
    entries, offsets, first = band
    for i in range(np.uint64(low), np.uint64(high)):
        total, row = x[i], offsets[i]
        for j in range(max(first[i], np.uint64(low)), i):
            total -= entries[row + j] * x[j]
        x[i] = total * entries[row + i]


@kernel
def solve_upper(band: Band, low: int, high: int, x: Floats) -> None:
    """Overwrite x with inv(L') x. If x is standard normal, the result has precision L L'."""
    entries, offsets, first = band
    for signed in range(high - 1, low - 1, -1):
        i, row = np.uint64(signed), offsets[signed]
        x[i] = solved = x[i] * entries[row + i]
        for j in range(max(first[i], np.uint64(low)), i):
            x[j] -= entries[row + j] * solved
