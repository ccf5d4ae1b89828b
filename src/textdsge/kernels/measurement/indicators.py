"""The data-rich measurement block, with normal-inverse-gamma priors (Kryshko 2011).

Series m is x_t = c_t + d' S_t + e_t, with e_t = a + psi e_{t-1} + N(0, R). S_t are the loaded
states. c_t is the model's concept that a core series measures, and zero for any other series. So a
core series' loadings are centred on the model's, and d is how far they depart from them.

R is inverse gamma, `scale` over a chi-square. Given R, d is N(0, R / M): M holds the variances of
S_t under the model for a core series, and ones for the others. psi is N(0, 1) within (-1, 1).
The intercept a is N(0, R / `ridge`), and every step integrates it out.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.jit import inlined, subkernel
from textdsge.kernels.linalg.lanes import (
    WIDTH,
    LaneArray,
    Lanes,
    absolute,
    broadcast,
    greater,
    lane,
    log,
    sqrt,
    where,
    with_lane,
)
from textdsge.kernels.linalg.matrices import add_to, cholesky, normals, product, transposed, zeros
from textdsge.kernels.measurement.evidence import Evidence


class Indicators(NamedTuple):
    values: Floats  # (periods, series), zero where unusable
    lags: Floats  # likewise
    pattern: Indices  # (periods,) row of `weights`
    weights: Floats  # (patterns, series): the power of a value's density, 1 if usable and else 0
    targets: Indices  # as in `Evidence`: the loaded states, and then the concepts
    states: int
    concept: Indices  # (series,) a place in `targets`, or -1
    is_tight: NDArray[np.bool_]  # (series,) d is zero, which fixes the scale of the states
    autoregressive: bool  # if not, psi is zero
    scale: float
    degrees: float
    ridge: float


class Block(NamedTuple):
    departures: Floats  # d, (WIDTH, series, states)
    variance: Floats  # R, (WIDTH, series)
    autocorrelation: Floats  # psi, (WIDTH, series)


class Errors(NamedTuple):
    """What does not depend on d or the model."""

    variance: LaneArray  # (1, series)
    autocorrelation: LaneArray  # (1, series)
    weighted: LaneArray  # x_t - psi x_{t-1} less its mean, times its weight: (periods, series)
    squares: LaneArray  # of the same, weighted and summed, (1, series)
    counts: Floats  # (series,) the sums of the weights
    log_density: Lanes  # of the series, were all the targets zero


@subkernel
def summarise_errors(data: Indicators, block: Block) -> Errors:
    periods, series = data.values.shape
    variance, psi, squares = zeros(1, series), zeros(1, series), zeros(1, series)
    weighted, counts, total = zeros(periods, series), np.zeros(series), broadcast(0.0)
    for m in range(series):
        for w in range(WIDTH):
            variance[0, m] = with_lane(variance[0, m], block.variance[w, m], w)
            psi[0, m] = with_lane(psi[0, m], block.autocorrelation[w, m], w)
        now, before = 0.0, 0.0
        for t in range(periods):
            weight = data.weights[data.pattern[t], m]
            now, before = now + weight * data.values[t, m], before + weight * data.lags[t, m]
            counts[m] += weight
        mean = (now - psi[0, m] * before) / (counts[m] + data.ridge)
        squares[0, m] = data.ridge * mean * mean
        for t in range(periods):
            weight = data.weights[data.pattern[t], m]
            value = data.values[t, m] - psi[0, m] * data.lags[t, m] - mean
            weighted[t, m] = weight * value
            squares[0, m] += weight * value * value
        total += math.log1p(counts[m] / data.ridge)
        total += counts[m] * log(2.0 * math.pi * variance[0, m]) + squares[0, m] / variance[0, m]
    return Errors(variance, psi, weighted, squares, counts, -0.5 * total)


@subkernel
def target_loadings(data: Indicators, errors: Errors, departures: LaneArray) -> LaneArray:
    """Of x_t - psi x_{t-1} on the targets and, if the errors are autoregressive, on their lags."""
    k = len(data.targets)
    out = add_to(zeros(len(departures), k + k * data.autoregressive), departures, 1.0)
    for m in range(len(out)):
        if data.concept[m] >= 0:
            out[m, data.concept[m]] += 1.0
        for i in range(k, out.shape[1]):
            out[m, i] -= errors.autocorrelation[0, m] * out[m, i - k]
    return out


@subkernel
def weigh(data: Indicators, errors: Errors, loadings: LaneArray) -> Evidence:
    """What the series say about the targets that `loadings` multiply, numbered from zero."""
    (series, k), patterns = loadings.shape, len(data.weights)
    divided, stacked = zeros(series, k), zeros(patterns * k, series)
    for m in range(series):
        reciprocal = 1.0 / errors.variance[0, m]
        for i in range(k):
            divided[m, i] = loadings[m, i] * reciprocal
            for p in range(patterns):
                stacked[p * k + i, m] = divided[m, i] * data.weights[p, m]
    precision = product(stacked, loadings).reshape(patterns, k, k)
    score, targets = product(errors.weighted, divided), np.arange(0, k)
    return Evidence(data.pattern, precision, score, errors.log_density, np.bool_(False), targets)


@subkernel
def weigh_each(data: Indicators, errors: Errors, first: int) -> Evidence:
    """Without the collapse: each series' own fitted value is a target, numbered from `first`."""
    (periods, series), patterns = data.values.shape, len(data.weights)
    precision = zeros(patterns * series, series).reshape(patterns, series, series)
    score, targets = zeros(periods, series), np.arange(first, first + series)
    for m in range(series):
        reciprocal = 1.0 / errors.variance[0, m]
        for p in range(patterns):
            precision[p, m, m] = reciprocal * data.weights[p, m]
        for t in range(periods):
            score[t, m] = reciprocal * errors.weighted[t, m]
    return Evidence(data.pattern, precision, score, errors.log_density, np.bool_(False), targets)


