"""The level of the states that the series load on, integrated out of the parameters' step.

Raising persistent states f_t by a constant c and lowering the intercepts b0 by L c leaves the
series' fit unchanged. So the intercepts pin the level, the level pins the steady state, and Gibbs
steps crawl. The log density of intercepts b0 + L c is quadratic in c, with slope g and curvature H.
The parameters move with c integrated out, and c is then drawn exactly (Liu and Sabatti 2000).
"""

import numpy as np

from textdsge.kernels.jit import subkernel
from textdsge.kernels.kalman.filter import filter_inputs, run_filter, slope_in_unknowns
from textdsge.kernels.kalman.gains import Gains
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.kalman.stretches import follow_unknowns
from textdsge.kernels.linalg.lanes import WIDTH, LaneArray, Lanes, broadcast, greater, where
from textdsge.kernels.linalg.matrices import (
    add_product,
    add_to,
    cholesky,
    identity,
    inner,
    log_determinant,
    normals,
    pack,
    product,
    scaled,
    solve,
    transposed,
    unpack,
    zeros,
)
from textdsge.kernels.measurement.noncore import Panel, Regressions

# A state whose loadings are this nearly a combination of the others' keeps its level.
DEPENDENT = 1e-6
FIXED = 1e60  # the precision that keeps it


@subkernel
def level_prior(panel: Panel, regressions: Regressions) -> LaneArray:
    """What the intercepts' prior adds to H, with what it adds to g in a last row."""
    k, coefficients = len(panel.targets), regressions.coefficients
    first, squares = coefficients.shape[2] - k, np.zeros((WIDTH, k + 1, k))
    for w in range(WIDTH):
        for m in range(coefficients.shape[1]):
            for j in range(k):
                weight = coefficients[w, m, first + j] / regressions.variance[w, m]
                squares[w, k, j] -= weight * coefficients[w, m, 0]
                for i in range(k):
                    squares[w, i, j] += weight * coefficients[w, m, first + i]
    unit = pack(squares)
    root, out = cholesky(unit[:k]), scaled(unit, panel.prior.ridge)
    for j in range(k):
        out[j, j] += where(greater(root[j, j] * root[j, j], DEPENDENT * unit[j, j]), 0.0, FIXED)
    return out


@subkernel
def _with_constants(response: LaneArray, gains: Gains) -> LaneArray:
    """The system's response to [s_{t-1}; c]: the collapsed series move with c, and c stays."""
    (size, states), (count, k) = response.shape, gains.collapsed.weights.shape
    first, out = size - states - count, zeros(size + k, states + k)
    add_to(out, response, 1.0)
    for j in range(k):
        out[size + j, states + j] = broadcast(1.0)
        for i in range(count):
            out[first + i, states + j] = gains.collapsed.weights[i, j]
    return out


@subkernel
def level_posterior(gains: Gains, sample: Sample, prior: LaneArray) -> tuple[LaneArray, LaneArray]:
    """g (1, targets) and H."""
    k, weights, response = prior.shape[1], gains.collapsed.weights, gains.system.response
    states, first = response.shape[1], sample.values.shape[1]
    slopes = run_filter(response, gains.stretches, filter_inputs(gains, sample))[1]
    effect = zeros(states + k, k)
    add_to(effect[states:], identity(k), 1.0)
    curvature, effects = follow_unknowns(gains.stretches, _with_constants(response, gains), effect)
    slope = slope_in_unknowns(slopes, effects)
    for n in range(len(slopes)):
        for i in range(len(weights)):
            for j in range(k):
                slope[0, j] += slopes[n, first + i] * weights[i, j]
    return add_to(slope, prior[k:], 1.0), add_to(curvature, prior[:k], 1.0)


@subkernel
def _move_collapsed(gains: Gains, level: LaneArray) -> None:
    offset, values = product(level, transposed(gains.collapsed.weights)), gains.collapsed.values
    for t in range(len(values)):
        for i in range(values.shape[1]):
            values[t, i] -= offset[0, i]


@subkernel
def centre_levels(gains: Gains, sample: Sample, prior: LaneArray) -> Lanes:
    """Move the collapsed series to the likeliest c. Returns what integrating over c then adds.

    The gradient at that c omits the slope of log det H. It is small, and the Metropolis test of a
    Hamiltonian move corrects for it.
    """
    slope, curvature = level_posterior(gains, sample, prior)
    level, k = transposed(solve(curvature, transposed(slope))), prior.shape[1]
    _move_collapsed(gains, level)
    log_prior = inner(level, prior[k:]) - 0.5 * inner(product(level, prior[:k]), level)
    return log_prior - 0.5 * log_determinant(curvature)


@subkernel
def draw_level(
    gains: Gains, sample: Sample, prior: LaneArray, rng: np.random.Generator
) -> LaneArray:
    """Draw c, (targets, 1), and move the collapsed series by it, in place."""
    slope, curvature = level_posterior(gains, sample, prior)
    pull = add_product(transposed(slope), cholesky(curvature), normals(rng, prior.shape[1], 1))
    _move_collapsed(gains, transposed(solve(curvature, pull)))
    return pull


@subkernel
def draw_levels(
    gains: Gains,
    sample: Sample,
    prior: LaneArray,
    regressions: Regressions,
    rng: np.random.Generator,
) -> None:
    """Draw c, and move the intercepts and the collapsed series by it, in place."""
    k, coefficients = prior.shape[1], regressions.coefficients
    level, first = unpack(draw_level(gains, sample, prior, rng)), coefficients.shape[2] - k
    for w in range(WIDTH):
        for m in range(coefficients.shape[1]):
            for j in range(k):
                coefficients[w, m, 0] += coefficients[w, m, first + j] * level[w, j, 0]
