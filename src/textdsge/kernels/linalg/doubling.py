"""Matrix equations solved by doubling: each step covers twice the horizon of the last.

The Riccati step is the structure-preserving doubling of Chu, Fan, Lin and Wang (2004), which Huber,
Meyer-Gohde and Saecker (2023) apply to DSGE models. The linear ones are Smith's (1968).
"""

import numpy as np

from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.lanes import ALL_LANES, LaneArray, broadcast, empty, greater, where
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_sandwich,
    add_symmetric,
    add_to,
    identity,
    inner,
    multiply,
    product,
    scaled,
    solve,
    split_columns,
    transposed,
    zeros,
)

# Roots within about 1e-6 of the unit circle count as on it, as in Dynare.
MAX_DOUBLINGS = 24
DIVERGED = 1e60


@subkernel
def keep_lanes(a: LaneArray, lanes: int) -> LaneArray:
    """Fill the other lanes of `a` with NaN."""
    if lanes != ALL_LANES:
        for i in range(a.shape[0]):
            for j in range(a.shape[1]):
                a[i, j] = where(lanes, a[i, j], np.nan)
    return a


@subkernel
def _add_and_replace(a: LaneArray, b: LaneArray, new: LaneArray, at_a: int, at_b: int) -> None:
    """Add the columns of `new` from `at_a` on to a; copy those from `at_b` on to b."""
    for i in range(len(a)):
        for j in range(a.shape[1]):
            a[i, j] += new[i, np.uintp(at_a + j)]
        for j in range(b.shape[1]):
            b[i, j] = new[i, np.uintp(at_b + j)]


@subkernel
def solve_riccati(e: LaneArray, y: LaneArray, x: LaneArray, f: LaneArray) -> LaneArray:
    """The X for which f_t = X s_{t-1} is the one bounded solution of

        s_t = E s_{t-1} + Y f_{t+1},    f_t = X0 s_{t-1} + F f_{t+1};

    that is, X = X0 + F (I - X Y)^-1 X E. Arguments: E, Y, X0, F. Each step eliminates every other
    period. E and F both vanish only if the roots split at the unit circle and the rank condition
    holds; otherwise the lane is NaN.
    """
    e, y, x, f = scaled(e, 1.0), scaled(y, 1.0), scaled(x, 1.0), scaled(f, 1.0)
    forward, states = x.shape
    # Most of a likelihood's time goes here, so the steps work in place.
    w, right = empty((forward, forward)), empty((forward, states + forward))
    middle, out = empty((states, states + forward)), empty((max(states, forward), states + forward))
    converged = 0
    for _ in range(MAX_DOUBLINGS):
        size_e, size_f = inner(e, e), inner(f, f)
        # This step leaves an error in X of the order of the product below.
        converged = greater(1e-4, size_e + size_f) & greater(1e-12, size_e * size_f)
        multiply(w, x, y, False, False)
        multiply(right, x, e, False, False)
        for i in range(forward):
            for j in range(forward):
                w[i, j], right[i, states + j] = (1.0 if i == j else 0.0) - w[i, j], f[i, j]
        solve(w, right)  # [U, Z] = (I - X Y)^-1 [X E, F]
        multiply(out, f, right, False, False)
        _add_and_replace(x, f, out, 0, states)  # X += F U and F = F Z
        if not greater(DIVERGED, size_e + size_f) & ~converged:
            break
        multiply(middle, y, right, False, False)
        multiply(out, e, add_to(middle, e, 1.0), False, False)
        _add_and_replace(y, e, out, states, 0)  # Y += E Y Z and E = E (E + Y U)
    return keep_lanes(x, converged)


@subkernel
def solve_filter_riccati(x: LaneArray, g: LaneArray, f: LaneArray) -> LaneArray:
    """X = X0 + F (I + X G)^-1 X F' for symmetric X0 and G: the same steps, in their symmetric form.

    Roots may lie on the unit circle, so the steps end when X stops moving. The caller must check X.
    """
    x, g, size, before = scaled(x, 1.0), scaled(g, 1.0), len(x), broadcast(np.inf)
    right = empty((size, 2 * size))
    for _ in range(MAX_DOUBLINGS):
        for i in range(size):
            for j in range(size):
                right[i, j], right[i, size + j] = x[i, j], f[i, j]
        solve(add_product(identity(size), x, g), right)
        left, later = split_columns(product(f, right), size)
        step = add_symmetric(zeros(size, size), left, f)
        moved, total, rest = inner(step, step), inner(add_to(x, step, 1.0), x), inner(later, later)
        # Each move is about the cube of the last over the square of the one before it.
        is_near = greater(1e-24 * total * before * before, moved * moved * moved)
        converged = is_near & greater(1e-9, rest) | greater(1e-22 * total + 1e-300, moved)
        if not greater(DIVERGED, rest) & ~converged:
            break
        add_symmetric(g, product(transposed(f), g), transposed(split_columns(right, size)[1]))
        f, before = later, moved
    return x


@subkernel
def solve_lyapunov(a: LaneArray, q: LaneArray) -> LaneArray:
    """P = A P A' + Q; NaN unless A is stable."""
    p = scaled(q, 1.0)
    converged = 0
    for _ in range(MAX_DOUBLINGS):
        add_sandwich(p, a, p)
        a = product(a, a)
        size = inner(a, a)
        converged = greater(1e-14, size)
        if not greater(DIVERGED, size) & ~converged:
            break
    return keep_lanes(p, converged)


@subkernel
def sum_series(a: LaneArray, q: LaneArray) -> LaneArray:
    """The sum of A^t Q A'^t, which ends even if A has unit roots, provided that Q omits them."""
    total = scaled(q, 1.0)
    for _ in range(MAX_DOUBLINGS):
        step = add_sandwich(zeros(len(a), len(a)), a, total)
        add_to(total, step, 1.0)
        a = product(a, a)
        if not greater(inner(step, step), 1e-20 * inner(total, total)) & greater(
            inner(a, a), 1e-14
        ):
            break
    return total


@subkernel
def solve_stein(a: LaneArray, q: LaneArray, b: LaneArray) -> LaneArray:
    """X = A X B + Q, for stable A and B."""
    x = scaled(q, 1.0)
    for _ in range(MAX_DOUBLINGS):
        add_product(x, product(a, x), b)
        a, b = product(a, a), product(b, b)
        size = inner(a, a) * inner(b, b)
        if not greater(DIVERGED, size) & greater(size, 1e-18):
            break
    return x


@subkernel
def sum_powers(a: LaneArray, q: LaneArray, terms: int) -> tuple[LaneArray, LaneArray]:
    """The sum of A^t Q A'^t over t < terms, and A^terms, for terms >= 1."""
    total, power = scaled(q, 1.0), a
    digits = 0
    while terms >> digits > 1:
        digits += 1
    for digit in range(digits - 1, -1, -1):
        add_sandwich(total, power, total)
        power = product(power, power)
        if terms >> digit & 1:
            add_sandwich(total, power, q)
            power = product(power, a)
    return total, power
