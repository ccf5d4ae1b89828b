"""Move the variance of a coefficient's steps, and that of its equation's noise, without the path.

Given the path, either variance is known to within a tenth. So Gibbs steps almost never pass between
a smooth path with much noise and a rough one with little, if the posterior has both modes.
"""

import math

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.banded import Band, factor, solve_lower
from textdsge.kernels.mcmc.bilinear import System, assemble, evaluate, weigh

MOVES = 16
# In logs. Rougher paths leave less noise, so the noise moves against the steps by up to TRADE.
STRIDE, TRADE, JITTER = 2.0, 0.5, 0.05


@subkernel
def draw_collapsed_variances(
    system: System,
    values: Floats,
    weights: Floats,
    block: int,
    band: Band,
    score: Floats,
    scratch: Floats,
    rng: np.random.Generator,
) -> None:
    """Metropolis steps for the block's two variances. The block must be drawn next."""
    steps, noise = system.blocks[block, 6], system.blocks[block, 7]
    current = _log_marginal(system, values, weights, block, band, score, scratch)
    for _ in range(MOVES):
        stride = STRIDE * rng.random() * rng.standard_normal()
        against = JITTER * rng.standard_normal() - TRADE * rng.random() * stride
        gain = _rescale(system, values, weights, steps, stride)
        gain += _rescale(system, values, weights, noise, against)
        proposed = _log_marginal(system, values, weights, block, band, score, scratch)
        if proposed - current + gain > -rng.standard_exponential():
            current = proposed
        else:
            _rescale(system, values, weights, steps, -stride)
            _rescale(system, values, weights, noise, -against)


@subkernel
def _rescale(system: System, values: Floats, weights: Floats, variance: int, step: float) -> float:
    """Add `step` to a log variance. Returns the gain in its log prior and the normals' heights."""
    equation = system.variances[variance, 0]
    filled, shape = values[system.equations[equation, 4]], system.priors[variance, 0]
    old, new = filled[0], filled[0] * math.exp(step)
    for t in range(len(filled)):
        filled[t] = new
        shape += 0.5 * system.precisions[equation, t]
    weigh(system, values, equation, weights)
    return system.priors[variance, 1] * (1 / old - 1 / new) - shape * step


@subkernel
def _log_marginal(
    system: System,
    values: Floats,
    weights: Floats,
    block: int,
    band: Band,
    score: Floats,
    scratch: Floats,
) -> float:
    """The log integral over the block of exp(-r'Wr / 2), for the equations that it enters."""
    row, residuals, total = system.blocks[block], scratch[-1], 0.0
    assemble(system, values, weights, block, band, score, scratch)
    for link in range(row[0], row[1]):
        equation = system.links[link, 0]
        own = system.equations[equation]
        evaluate(system, values, own, equation, residuals)
        for t in range(own[2], own[3]):
            total -= 0.5 * weights[equation, t] * residuals[t] ** 2
    factor(band, row[2], row[3])
    solve_lower(band, row[2], row[3], score)
    for i in range(row[2], row[3]):
        total += 0.5 * score[i] ** 2 + math.log(band.entries[band.offsets[i] + np.uint64(i)])
    return total
