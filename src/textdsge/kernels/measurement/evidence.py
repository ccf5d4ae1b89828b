"""What series that load only on shocks say about those shocks, whatever their number.

With r_t = L g_t + v_t and v_t ~ N(0, S), the log density of r_t given the shocks g_t is a constant
plus b_t' g_t - g_t' O g_t / 2, where b_t = L' S^-1 r_t and O = L' S^-1 L. Given r_t alone, g_t is
normal with covariance V = (Q^-1 + O)^-1 and mean V b_t. The joint likelihood is the density of r_t
times an ordinary filter of the core observables with those moments. This is the collapse of
Jungbacker and Koopman (2015), for the case in which no state has to be added.
"""

from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.lanes import LaneArray, Lanes, broadcast, empty, greater, sqrt, where
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_sandwich,
    copy_to,
    identity,
    inner,
    log_determinant,
    scaled,
    solve,
    zeros,
)


class Evidence(NamedTuple):
    """Periods in which the same series are usable share a pattern, and so a matrix O."""

    pattern: Indices  # (periods,)
    precision: LaneArray  # O, (patterns, shocks, shocks)
    score: LaneArray  # b, (periods, shocks)
    constant: Lanes  # summed over periods
    standardised: bool | np.bool_  # g_t is e_t over its standard deviation, rather than e_t
    # Empty, or else what takes the place of the shocks: indices into [variables; shocks].
    targets: Indices


class ShockMoments(NamedTuple):
    """The distribution of g_t given the non-core series alone."""

    scale: LaneArray  # e_t = scale * g_t, (1, shocks)
    unconditional: LaneArray  # Q
    covariance: LaneArray  # V, (patterns, shocks, shocks)
    mean: LaneArray  # (periods, shocks)
    log_density: Lanes  # of the non-core series
    volatility: Floats  # that of each pattern, as in `Sample`; empty if it never changes


@subkernel
def no_evidence(periods: int, shocks: int) -> Evidence:
    precision = zeros(shocks, shocks).reshape(1, shocks, shocks)
    pattern, targets = np.zeros(periods, np.int64), np.zeros(0, np.int64)
    score = zeros(periods, shocks)
    return Evidence(pattern, precision, score, broadcast(0.0), np.bool_(False), targets)


@subkernel
def split_patterns(
    evidence: Evidence, regime: Indices, volatility: Floats
) -> tuple[Evidence, Floats]:
    """The evidence with patterns that also tell the regimes apart, and each one's volatility."""
    if not len(regime):
        return evidence, volatility
    (periods, shocks), count = evidence.score.shape, 0
    pattern, first = np.empty(periods, np.int64), np.empty(periods, np.int64)
    for t in range(periods):
        pattern[t] = count
        for p in range(count):
            if regime[first[p]] == regime[t] and evidence.pattern[first[p]] == evidence.pattern[t]:
                pattern[t] = p
        if pattern[t] == count:
            first[count], count = t, count + 1
    precision, own = empty((count, shocks, shocks)), np.empty((count, shocks, 2))
    for p in range(count):
        copy_to(precision[p], evidence.precision[evidence.pattern[first[p]]])
        for i in range(shocks):
            for j in range(2):
                own[p, i, j] = volatility[regime[first[p]], i, j]
    _, _, score, constant, standardised, targets = evidence
    return Evidence(pattern, precision, score, constant, standardised, targets), own


@subkernel
def volatility_factors(volatility: Floats, p: int, shock_covariance: LaneArray) -> LaneArray:
    """The diagonal matrix by which pattern p multiplies the shocks that have a variance."""
    factors = identity(len(shock_covariance))
    for i in range(len(factors) if len(volatility) else 0):
        variance = shock_covariance[i, i]
        fixed = where(greater(variance, 0.0), volatility[p, i, 1] / sqrt(variance), 0.0)
        factors[i, i] = volatility[p, i, 0] + fixed
    return factors


@subkernel
def condition_shocks(
    evidence: Evidence, shock_covariance: LaneArray, volatility: Floats
) -> ShockMoments:
    periods, shocks = evidence.score.shape
    scale, q = empty((1, shocks)), empty((shocks, shocks))
    for i in range(shocks):
        variance = shock_covariance[i, i]
        scale[0, i] = where(greater(variance, 0.0) * evidence.standardised, sqrt(variance), 1.0)
    for i in range(shocks):
        for j in range(shocks):
            q[i, j] = shock_covariance[i, j] / (scale[0, i] * scale[0, j])

    covariance = empty(evidence.precision.shape)
    log_determinants = empty((len(covariance),))
    for p in range(len(covariance)):
        own = scaled(q, 1.0)
        if len(volatility):
            multiplier = volatility_factors(volatility, p, shock_covariance)
            own = add_sandwich(zeros(shocks, shocks), multiplier, q)
            for i in range(shocks):
                own[i, i] += where(greater(q[i, i], 0.0), 0.0, volatility[p, i, 1] ** 2)
        factors = add_product(identity(shocks), own, evidence.precision[p])
        copy_to(covariance[p], solve(factors, own))
        log_determinants[p] = log_determinant(factors)

    mean = zeros(periods, shocks)
    total = broadcast(0.0)
    start = 0
    for t in range(periods):
        p = evidence.pattern[t]
        total -= log_determinants[p]
        if t == periods - 1 or evidence.pattern[t + 1] != p:
            add_product(mean[start : t + 1], evidence.score[start : t + 1], covariance[p])
            start = t + 1
    total += inner(mean, evidence.score)
    return ShockMoments(scale, q, covariance, mean, evidence.constant + 0.5 * total, volatility)
