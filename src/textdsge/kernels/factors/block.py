"""Series with factors of their own, whose innovations may be correlated with the shocks.

    x_t = b0 + b1 x_{t-1} + B f_t + diag(sigma) v_t,   f_t = diag(phi) f_{t-1} + eta_t
    z_t = (eta_t, v_t) ~ N(0, I),                      Cov(g_t, z_t) = C

The g_t are the shocks over their standard deviations, and the entries of C are the links. The
series' own distribution does not involve C, so no link can improve their own fit. Given z_t, the
shocks are N(C z_t, S) with S = I - C C'.
"""

from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.linalg.matrices import (
    add_to,
    copy_to,
    identity,
    inner,
    log_determinant,
    pack,
    product,
    scaled,
    solve,
    transposed,
    zeros,
)
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.measurement.spike_slab import sweep_regressor


class FactorPanel(NamedTuple):
    """A series is usable in a period when it and its lag are both there."""

    regressors: Floats  # (series, own, periods): 1, the lag and perhaps a trend; zero if unusable
    values: Floats  # (series, periods), likewise
    usable: Floats  # (series, periods), 0 or 1
    covered: Floats  # (periods,), 1 if any series is usable; the links hold only there
    guide: Floats  # (shocks, periods), a fixed estimate of g that only shapes proposals
    shock_odds: Floats  # (shocks,) prior weight of a shock's having links; see `links`
    link_odds: float  # multiplies that weight for the first such shock


class FactorState(NamedTuple):
    """Each array has the lanes as a further, first axis, except in what `in_lane` returns."""

    coefficients: Floats  # (series, own + factors)
    noise_sd: Floats  # (series,)
    local_variance: Floats  # (series, factors); an entry of B has this variance in the prior,
    factor_variance: Floats  # (factors,) times this
    persistence: Floats  # (factors,)
    factors: Floats  # (factors, 1 + periods)
    innovations: Floats  # z, (factors + series, periods); those in gaps are drawn
    links: Floats  # C, (shocks, factors + series)


class Pull(NamedTuple):
    """The density of the linked shocks given z, as it bears on z."""

    links: Floats  # their rows of C
    weights: Floats  # S^-1 C
    errors: Floats  # S^-1 (g - C z), zero in periods that are not covered


@subkernel
def in_lane(state: FactorState, w: int) -> FactorState:
    return FactorState(
        state.coefficients[w],
        state.noise_sd[w],
        state.local_variance[w],
        state.factor_variance[w],
        state.persistence[w],
        state.factors[w],
        state.innovations[w],
        state.links[w],
    )


@subkernel
def add_multiple(target: Floats, factor: float, vector: Floats) -> None:
    if factor != 0.0:
        for t in range(len(target)):
            target[t] += factor * vector[t]


@subkernel
def linked_shocks(links: Floats, without: int) -> Indices:
    out, count = np.empty(len(links), np.int64), 0
    for i in range(len(links)):
        if i != without and np.dot(links[i], links[i]) > 0.0:
            out[count], count = i, count + 1
    return out[:count]


@subkernel
def invert_remainder(links: Floats, shocks: Indices, total: float) -> tuple[Floats, bool]:
    """(total I - C C')^-1 for those shocks, and whether the matrix is positive definite."""
    out, is_positive = np.empty((len(shocks), len(shocks))), True
    for i in range(len(shocks)):
        for j in range(len(shocks)):
            out[i, j] = total * (i == j) - np.dot(links[shocks[i]], links[shocks[j]])
    for i in range(len(shocks)):
        is_positive = is_positive and out[i, i] > 0.0
        sweep_regressor(out, i, 1.0)
    for i in range(len(shocks)):
        for j in range(len(shocks)):
            out[i, j] = -out[i, j]
    return out, is_positive


@subkernel
def find_pull(panel: FactorPanel, state: FactorState, shocks: Floats, without: int) -> Pull:
    """`shocks` is g, (shocks, periods). The shock `without` is integrated out."""
    linked, (size, periods) = linked_shocks(state.links, without), state.innovations.shape
    inverse, count = invert_remainder(state.links, linked, 1.0)[0], len(linked)
    pull = Pull(np.zeros((count, size)), np.zeros((count, size)), np.zeros((count, periods)))
    for a in range(count):
        row, error = state.links[linked[a]], shocks[linked[a]].copy()
        add_multiple(pull.links[a], 1.0, row)
        for m in range(size):
            add_multiple(error, -row[m], state.innovations[m])
        for t in range(periods):
            error[t] *= panel.covered[t]
        for b in range(count):
            add_multiple(pull.weights[b], inverse[b, a], row)
            add_multiple(pull.errors[b], inverse[b, a], error)
    return pull


@subkernel
def link_evidence(panel: FactorPanel, links: Floats, innovations: Floats) -> Evidence:
    """p(g | z) / p(g), with which the filter gives the density of the observables given z."""
    packed, shocks, periods = pack(links), links.shape[1], len(panel.covered)
    expected, pattern = np.zeros((WIDTH, shocks, periods)), np.zeros(periods, np.int64)
    for w in range(WIDTH):
        for i in range(shocks):
            for m in range(links.shape[2]):
                add_multiple(expected[w, i], links[w, i, m], innovations[w, m])
            for t in range(periods):
                expected[w, i, t] *= panel.covered[t]
                pattern[t] = panel.covered[t] > 0.0
    remainder = add_to(identity(shocks), product(packed, transposed(packed)), -1.0)
    inverse, mean = solve(remainder, identity(shocks)), transposed(pack(expected))
    precision = zeros(2 * shocks, shocks).reshape(2, shocks, shocks)
    copy_to(precision[1], add_to(scaled(inverse, 1.0), identity(shocks), -1.0))
    score = product(mean, inverse)
    constant = -0.5 * (inner(score, mean) + float(pattern.sum()) * log_determinant(remainder))
    return Evidence(pattern, precision, score, constant, np.bool_(True), np.zeros(0, np.int64))
