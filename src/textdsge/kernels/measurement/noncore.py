"""The non-core measurement block: series that follow their own lag and load on the shocks.

    x_t = b0 + b1 x_{t-1} + L g_t + v_t,  v_t ~ N(0, S), with S diagonal

This is the non-core equation of Casella et al. (2026), section 3.2.
"""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.lanes import WIDTH, LaneArray, Lanes, broadcast, empty, log
from textdsge.kernels.linalg.matrices import pack, product, transposed, unpack, zeros
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.measurement.spike_slab import (
    RegressionPrior,
    draw_hyperparameters,
    draw_intercept,
    draw_regression,
)
from textdsge.kernels.measurement.tempered import is_tempered, temper_evidence


class Panel(NamedTuple):
    """A series is usable in a period when it and its lag are both there."""

    # Each series' own columns: 1, its lag, perhaps a trend, and its value; zero where unusable.
    columns: Floats  # (periods, own * series)
    rows: Floats  # the same, transposed
    squares: Floats  # (series, own, own): cross-products of each series' own columns
    pattern: Indices  # (periods,) row of `usable`
    usable: Floats  # (patterns, series), 0 or 1
    spread: Floats  # (shocks,) the fixed standard deviations that normalise the slab
    own_units: bool  # the slab is for loadings on e_t, rather than on unit-variance shocks
    prior: RegressionPrior
    targets: Indices  # see `Evidence`; with targets, `own_units` is false and `spread` is theirs
    correlation: Floats  # (WIDTH,), 1 except in tempering; see `tempered`
    held: int  # the first so many series draw only their intercepts; 0 except in weighing a mode


class Regressions(NamedTuple):
    """The block's parameters in each lane; see `spike_slab`."""

    coefficients: Floats  # (WIDTH, series, .): intercept, own lag, any trend, loadings on g_t
    variance: Floats  # (WIDTH, series)
    q: Floats
    tau: Floats


@subkernel
def summarise_factors(
    panel: Panel, regressions: Regressions, standardised: bool | np.bool_
) -> Evidence:
    """The block's evidence about what the loadings multiply."""
    coefficients = pack(regressions.coefficients)
    variance = pack(regressions.variance.reshape(WIDTH, -1, 1))
    series, shocks = len(coefficients), len(panel.spread)
    own = panel.squares.shape[1]
    always_in, weights = own - 1, zeros(shocks, own * series)
    precision = zeros(len(panel.usable) * shocks, shocks).reshape(-1, shocks, shocks)
    residual = empty((own,))
    constant = broadcast(0.0)
    for m in range(series):
        for i in range(own):
            residual[i] = 0.0 - coefficients[m, i] if i < always_in else broadcast(1.0)
        reciprocal = 1.0 / variance[m, 0]
        constant += panel.squares[m, 0, 0] * log(2.0 * math.pi * variance[m, 0])
        for i in range(own):
            for j in range(own):
                constant += residual[i] * residual[j] * reciprocal * panel.squares[m, i, j]
        for i in range(shocks):
            weight = coefficients[m, always_in + i] * reciprocal
            for j in range(own):
                weights[i, own * m + j] = weight * residual[j]
            for p in range(len(precision)):
                if panel.usable[p, m]:
                    for j in range(shocks):
                        precision[p, i, j] += weight * coefficients[m, always_in + j]
    score = transposed(product(weights, panel.rows))
    standardised = standardised and not len(panel.targets)
    return Evidence(panel.pattern, precision, score, -0.5 * constant, standardised, panel.targets)


@subkernel
def summarise(panel: Panel, regressions: Regressions, standardised: bool) -> Evidence:
    """The block's evidence about the shocks g_t, or else about its targets."""
    evidence = summarise_factors(panel, regressions, standardised)
    return (
        temper_evidence(evidence, panel.correlation) if is_tempered(panel.correlation) else evidence
    )


@subkernel
def slab_spread(panel: Panel, scale: LaneArray) -> LaneArray:
    """The normalising standard deviations in units of g_t = e_t / scale, (1, shocks)."""
    out = empty((1, len(panel.spread)))
    for i in range(len(panel.spread)):
        out[0, i] = panel.spread[i] / (scale[0, i] if panel.own_units else broadcast(1.0))
    return out


@subkernel
def slab_statistics(panel: Panel, regressions: Regressions) -> LaneArray:
    """By shock: the number of loadings in the slab, and their squares over the slab's variance."""
    (_, series, size), always_in = regressions.coefficients.shape, panel.squares.shape[1] - 1
    out = np.zeros((WIDTH, 2, size - always_in))
    for w in range(WIDTH):
        for m in range(series):
            precision = regressions.tau[w, m] / regressions.variance[w, m]
            for i in range(size - always_in):
                loading = regressions.coefficients[w, m, always_in + i]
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
def slab_gradient(panel: Panel, statistics: LaneArray, scale: LaneArray) -> LaneArray:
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
    k, own = shocks.shape[1], panel.squares.shape[1]
    always_in, places = own - 1, np.arange(own)
    places[always_in] += k  # the value comes last
    cross = unpack(product(transposed(shocks), panel.columns))
    squares, spreads = _shock_squares(panel, shocks), unpack(spread)
    a = np.empty((always_in + k + 1, always_in + k + 1))
    coefficients, variance, q, tau = regressions
    for w in range(WIDTH):
        for m in range(len(panel.squares)):
            for i in range(own):
                for j in range(own):
                    a[places[i], places[j]] = panel.squares[m, i, j]
                for j in range(k):
                    a[places[i], always_in + j] = a[always_in + j, places[i]] = cross[
                        w, j, own * m + i
                    ]
            for i in range(k):
                for j in range(k):
                    total = 0.0
                    for p in range(len(panel.usable)):
                        total += panel.usable[p, m] * squares[w, p * k + i, j]
                    a[always_in + i, always_in + j] = total
            if m < panel.held:
                draw_intercept(a, panel.prior, coefficients[w, m], variance[w, m], rng)
                continue
            variance[w, m] = draw_regression(
                a, spreads[w, 0], panel.prior, coefficients[w, m], q[w, m], tau[w, m], rng
            )
            q[w, m], tau[w, m] = draw_hyperparameters(
                coefficients[w, m, always_in:],
                spreads[w, 0],
                variance[w, m],
                q[w, m],
                tau[w, m],
                rng,
            )
