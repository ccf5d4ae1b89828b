"""Dense linear algebra on matrices of lanes. Failure shows as NaN or inf in the lane concerned."""

import numpy as np

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.lanes import (
    ALL_LANES,
    WIDTH,
    LaneArray,
    Lanes,
    absolute,
    broadcast,
    empty,
    greater,
    lane,
    log,
    sqrt,
    where,
    with_lane,
)

# Rows swap only for a pivot this much larger, which bounds the multipliers and saves most swaps.
PIVOT_THRESHOLD = 4.0


@subkernel
def zeros(rows: int, columns: int) -> LaneArray:
    out = empty((rows, columns))
    for i in range(rows):
        for j in range(columns):
            out[i, j] = broadcast(0.0)
    return out


@subkernel
def identity(size: int) -> LaneArray:
    out = zeros(size, size)
    for i in range(size):
        out[i, i] = broadcast(1.0)
    return out


@subkernel
def pack(stack: Floats) -> LaneArray:
    """Floats (WIDTH, n, m) as lanes (n, m)."""
    out = zeros(stack.shape[1], stack.shape[2])
    for i in range(out.shape[0]):
        for j in range(out.shape[1]):
            for w in range(WIDTH):
                out[i, j] = with_lane(out[i, j], stack[w, i, j], w)
    return out


@subkernel
def unpack(a: LaneArray) -> Floats:
    """Lanes (n, m) as floats (WIDTH, n, m)."""
    out = np.empty((WIDTH, a.shape[0], a.shape[1]))
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            for w in range(WIDTH):
                out[w, i, j] = lane(a[i, j], w)
    return out


@subkernel
def unpack_number(value: Lanes) -> Floats:
    out = np.empty(WIDTH)
    for w in range(WIDTH):
        out[w] = lane(value, w)
    return out


@subkernel
def transposed(a: LaneArray) -> LaneArray:
    out = empty((a.shape[1], a.shape[0]))
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            out[j, i] = a[i, j]
    return out


@subkernel
def scaled(a: LaneArray, factor: float) -> LaneArray:
    """factor * a, as new lanes; `a` may hold floats."""
    out = empty(a.shape)
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            out[i, j] = broadcast(a[i, j] * factor)
    return out


@subkernel
def add_to(target: LaneArray, a: LaneArray, factor: float) -> LaneArray:
    """target[:n, :m] += factor * a, for `a` of shape (n, m); returns target."""
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            target[i, j] += a[i, j] * factor
    return target


@subkernel
def copy_to(target: LaneArray, a: LaneArray) -> None:
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            target[i, j] = a[i, j]


@subkernel
def split_columns(a: LaneArray, at: int) -> tuple[LaneArray, LaneArray]:
    left, right = empty((a.shape[0], at)), empty((a.shape[0], a.shape[1] - at))
    for i in range(a.shape[0]):
        for j in range(at):
            left[i, j] = a[i, j]
        for j in range(right.shape[1]):
            right[i, j] = a[i, at + j]
    return left, right


@subkernel
def take_rows(a: LaneArray, rows: Indices) -> LaneArray:
    out = empty((len(rows), a.shape[1]))
    for i in range(len(rows)):
        for j in range(a.shape[1]):
            out[i, j] = a[rows[i], j]
    return out


@subkernel
def inner(a: LaneArray, b: LaneArray) -> Lanes:
    """The sum of the elementwise product."""
    total = broadcast(0.0)
    for i in range(a.shape[0]):
        row = broadcast(0.0)
        for j in range(a.shape[1]):
            row += a[i, j] * b[i, j]
        total += row
    return total


