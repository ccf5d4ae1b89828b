"""The marginal likelihood of one series' regression under the prior of `spike_slab`."""

import math

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel
from textdsge.kernels.measurement.spike_slab import sweep_regressor


@kernel
def log_evidences(squares: Floats, spread: Floats, taus: Floats, log_weights: Floats) -> Floats:
    """For each of `squares`, the cross-products of (1, lag, g, y), under the paper's flat prior.

    It sums over every set of loadings, and over a grid of tau. `log_weights` (taus, k + 1) is the
    prior of one set of each size together with each tau.
    """
    k, y = len(spread), squares.shape[1] - 1
    always_in, out = y - k, np.empty(len(squares))
    terms = np.empty((len(taus), 2**k))
    for n in range(len(squares)):
        shape = 0.5 * (squares[n, 0, 0] - always_in)
        for g in range(len(taus)):
            a, log_scale, size = squares[n].copy(), 0.0, 0
            for i in range(always_in):
                log_scale -= 0.5 * math.log(a[i, i])
                sweep_regressor(a, i, 1.0)
            for i in range(k):
                a[always_in + i, always_in + i] += taus[g] * spread[i] ** 2
            for step in range(2**k):  # in Gray's order, so each set differs from the last by one
                if step:
                    i = 0
                    while not step >> i & 1:
                        i += 1
                    pivot, slab = a[always_in + i, always_in + i], taus[g] * spread[i] ** 2
                    sign = 1 if pivot > 0 else -1
                    log_scale -= 0.5 * math.log(abs(pivot) / slab**sign)
                    size += sign
                    sweep_regressor(a, always_in + i, float(sign))
                terms[g, step] = log_weights[g, size] + log_scale - shape * math.log(a[y, y])
        top = terms.max()
        out[n] = top + math.log(np.exp(terms - top).sum())
        out[n] += math.lgamma(shape) - shape * math.log(math.pi)
    return out
