"""Proposals that leave a mixture of Student-t distributions invariant.

A point is standardised under a component that may have produced it, moved by an autoregressive
(Crank-Nicolson) step, and mapped back through the same component or another. Step 1 is an
independent draw and a small step is a random walk; changing component crosses between modes.
The Metropolis ratio is that of posterior over mixture (Cotter, Roberts, Stuart and White 2013).
"""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import subkernel

DEGREES_OF_FREEDOM = 12.0


class Mixture(NamedTuple):
    weights: Floats  # (components,)
    means: Floats  # (components, size)
    roots: Floats  # (components, size, size), lower Cholesky factors of the scale matrices
    log_scales: Floats  # (components,) log determinants of the roots


@subkernel
def locate(mixture: Mixture, x: Floats) -> tuple[float, Floats, Floats]:
    """The log density at x up to a constant, each component's share of it, and x standardised."""
    components, size = mixture.means.shape
    standard, shares = np.empty((components, size)), np.empty(components)
    largest = -np.inf
    for k in range(components):
        distance = 0.0
        for i in range(size):
            remainder = x[i] - mixture.means[k, i]
            for j in range(i):
                remainder -= mixture.roots[k, i, j] * standard[k, j]
            standard[k, i] = remainder / mixture.roots[k, i, i]
            distance += standard[k, i] ** 2
        shares[k] = -0.5 * (DEGREES_OF_FREEDOM + size) * math.log1p(distance / DEGREES_OF_FREEDOM)
        shares[k] -= mixture.log_scales[k]
        largest = max(largest, shares[k])
    total = 0.0
    for k in range(components):
        shares[k] = mixture.weights[k] * math.exp(shares[k] - largest)
        total += shares[k]
    for k in range(components):
        shares[k] /= total
    return largest + np.log(total), shares, standard


@subkernel
def _choose(probabilities: Floats, rng: np.random.Generator) -> int:
    remaining = rng.random()
    for k in range(len(probabilities) - 1):
        remaining -= probabilities[k]
        if remaining < 0.0:
            return k
    return len(probabilities) - 1


@subkernel
def propose(
    mixture: Mixture, x: Floats, step: float, jump: bool, out: Floats, rng: np.random.Generator
) -> float:
    """Write a proposal to `out`; return the log of the mixture's density at x over that there."""
    log_density, shares, standard = locate(mixture, x)
    k = _choose(shares, rng)
    u, size = standard[k], len(x)
    distance = DEGREES_OF_FREEDOM
    for i in range(size):
        distance += u[i] ** 2
    noise = step * math.sqrt(0.5 * distance / rng.standard_gamma(0.5 * (DEGREES_OF_FREEDOM + size)))
    memory = math.sqrt(1.0 - step**2)
    if jump:
        k = _choose(mixture.weights, rng)
    for i in range(size):
        u[i] = memory * u[i] + noise * rng.standard_normal()
        value = mixture.means[k, i]
        for j in range(i + 1):
            value += mixture.roots[k, i, j] * u[j]
        out[i] = value
    return log_density - locate(mixture, out)[0]