@subkernel
def multiply(c: LaneArray, a: LaneArray, b: LaneArray, add: bool, lower: bool) -> None:
    """Write a @ b to the top left of c, or add it there. `b` may hold floats. With `lower`, tiles
    above the diagonal are left out.

    Works on 4 x 3 tiles, whose twelve sums stay in registers. Edge tiles repeat their last row or
    column. Unsigned indices spare numba's test for negative ones.
    """
    rows, columns = a.shape[0], b.shape[1]
    for i in range(0, rows, 4):
        i0, i1 = np.uintp(i), np.uintp(min(i + 1, rows - 1))
        i2, i3 = np.uintp(min(i + 2, rows - 1)), np.uintp(min(i + 3, rows - 1))
        for j in range(0, min(i + 4, columns) if lower else columns, 3):
            j0, j1 = np.uintp(j), np.uintp(min(j + 1, columns - 1))
            j2 = np.uintp(min(j + 2, columns - 1))
            c00 = c01 = c02 = c10 = c11 = c12 = c20 = c21 = c22 = c30 = c31 = c32 = broadcast(0.0)
            if add:
                c00, c01, c02 = c[i0, j0], c[i0, j1], c[i0, j2]
                c10, c11, c12 = c[i1, j0], c[i1, j1], c[i1, j2]
                c20, c21, c22 = c[i2, j0], c[i2, j1], c[i2, j2]
                c30, c31, c32 = c[i3, j0], c[i3, j1], c[i3, j2]
            for k in range(np.uintp(a.shape[1])):
                a0, a1, a2, a3 = a[i0, k], a[i1, k], a[i2, k], a[i3, k]
                b0, b1, b2 = b[k, j0], b[k, j1], b[k, j2]
                c00, c01, c02 = c00 + a0 * b0, c01 + a0 * b1, c02 + a0 * b2
                c10, c11, c12 = c10 + a1 * b0, c11 + a1 * b1, c12 + a1 * b2
                c20, c21, c22 = c20 + a2 * b0, c21 + a2 * b1, c22 + a2 * b2
                c30, c31, c32 = c30 + a3 * b0, c31 + a3 * b1, c32 + a3 * b2
            c[i0, j0], c[i0, j1], c[i0, j2] = c00, c01, c02
            c[i1, j0], c[i1, j1], c[i1, j2] = c10, c11, c12
            c[i2, j0], c[i2, j1], c[i2, j2] = c20, c21, c22
            c[i3, j0], c[i3, j1], c[i3, j2] = c30, c31, c32


@subkernel
def add_product(c: LaneArray, a: LaneArray, b: LaneArray) -> LaneArray:
    """c += a @ b; returns c."""
    multiply(c, a, b, True, False)
    return c


@subkernel
def product(a: LaneArray, b: LaneArray) -> LaneArray:
    c = empty((a.shape[0], b.shape[1]))
    multiply(c, a, b, False, False)
    return c


@subkernel
def add_symmetric(c: LaneArray, a: LaneArray, b: LaneArray) -> LaneArray:
    """c += a @ b', where the sum is symmetric, so that half of it is enough; returns c."""
    multiply(c, a, b.T, True, True)
    for i in range(np.uintp(len(a))):
        for j in range(i):
            c[j, i] = c[i, j]
    return c


@subkernel
def add_sandwich(c: LaneArray, a: LaneArray, b: LaneArray) -> LaneArray:
    """c += a @ b @ a', for symmetric b and c; returns c."""
    return add_symmetric(c, product(a, b), a)


@subkernel
def factor(a: LaneArray, b: LaneArray) -> None:
    """Overwrite `a` by its LU factors, each lane with its own pivots; permute `b`'s rows alike."""
    size = np.uintp(a.shape[0])
    one = np.uintp(1)
    for k in range(size):
        for i in range(k + one, size):
            larger = greater(absolute(a[i, k]), PIVOT_THRESHOLD * absolute(a[k, k]))
            if larger:
                for m in (a, b):
                    for j in range(np.uintp(m.shape[1])):
                        upper, lower = m[k, j], m[i, j]
                        m[k, j], m[i, j] = where(larger, lower, upper), where(larger, upper, lower)
        reciprocal = 1.0 / a[k, k]
        for i in range(k + one, size):
            multiplier = a[i, k] * reciprocal
            a[i, k] = multiplier
            if greater(absolute(multiplier), 0.0):  # Jacobians are sparse
                for j in range(k + one, size):
                    a[i, j] -= multiplier * a[k, j]


