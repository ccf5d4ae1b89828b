"""Gibbs steps for the series' own model, given the shocks; see `block` for the notation.

Each step moves the innovations z linearly. Their log density, -|z|^2 / 2 plus that of the linked
shocks given z, is quadratic, so each conditional is normal except those of sigma and phi.
"""

import math

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.factors.block import FactorPanel, FactorState, Pull, add_multiple
from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.banded import Band, factor, solve_lower, solve_upper

# The priors suit series that are centred, and scaled so that an AR(1) leaves errors of variance 1.
INTERCEPT_SD, LAG_SD = 10.0, 1.0  # a trend has the intercept's
NOISE_SHAPE, NOISE_SCALE = 1.0, 0.05  # sigma^2 is inverse gamma
# B has a horseshoe prior, so a factor may move a few series much or all of them a little.
FACTOR_SCALE = 0.2
MAX_TRIES = 1000  # of a rejection sampler that accepts at least a fifth


@subkernel
def _band(size: int, width: int) -> Band:
    """Zeros, with at most `width` entries to the left of the diagonal."""
    offsets, first, used = np.empty(size, np.uint64), np.empty(size, np.uint64), 0
    for i in range(size):
        start = max(i - width, 0)
        first[i], offsets[i], used = start, used - start, used + i - start + 1
    return Band(np.zeros(used), offsets, first)


@subkernel
def _add(band: Band, i: int, j: int, value: float) -> None:
    band.entries[band.offsets[i] + np.uint64(j)] += value


@subkernel
def _draw_normal(precision: Band, linear: Floats, rng: np.random.Generator) -> None:
    """Overwrite `linear` by a draw from exp(linear' x - x' precision x / 2)."""
    factor(precision, 0, len(linear))
    solve_lower(precision, 0, len(linear), linear)
    for i in range(len(linear)):
        linear[i] += rng.standard_normal()
    solve_upper(precision, 0, len(linear), linear)


@subkernel
def _tilt(panel: FactorPanel, state: FactorState, pull: Pull, m: int) -> tuple[float, Floats]:
    """h and b: in a covered period, z_m has the log density b_t z - (1 + h) z^2 / 2."""
    h, b = 0.0, np.zeros(len(panel.covered))
    for a in range(len(pull.links)):
        h += pull.links[a, m] * pull.weights[a, m]
        add_multiple(b, pull.links[a, m], pull.errors[a])
    for t in range(len(b) if h else 0):
        b[t] += h * panel.covered[t] * state.innovations[m, t]
    return h, b


@subkernel
def _shift(
    panel: FactorPanel, state: FactorState, pull: Pull, m: int, size: float, change: Floats
) -> None:
    """Add `size` times `change` to z_m."""
    add_multiple(state.innovations[m], size, change)
    for a in range(len(pull.links)):
        for t in range(len(change) if pull.weights[a, m] else 0):
            pull.errors[a, t] -= size * pull.weights[a, m] * panel.covered[t] * change[t]


@subkernel
def _residuals(panel: FactorPanel, state: FactorState, k: int) -> Floats:
    out, own = panel.values[k].copy(), panel.regressors.shape[1]
    for i in range(state.coefficients.shape[1]):
        regressor = panel.regressors[k, i] if i < own else state.factors[i - own, 1:]
        add_multiple(out, -state.coefficients[k, i], regressor)
    for t in range(len(out)):
        out[t] *= panel.usable[k, t]
    return out


@subkernel
def find_innovations(panel: FactorPanel, state: FactorState) -> None:
    """Those that follow from the data, the factors and the coefficients."""
    count, periods = len(state.factors), len(panel.covered)
    for j in range(count):
        for t in range(periods):
            lag = state.persistence[j] * state.factors[j, t]
            state.innovations[j, t] = state.factors[j, t + 1] - lag
    for k in range(len(panel.values)):
        residuals = _residuals(panel, state, k)
        for t in range(periods):
            if panel.usable[k, t]:
                state.innovations[count + k, t] = residuals[t] / state.noise_sd[k]


