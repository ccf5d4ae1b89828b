"""For tempering: series that load on factors which are only correlated with the shocks.

The series load on h_t = c g_t + sqrt(1 - c^2) u_t, with u_t standard normal and unrelated to the
model. Correlation c = 1 gives the model itself; at c = 0 the series have factors of their own.
"""

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.lanes import WIDTH, LaneArray, Lanes, broadcast, empty, sqrt, with_lane
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_to,
    cholesky,
    copy_to,
    identity,
    inner,
    log_determinant,
    normals,
    product,
    solve,
    transposed,
    zeros,
)
from textdsge.kernels.measurement.evidence import Evidence


@subkernel
def is_tempered(correlation: Floats) -> bool:
    return correlation.min() < 1.0


@subkernel
def _in_lanes(correlation: Floats) -> Lanes:
    out = broadcast(0.0)
    for w in range(WIDTH):
        out = with_lane(out, correlation[w], w)
    return out


@subkernel
def _times(a: LaneArray, factor: Lanes) -> LaneArray:
    out = empty(a.shape)
    for i in range(a.shape[0]):
        for j in range(a.shape[1]):
            out[i, j] = a[i, j] * factor
    return out


@subkernel
def _shrinkage(precision: LaneArray, c: Lanes) -> tuple[LaneArray, Lanes]:
    """(I + (1 - c^2) O)^-1, and minus its log determinant."""
    factors = add_to(identity(len(precision)), _times(precision, 1.0 - c * c), 1.0)
    inverse = solve(factors, identity(len(precision)))
    return inverse, log_determinant(factors)


@subkernel
def temper_evidence(evidence: Evidence, correlation: Floats) -> Evidence:
    """From evidence about h_t, that about g_t."""
    pattern, (periods, k), c = evidence.pattern, evidence.score.shape, _in_lanes(correlation)
    precision = zeros(len(evidence.precision) * k, k).reshape(-1, k, k)
    score, constant, start = zeros(periods, k), evidence.constant, 0
    for t in range(periods):
        if t == periods - 1 or pattern[t + 1] != pattern[t]:
            own, run = evidence.precision[pattern[t]], evidence.score[start : t + 1]
            inverse, log_det = _shrinkage(own, c)
            shrunk = product(run, inverse)
            constant += 0.5 * ((1.0 - c * c) * inner(shrunk, run) - len(run) * log_det)
            copy_to(score[start:], _times(shrunk, c))
            copy_to(precision[pattern[t]], _times(product(inverse, own), c * c))
            start = t + 1
    return Evidence(pattern, precision, score, constant, evidence.standardised, evidence.targets)


@subkernel
def draw_factors(
    evidence: Evidence, correlation: Floats, shocks: LaneArray, rng: np.random.Generator
) -> LaneArray:
    """h_t given g_t and the series, whose `evidence` is about h_t."""
    pattern, (periods, k), c = evidence.pattern, shocks.shape, _in_lanes(correlation)
    pull = add_to(_times(evidence.score, 1.0 - c * c), _times(shocks, c), 1.0)
    noise = _times(normals(rng, periods, k), sqrt(1.0 - c * c))
    out, start = zeros(periods, k), 0
    for t in range(periods):
        if t == periods - 1 or pattern[t + 1] != pattern[t]:
            inverse, _ = _shrinkage(evidence.precision[pattern[t]], c)
            add_product(out[start:], pull[start : t + 1], inverse)
            add_product(out[start:], noise[start : t + 1], transposed(cholesky(inverse)))
            start = t + 1
    return out