@subkernel
def solve(a: LaneArray, b: LaneArray) -> LaneArray:
    """Overwrite `b` by a^-1 b and return it. `a` is left holding its LU factors."""
    factor(a, b)
    size, last = a.shape[0], b.shape[1] - 1
    for step in range(1, 2 * size):  # down through L, then up through U
        down = step < size
        i = np.uintp(step if down else 2 * size - 1 - step)
        start, stop = (np.uintp(0), i) if down else (i + np.uintp(1), np.uintp(size))
        scale = broadcast(1.0) if down else 1.0 / a[i, i]
        for j in range(0, last + 1, 6):
            j0, j1, j2 = np.uintp(j), np.uintp(min(j + 1, last)), np.uintp(min(j + 2, last))
            j3, j4 = np.uintp(min(j + 3, last)), np.uintp(min(j + 4, last))
            j5 = np.uintp(min(j + 5, last))
            x0, x1, x2, x3, x4, x5 = b[i, j0], b[i, j1], b[i, j2], b[i, j3], b[i, j4], b[i, j5]
            for k in range(start, stop):
                m = a[i, k]
                x0, x1, x2 = x0 - m * b[k, j0], x1 - m * b[k, j1], x2 - m * b[k, j2]
                x3, x4, x5 = x3 - m * b[k, j3], x4 - m * b[k, j4], x5 - m * b[k, j5]
            b[i, j0], b[i, j1], b[i, j2] = x0 * scale, x1 * scale, x2 * scale
            b[i, j3], b[i, j4], b[i, j5] = x3 * scale, x4 * scale, x5 * scale
    return b


@subkernel
def solve_sparse(a: LaneArray, b: LaneArray) -> LaneArray:
    """As `solve`, for a model's Jacobian, whose factors are mostly zeros."""
    factor(a, b)
    size, columns = len(a), np.uintp(b.shape[1])
    for step in range(1, 2 * size):
        down = step < size
        i = np.uintp(step if down else 2 * size - 1 - step)
        start, stop = (np.uintp(0), i) if down else (i + np.uintp(1), np.uintp(size))
        for k in range(start, stop):
            m = a[i, k]
            if greater(1e-300, absolute(m)) != ALL_LANES:
                for j in range(columns):
                    b[i, j] -= m * b[k, j]
        if not down:
            scale = 1.0 / a[i, i]
            for j in range(columns):
                b[i, j] *= scale
    return b


@subkernel
def singular_lanes(factors: LaneArray, tolerance: float) -> int:
    """Those in which a pivot of the LU `factors` is below `tolerance` times the largest."""
    largest = broadcast(0.0)
    for i in range(len(factors)):
        pivot = absolute(factors[i, i])
        largest = where(greater(pivot, largest), pivot, largest)
    singular = 0
    for i in range(len(factors)):
        singular |= greater(tolerance * largest + 1e-300, absolute(factors[i, i]))
    return singular


@subkernel
def choose_lanes(lanes: int, chosen: LaneArray, otherwise: LaneArray) -> LaneArray:
    out = empty(chosen.shape)
    for i in range(out.shape[0]):
        for j in range(out.shape[1]):
            out[i, j] = where(lanes, chosen[i, j], otherwise[i, j])
    return out


@subkernel
def solve_shortest(a: LaneArray, b: LaneArray) -> LaneArray:
    """a^-1 b or, in lanes where `a` is singular, the shortest least-squares solution."""
    factors, size = scaled(a, 1.0), len(a)
    solution = solve(factors, scaled(b, 1.0))
    singular = singular_lanes(factors, 1e-15)
    if not singular:
        return solution
    squares, ridge = product(a, transposed(a)), 1e-14 * inner(a, a)
    for i in range(size):
        squares[i, i] += ridge
    return choose_lanes(singular, product(transposed(a), solve(squares, scaled(b, 1.0))), solution)


@subkernel
def log_determinant(triangular: LaneArray) -> Lanes:
    """log |det|, from LU factors or a triangular matrix."""
    total, running = broadcast(0.0), broadcast(1.0)
    for i in range(triangular.shape[0]):
        running *= absolute(triangular[i, i])
        if i % 6 == 5:  # few logarithms, yet no overflow
            total, running = total + log(running), broadcast(1.0)
    return total + log(running)


@subkernel
def cholesky(a: LaneArray) -> LaneArray:
    """Lower-triangular L with L L' = a; dependent columns of a semi-definite `a` become zero."""
    size = a.shape[0]
    out = zeros(size, size)
    for j in range(size):
        reciprocal = broadcast(0.0)
        for i in range(j, size):
            remainder = a[i, j]
            for k in range(j):
                remainder -= out[i, k] * out[j, k]
            if i == j:
                reciprocal = where(greater(remainder, 1e-12 * a[j, j]), 1.0 / sqrt(remainder), 0.0)
            out[i, j] = remainder * reciprocal
    return out


@subkernel
def normals(rng: np.random.Generator, rows: int, columns: int) -> LaneArray:
    out = zeros(rows, columns)
    for i in range(rows):
        for j in range(columns):
            for w in range(WIDTH):
                out[i, j] = with_lane(out[i, j], rng.standard_normal(), w)
    return out