@subkernel
def _draw_factor(
    panel: FactorPanel, state: FactorState, pull: Pull, j: int, rng: np.random.Generator
) -> None:
    """The change in factor j's whole path, whose precision is tridiagonal."""
    count, (series, periods), linked = len(state.factors), panel.values.shape, len(pull.links)
    phi, z, column = state.persistence[j], state.innovations, panel.regressors.shape[1] + j
    # What a unit of f_t does to |v_t|^2 / 2, and to C z_t before and after weighting by S^-1.
    curvature, slope = np.zeros(periods), np.zeros(periods)
    effect, weighted = np.zeros((linked, periods)), np.zeros((linked, periods))
    for k in range(series):
        size, usable = state.coefficients[k, column] / state.noise_sd[k], panel.usable[k]
        for t in range(periods):
            curvature[t] += size * size * usable[t]
            slope[t] += size * usable[t] * z[count + k, t]
        for a in range(linked):
            add_multiple(effect[a], -size * pull.links[a, count + k], usable)
            add_multiple(weighted[a], -size * pull.weights[a, count + k], usable)

    precision, change = _band(periods + 1, 1), np.zeros(periods + 1)
    _add(precision, 0, 0, 1.0 - phi * phi)
    change[0] = -(1.0 - phi * phi) * state.factors[j, 0]
    for t in range(periods):
        now, both, before = 1.0 + curvature[t], 1.0, 1.0
        towards_now, towards_before = slope[t] - z[j, t], -z[j, t]
        for a in range(linked if panel.covered[t] else 0):
            link, weight = pull.links[a, j], pull.weights[a, j]
            now += (link + effect[a, t]) * (weight + weighted[a, t])
            both += link * (weight + weighted[a, t])
            before += link * weight
            towards_now += (link + effect[a, t]) * pull.errors[a, t]
            towards_before += link * pull.errors[a, t]
        _add(precision, t + 1, t + 1, now)
        _add(precision, t + 1, t, -phi * both)
        _add(precision, t, t, phi * phi * before)
        change[t + 1] += towards_now
        change[t] -= phi * towards_before
    _draw_normal(precision, change, rng)

    add_multiple(state.factors[j], 1.0, change)
    _shift(panel, state, pull, j, 1.0, change[1:])
    _shift(panel, state, pull, j, -phi, change[:-1])
    for k in range(series):
        for t in range(periods):
            slope[t] = change[t + 1] * panel.usable[k, t]
        size = state.coefficients[k, column] / state.noise_sd[k]
        _shift(panel, state, pull, count + k, -size, slope)


@subkernel
def draw_latent(
    panel: FactorPanel, state: FactorState, pull: Pull, rng: np.random.Generator
) -> None:
    """The factors, and the series' noise in their gaps."""
    count = len(state.factors)
    for j in range(count):
        _draw_factor(panel, state, pull, j, rng)
    for k in range(len(panel.values)):
        h, change = _tilt(panel, state, pull, count + k)
        for t in range(len(change)):
            if panel.covered[t] > panel.usable[k, t]:
                drawn = (change[t] + rng.standard_normal() * math.sqrt(1.0 + h)) / (1.0 + h)
                change[t] = drawn - state.innovations[count + k, t]
            else:
                change[t] = 0.0
        _shift(panel, state, pull, count + k, 1.0, change)


@subkernel
def _draw_persistence(
    panel: FactorPanel, state: FactorState, pull: Pull, j: int, rng: np.random.Generator
) -> None:
    """Uniform on (-1, 1). The Metropolis test adds the first value's stationary density."""
    (h, b), lag, phi = _tilt(panel, state, pull, j), state.factors[j, :-1], state.persistence[j]
    precision = linear = 0.0
    for t in range(len(lag)):
        weight = 1.0 + h * panel.covered[t]
        precision += weight * lag[t] ** 2
        linear += (weight * state.factors[j, t + 1] - b[t]) * lag[t]
    new = (linear + rng.standard_normal() * math.sqrt(precision)) / precision
    if abs(new) < 1.0:
        log_ratio = math.log((1.0 - new**2) / (1.0 - phi**2)) + (new**2 - phi**2) * lag[0] ** 2
        if 0.5 * log_ratio > -rng.standard_exponential():
            state.persistence[j] = new
            _shift(panel, state, pull, j, phi - new, lag)


