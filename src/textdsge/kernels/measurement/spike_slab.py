"""One Gibbs sweep for a regression with the spike-and-slab prior (Giannone, Lenza, Primiceri 2021).

    y = b0 + b1 lag + g' l + v,  v ~ N(0, s2)
    l_i = 0 with probability 1 - q, else l_i spread_i ~ N(0, s2 / tau)
    q and R2 = k q / (k q + tau) are uniform, for k regressors g

Everything is computed from the cross-products of (1, lag, g, y); a trend may follow the lag.
The authors draw (q, R2) on a grid; here they are drawn exactly, through an auxiliary variable.
"""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import inlined, subkernel


class RegressionPrior(NamedTuple):
    """b0, b1 ~ N(0, s2 / ridge) and s2 ~ inverse gamma.

    In the paper's flat limit only the shape is not zero: each flat coefficient takes 1/2 from it.
    """

    ridge: float = 0.0
    shape: float = 0.0
    scale: float = 0.0


@inlined
def sweep_regressor(a: Floats, k: int, sign: float) -> None:
    """Bring regressor k into the regression (sign 1) or take it out (sign -1)."""
    reciprocal = 1.0 / a[k, k]
    for i in range(len(a)):
        if i != k:
            ratio = a[i, k] * reciprocal
            for j in range(len(a)):
                a[i, j] -= ratio * a[k, j]
            a[i, k] = sign * ratio
    for j in range(len(a)):
        a[k, j] = a[j, k]
    a[k, k] = -reciprocal


@subkernel
def draw_regression(
    a: Floats,
    spread: Floats,
    prior: RegressionPrior,
    coefficients: Floats,
    q: float,
    tau: float,
    rng: np.random.Generator,
) -> float:
    """Draw the inclusions, then s2 and the coefficients (in place). Returns s2.

    `a` holds the cross-products and is overwritten. A loading of exactly zero means excluded.
    Inclusions are drawn with s2 and all coefficients integrated out.
    """
    y = len(a) - 1
    always_in = y - len(spread)  # the regressors that are always in
    shape = prior.shape + 0.5 * a[0, 0]
    a[y, y] += 2.0 * prior.scale
    for i in range(y):
        a[i, i] += prior.ridge if i < always_in else tau * spread[i - always_in] ** 2
    for i in range(y):
        if i < always_in or coefficients[i] != 0.0:
            sweep_regressor(a, i, 1.0)

    for i in range(always_in, y):
        # A swept regressor has a negative pivot, so one formula serves both directions.
        included = a[i, i] < 0.0
        fit = math.exp(-shape * math.log(1.0 - a[i, y] ** 2 / (a[i, i] * a[y, y])))
        prior_odds = q / (1.0 - q) * math.sqrt(tau) * spread[i - always_in]
        odds = fit / math.sqrt(abs(a[i, i])) * (1.0 / prior_odds if included else prior_odds)
        if rng.random() < odds:  # Metropolised Gibbs: flips more often than the plain draw
            sweep_regressor(a, i, -1.0 if included else 1.0)

    variance = 0.5 * a[y, y] / rng.standard_gamma(shape)
    for i in range(y):
        coefficients[i] = 0.0
        if a[i, i] < 0.0:
            coefficients[i] = a[i, y] + math.sqrt(-a[i, i] * variance) * rng.standard_normal()
            # Condition the later coefficients on this one.
            for j in range(i + 1, y):
                if a[j, j] < 0.0:
                    ratio = a[j, i] / a[i, i]
                    a[j, y] += ratio * (coefficients[i] - a[i, y])
                    for k in range(i + 1, y):
                        a[j, k] -= ratio * a[i, k]
    return variance


@subkernel
def draw_intercept(
    a: Floats,
    prior: RegressionPrior,
    coefficients: Floats,
    variance: float,
    rng: np.random.Generator,
) -> None:
    """Draw b0 alone, in place."""
    total, precision = a[0, len(a) - 1], a[0, 0] + prior.ridge
    for i in range(1, len(coefficients)):
        total -= a[0, i] * coefficients[i]
    coefficients[0] = total / precision + math.sqrt(variance / precision) * rng.standard_normal()


@subkernel
def draw_hyperparameters(
    loadings: Floats,
    spread: Floats,
    variance: float,
    q: float,
    tau: float,
    rng: np.random.Generator,
) -> tuple[float, float]:
    """New (q, tau).

    A uniform R2 gives tau the density c / (c + tau)^2 with c = k q. That is an exponential with
    rate u / c mixed over u ~ Exponential(1), and given u the draw of tau is conjugate.
    """
    k, included, squares = len(loadings), 0, 0.0
    for i in range(k):
        included += loadings[i] != 0.0
        squares += (loadings[i] * spread[i]) ** 2
    proposal = rng.beta(1.0 + included, 1.0 + k - included)
    if rng.random() < proposal / q * ((k * q + tau) / (k * proposal + tau)) ** 2:
        q = proposal
    u = rng.standard_gamma(2.0) / (1.0 + tau / (k * q))
    return q, rng.standard_gamma(1.0 + 0.5 * included) / (u / (k * q) + 0.5 * squares / variance)
