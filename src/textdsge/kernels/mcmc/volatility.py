"""Draw a path of log variances exactly.

The log of a squared standard normal is close to a mixture of ten normals (Omori, Chib, Shephard
and Nakajima 2007). That gives the proposal, and a Metropolis step removes the approximation.
"""

import math

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import inlined, subkernel
from textdsge.kernels.linalg.banded import Band, factor, solve_lower, solve_upper

SHARES = np.array(
    [0.00609, 0.04775, 0.13057, 0.20674, 0.22715, 0.18842, 0.12047, 0.05591, 0.01575, 0.00115]
)
MEANS = np.array(
    [1.92677, 1.34744, 0.73504, 0.02266, -0.85173, -1.97278, -3.46788, -5.55246, -8.68384, -14.65]
)
PRECISIONS = 1 / np.array(
    [0.11265, 0.17788, 0.26768, 0.40611, 0.62699, 0.98583, 1.57469, 2.54498, 4.16591, 7.33342]
)
HEIGHTS = SHARES * np.sqrt(PRECISIONS)


@inlined
def _excess(x: float, cumulative: Floats) -> float:
    """The log of the true density at x over the mixture's, whose running sum is left behind."""
    total = 0.0
    for k in range(len(MEANS)):
        total += HEIGHTS[k] * math.exp(-0.5 * PRECISIONS[k] * (x - MEANS[k]) ** 2)
        cumulative[k] = total
    return 0.5 * (x - math.exp(x)) - math.log(total)


@subkernel
def draw_log_variances(
    path: Floats,
    residuals: Floats,
    present: Floats,
    band: Band,
    low: int,
    score: Floats,
    rng: np.random.Generator,
) -> None:
    """Update `path`, given `residuals` in the periods where `present` is not zero.

    From row `low`, `band` and `score` hold the precision and gradient of the path's prior. They
    and `residuals` are overwritten.
    """
    high, cumulative, gain = low + len(path), np.empty(len(MEANS)), 0.0
    for t in range(len(path)):
        if present[t]:
            residuals[t] = x = math.log(residuals[t] ** 2) - path[t]
            gain -= _excess(x, cumulative)
            k, level = 0, rng.random() * cumulative[-1]
            while cumulative[k] < level:
                k += 1
            band.entries[band.offsets[low + t] + np.uint64(low + t)] += PRECISIONS[k]
            score[low + t] += PRECISIONS[k] * (x - MEANS[k])
    factor(band, low, high)
    solve_lower(band, low, high, score)
    for i in range(low, high):
        score[i] += rng.standard_normal()
    solve_upper(band, low, high, score)
    for t in range(len(path)):
        if present[t]:
            gain += _excess(residuals[t] - score[low + t], cumulative)
    if math.log(rng.random()) < gain:
        for t in range(len(path)):
            path[t] += score[low + t]
