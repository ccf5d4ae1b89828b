"""The non-core measurement block: series that follow their own lag and load on the shocks."""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.evidence import Evidence
from textdsge.kernels.jit import subkernel
from textdsge.kernels.lanes import WIDTH, LaneArray, Lanes, broadcast, empty, log
from textdsge.kernels.matrices import pack, product, transposed, unpack, zeros
from textdsge.kernels.program import Flag, Floats, Indices
from textdsge.kernels.spike_slab import (
    FREE,
    RegressionPrior,
    draw_hyperparameters,
    draw_regression,
)


class Panel(NamedTuple):
    """A series is usable in a period when it and its lag are both there."""

    columns: Floats  # (periods, 3 * series): 1, lag and value of each series, zero where unusable
    rows: Floats  # the same, transposed
    squares: Floats  # (series, 3, 3): cross-products of each series' three columns
    pattern: Indices  # (periods,) row of `usable`
    usable: Floats  # (patterns, series), 0 or 1
    spread: Floats  # (shocks,) the fixed standard deviations that normalise the slab
    own_units: bool  # the slab is for loadings on e_t, rather than on unit-variance shocks
    prior: RegressionPrior


class Regressions(NamedTuple):
    """The block's parameters in each lane; see `spike_slab`."""

    coefficients: Floats  # (WIDTH, series, 2 + shocks): intercept, own lag, loadings on g_t
    variance: Floats  # (WIDTH, series)
    q: Floats
    tau: Floats


@subkernel
def summarise(panel: Panel, regressions: Regressions, standardised: Flag) -> Evidence:
    """The block's evidence about the shocks g_t, which the loadings multiply."""
    coefficients = pack(regressions.coefficients)
    variance = pack(regressions.variance.reshape(WIDTH, -1, 1))
    series, shocks = len(coefficients), len(panel.spread)
    weights = zeros(shocks, 3 * series)
    precision = zeros(len(panel.usable) * shocks, shocks).reshape(-1, shocks, shocks)
    residual = empty((3,))
    constant = broadcast(0.0)
    for m in range(series):
        residual[0], residual[1] = 0.0 - coefficients[m, 0], 0.0 - coefficients[m, 1]
        residual[2] = broadcast(1.0)
        reciprocal = 1.0 / variance[m, 0]
        constant += panel.squares[m, 0, 0] * log(2.0 * math.pi * variance[m, 0])
        for i in range(3):
            for j in range(3):
                constant += residual[i] * residual[j] * reciprocal * panel.squares[m, i, j]
        for i in range(shocks):
            weight = coefficients[m, FREE + i] * reciprocal
            for j in range(3):
                weights[i, 3 * m + j] = weight * residual[j]
            for p in range(len(precision)):
                if panel.usable[p, m]:
                    for j in range(shocks):
                        precision[p, i, j] += weight * coefficients[m, FREE + j]
    score = transposed(product(weights, panel.rows))
    return Evidence(panel.pattern, precision, score, -0.5 * constant, standardised)


@subkernel
def slab_spread(panel: Panel, scale: LaneArray) -> LaneArray:
    """The normalising standard deviations in units of g_t = e_t / scale, (1, shocks)."""
    out = empty(scale.shape)
    for i in range(len(panel.spread)):
        out[0, i] = panel.spread[i] / (scale[0, i] if panel.own_units else broadcast(1.0))
    return out


@subkernel
def slab_statistics(regressions: Regressions) -> LaneArray:
    """By shock: the number of loadings in the slab, and their squares over the slab's variance."""
    _, series, size = regressions.coefficients.shape
    out = np.zeros((WIDTH, 2, size - FREE))
    for w in range(WIDTH):
        for m in range(series):
            precision = regressions.tau[w, m] / regressions.variance[w, m]
            for i in range(size - FREE):
                loading = regressions.coefficients[w, m, FREE + i]
                out[w, 0, i] += loading != 0.0
                out[w, 1, i] += precision * loading**2
    return pack(out)


@subkernel
def log_slab_density(statistics: LaneArray, spread: LaneArray) -> Lanes:
    """The part of the loadings' log prior that varies with `spread`."""
    total = broadcast(0.0)
    for i in range(spread.shape[1]):
        s = spread[0, i]
        total += statistics[0, i] * log(s) - 0.5 * statistics[1, i] * s * s
    return total


@subkernel
def slab_slopes(panel: Panel, statistics: LaneArray, scale: LaneArray) -> LaneArray:
    """The derivatives of `log_slab_density` in the shocks' scales."""
    out, spread = zeros(1, scale.shape[1]), slab_spread(panel, scale)
    for i in range(scale.shape[1] if panel.own_units else 0):
        out[0, i] = (statistics[1, i] * spread[0, i] * spread[0, i] - statistics[0, i]) / scale[
            0, i
        ]
    return out


@subkernel
def _shock_squares(panel: Panel, shocks: LaneArray) -> Floats:
    """Cross-products of the shocks within each pattern, (WIDTH, patterns * shocks, shocks)."""
    periods, k = shocks.shape
    out = zeros(len(panel.usable) * k, k)
    for t in range(periods):
        first = panel.pattern[t] * k
        for i in range(k):
            for j in range(k):
                out[first + i, j] += shocks[t, i] * shocks[t, j]
    return unpack(out)


@subkernel
def draw_regressions(
    panel: Panel,
    regressions: Regressions,
    shocks: LaneArray,
    spread: LaneArray,
    rng: np.random.Generator,
) -> None:
    """One sweep over every series and lane, in place, given the shocks g_t."""
    k = shocks.shape[1]
    cross = unpack(product(transposed(shocks), panel.columns))
    squares, spreads = _shock_squares(panel, shocks), unpack(spread)
    a = np.empty((FREE + k + 1, FREE + k + 1))
    own = (0, 1, FREE + k)
    coefficients, variance, q, tau = regressions
    for w in range(WIDTH):
        for m in range(len(panel.squares)):
            for i in range(3):
                for j in range(3):
                    a[own[i], own[j]] = panel.squares[m, i, j]
                for j in range(k):
                    a[own[i], FREE + j] = a[FREE + j, own[i]] = cross[w, j, 3 * m + i]
            for i in range(k):
                for j in range(k):
                    total = 0.0
                    for p in range(len(panel.usable)):
                        total += panel.usable[p, m] * squares[w, p * k + i, j]
                    a[FREE + i, FREE + j] = total
            variance[w, m] = draw_regression(
                a, spreads[w, 0], panel.prior, coefficients[w, m], q[w, m], tau[w, m], rng
            )
            q[w, m], tau[w, m] = draw_hyperparameters(
                coefficients[w, m, FREE:], spreads[w, 0], variance[w, m], q[w, m], tau[w, m], rng
            )