@subkernel
def _draw_noise_sd(power: float, a: float, b: float, rng: np.random.Generator) -> float:
    """1 / p, where p has the density p^power exp(b p - a p^2 / 2), by rejection from a gamma."""
    mode = (b + math.sqrt(b * b + 4.0 * a * power)) / (2.0 * a)
    for _ in range(MAX_TRIES):
        p = rng.standard_gamma(power + 1.0) * mode / power
        if 0.5 * a * (p - mode) ** 2 < rng.standard_exponential():
            break
    return 1.0 / p


@subkernel
def _draw_series(
    panel: FactorPanel,
    state: FactorState,
    pull: Pull,
    k: int,
    factor_squares: Floats,
    rng: np.random.Generator,
) -> None:
    """Its coefficients and then its sigma. `factor_squares` are sums over the covered periods."""
    own, size, m = panel.regressors.shape[1], state.coefficients.shape[1], len(state.factors) + k
    (h, b), sigma, usable = _tilt(panel, state, pull, m), state.noise_sd[k], panel.usable[k]
    weight, target = (1.0 + h) / sigma**2, np.empty(len(b))
    for t in range(len(b)):
        target[t] = (weight * panel.values[k, t] - b[t] / sigma) * usable[t]
    precision, coefficients = _band(size, size), state.coefficients[k]
    for i in range(size):
        regressor = panel.regressors[k, i] if i < own else state.factors[i - own, 1:]
        coefficients[i] = np.dot(regressor, target)
        for j in range(i + 1):
            if j < own:
                _add(precision, i, j, weight * np.dot(regressor, panel.regressors[k, j]))
            else:
                _add(precision, i, j, weight * factor_squares[i - own, j - own])
        variance = (LAG_SD if i == 1 else INTERCEPT_SD) ** 2
        if i >= own:
            variance = state.local_variance[k, i - own] * state.factor_variance[i - own]
        _add(precision, i, i, 1.0 / variance)
    for t in range(len(b)):
        for i in range(len(state.factors) if panel.covered[t] > usable[t] else 0):
            for j in range(i + 1):
                square = state.factors[i, t + 1] * state.factors[j, t + 1]
                _add(precision, own + i, own + j, -weight * square)
    _draw_normal(precision, coefficients, rng)

    residuals = _residuals(panel, state, k)
    squares = (1.0 + h) * np.dot(residuals, residuals) + 2.0 * NOISE_SCALE
    power = np.dot(usable, usable) + 2.0 * NOISE_SHAPE - 1.0
    state.noise_sd[k] = sigma = _draw_noise_sd(power, squares, np.dot(b, residuals), rng)
    for t in range(len(b)):
        residuals[t] = residuals[t] / sigma - state.innovations[m, t] * usable[t]
    _shift(panel, state, pull, m, 1.0, residuals)


@subkernel
def _draw_variance(
    now: float, scale: float, count: int, squares: float, rng: np.random.Generator
) -> float:
    """Of `count` normals, if its root is half-Cauchy (Makalic and Schmidt 2016, section 2)."""
    auxiliary = rng.standard_exponential() / (1.0 / now + scale**-2)
    return (auxiliary + 0.5 * squares) / rng.standard_gamma(0.5 * (count + 1))


@subkernel
def draw_coefficients(
    panel: FactorPanel, state: FactorState, pull: Pull, rng: np.random.Generator
) -> None:
    count, (series, own, periods) = len(state.factors), panel.regressors.shape
    squares, covered = np.zeros((count, count)), np.empty(periods)
    for i in range(count):
        _draw_persistence(panel, state, pull, i, rng)
        for t in range(periods):
            covered[t] = state.factors[i, t + 1] * panel.covered[t]
        for j in range(i + 1):
            squares[i, j] = np.dot(covered, state.factors[j, 1:])
    for k in range(series):
        _draw_series(panel, state, pull, k, squares, rng)
    for j in range(count):
        local, common, total = state.local_variance[:, j], state.factor_variance[j], 0.0
        for k in range(series):
            square = state.coefficients[k, own + j] ** 2
            local[k] = _draw_variance(local[k], 1.0, 1, square / common, rng)
            total += square / local[k]
        state.factor_variance[j] = _draw_variance(common, FACTOR_SCALE, series, total, rng)
