"""Matrix equations solved by doubling: each step covers twice the horizon of the last."""

import numpy as np

from textdsge.kernels.jit import subkernel
from textdsge.kernels.lanes import ALL_LANES, LaneArray, greater, where
from textdsge.kernels.matrices import (
    add_product,
    add_sandwich,
    identity,
    inner,
    product,
    scaled,
    solve,
    split_columns,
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
def solve_riccati(e: LaneArray, y: LaneArray, x: LaneArray, f: LaneArray) -> LaneArray:
    """The X for which f_t = X s_{t-1} is the one bounded solution of

        s_t = E s_{t-1} + Y f_{t+1},    f_t = X0 s_{t-1} + F f_{t+1};

    that is, X = X0 + F (I - X Y)^-1 X E. Arguments: E, Y, X0, F. Each step eliminates every other
    period. E and F both vanish only if the roots split at the unit circle and the rank condition
    holds; otherwise the lane is NaN.
    """
    x, y = scaled(x, 1.0), scaled(y, 1.0)
    forward, states = x.shape
    converged = 0
    for _ in range(MAX_DOUBLINGS):
        right = zeros(forward, states + forward)
        xe = product(x, e)
        for i in range(forward):
            for j in range(states):
                right[i, j] = xe[i, j]
            for j in range(forward):
                right[i, states + j] = f[i, j]
        u, z = split_columns(
            solve(add_product(identity(forward), scaled(x, -1.0), y), right), states
        )
        add_product(x, f, u)
        next_e = product(e, add_product(scaled(e, 1.0), y, u))
        add_product(y, e, product(y, z))
        e, f = next_e, product(f, z)
        size_e, size_f = inner(e, e), inner(f, f)
        converged = greater(1e-6, size_e + size_f) & greater(1e-25, size_e * size_f)
        if not greater(DIVERGED, size_e + size_f) & ~converged:
            break
    return keep_lanes(x, converged)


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