@subkernel
def log_departure_prior(
    data: Indicators, errors: Errors, departures: LaneArray, spread: LaneArray
) -> Lanes:
    """Up to terms in R alone. The diagonal of `spread` is M for a core series."""
    total, log_spread = broadcast(0.0), broadcast(0.0)
    for i in range(data.states):
        log_spread += log(spread[i, i])
    for m in range(len(departures)):
        if not data.is_tight[m]:
            is_core, square = data.concept[m] >= 0, broadcast(0.0)
            for i in range(data.states):
                term = departures[m, i] * departures[m, i]
                square += term * spread[i, i] if is_core else term
            total += log_spread * (1.0 * is_core) - square / errors.variance[0, m]
    return 0.5 * total


@inlined
def _differenced(gram: LaneArray, k: int, psi: Lanes, i: int, j: int) -> Lanes:
    """The cross-product of targets i and j, each less psi times its lag."""
    if len(gram) == k:
        return gram[i, j]
    return gram[i, j] - psi * (gram[i, k + j] + gram[k + i, j] - psi * gram[k + i, k + j])


@subkernel
def _centred_gram(
    data: Indicators, errors: Errors, grams: LaneArray, sums: LaneArray, m: int
) -> LaneArray:
    """The targets' cross-products about their means, from each pattern's `grams` and `sums`."""
    size = grams.shape[1]
    gram, total = zeros(size, size), zeros(1, size)
    for p in range(len(data.weights)):
        add_to(gram, grams[p * size : (p + 1) * size], data.weights[p, m])
        add_to(total, sums[p : p + 1], data.weights[p, m])
    return add_to(gram, product(transposed(total), total), -1.0 / (errors.counts[m] + data.ridge))


@subkernel
def _posterior_root(
    data: Indicators, errors: Errors, gram: LaneArray, cross: LaneArray, spread: LaneArray, m: int
) -> LaneArray:
    """The Cholesky factor of the cross-products of [S, x - c], with the prior's added."""
    k, c, psi = len(data.targets), data.concept[m], errors.autocorrelation[0, m]
    n = 0 if data.is_tight[m] else data.states
    a = zeros(n + 1, n + 1)
    for i in range(n):
        for j in range(i + 1):
            a[i, j] = _differenced(gram, k, psi, i, j)
        a[i, i] += spread[i, i] if c >= 0 else broadcast(1.0)
        a[n, i] = cross[i, m] - _differenced(gram, k, psi, i, c) if c >= 0 else cross[i, m]
    a[n, n] = errors.squares[0, m] + data.scale
    if c >= 0:
        a[n, n] += _differenced(gram, k, psi, c, c) - 2.0 * cross[c, m]
    return cholesky(a)


@subkernel
def _draw_autocorrelation(
    data: Indicators, paths: LaneArray, d: LaneArray, variance: Lanes, m: int, noise: Lanes
) -> Lanes:
    """From the conditional distribution, before its truncation."""
    k, c = len(data.targets), data.concept[m]
    lagged, mixed, count = broadcast(0.0), broadcast(0.0), data.ridge
    sum_now, sum_before = broadcast(0.0), broadcast(0.0)
    for t in range(len(paths)):
        now, before = broadcast(data.values[t, m]), broadcast(data.lags[t, m])
        for i in range(data.states):
            now, before = now - d[m, i] * paths[t, i], before - d[m, i] * paths[t, k + i]
        if c >= 0:
            now, before = now - paths[t, c], before - paths[t, k + c]
        weight = data.weights[data.pattern[t], m]
        lagged, mixed = lagged + weight * before * before, mixed + weight * before * now
        sum_now, sum_before = sum_now + weight * now, sum_before + weight * before
        count += weight
    lagged, mixed = lagged - sum_before * sum_before / count, mixed - sum_before * sum_now / count
    precision = 1.0 + lagged / variance
    return mixed / (variance * precision) + noise / sqrt(precision)


@subkernel
def draw_indicators(
    data: Indicators,
    errors: Errors,
    paths: LaneArray,
    spread: LaneArray,
    block: Block,
    rng: np.random.Generator,
) -> Lanes:
    """Draw R, d and psi in place (Chib and Greenberg 1994), given `paths` of targets and lags.

    Returns the entropy of R and d given the paths, plus the terms of their log prior in R alone.
    """
    (periods, size), series, k = paths.shape, len(data.concept), len(data.targets)
    grams, sums = zeros(len(data.weights) * size, size), zeros(len(data.weights), size)
    cross = product(transposed(paths), errors.weighted)
    for t in range(periods):
        for i in range(size):
            sums[data.pattern[t], i] += paths[t, i]
            for j in range(size):
                grams[data.pattern[t] * size + i, j] += paths[t, i] * paths[t, j]
    d, noise = zeros(series, data.states), normals(rng, series, data.states + 1)
    volume = broadcast(0.0)
    for m in range(series):
        gram, psi = _centred_gram(data, errors, grams, sums, m), errors.autocorrelation[0, m]
        for i in range(k, size):
            cross[i - k, m] -= psi * cross[i, m]
        root = _posterior_root(data, errors, gram, cross, spread, m)
        n, shape, chi = len(root) - 1, 0.5 * (data.degrees + errors.counts[m]), broadcast(0.0)
        for w in range(WIDTH):
            chi = with_lane(chi, 2.0 * rng.standard_gamma(shape), w)
        variance, pivots = root[n, n] * root[n, n] / chi, broadcast(1.0)
        for i in range(n - 1, -1, -1):
            remainder = root[n, i] + sqrt(variance) * noise[m, i]
            for j in range(i + 1, n):
                remainder -= root[j, i] * d[m, j]
            d[m, i], pivots = remainder / root[i, i], pivots * root[i, i]
        volume -= log(pivots) + 0.5 * (data.degrees * log(variance) + data.scale / variance)
        if data.autoregressive:  # Keeping the old value beyond the bounds is a Metropolis step.
            proposed = _draw_autocorrelation(data, paths, d, variance, m, noise[m, data.states])
            psi = where(greater(1.0, absolute(proposed)), proposed, psi)
            volume -= 0.5 * psi * psi
        for w in range(WIDTH):
            block.variance[w, m], block.autocorrelation[w, m] = lane(variance, w), lane(psi, w)
            for i in range(n):
                block.departures[w, m, i] = lane(d[m, i], w)
    return volume
