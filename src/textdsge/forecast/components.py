"""Forecasts of a model of components, from the laws that the sampler used."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from textdsge.inference.components.model import Components
from textdsge.kernels.arrays import Floats


class Forecast(NamedTuple):
    """By draw, horizon and each of `names`. The normals (centre, sd) mix to the density."""

    names: list[str]
    mean: Floats  # given a draw's coefficients, with no shock to a series or a trend
    centre: Floats  # given all its shocks before the horizon
    sd: Floats
    covariance: Floats  # (draws, names, names), one period ahead


def forecast_components(
    model: Components, latest: Mapping[str, Floats], horizon: int, rng: np.random.Generator
) -> Forecast:
    """`latest` holds each variable's draws (draws, periods) in the sample's last periods.

    Coefficients and volatilities are simulated. Given them, the series and trends solve a linear
    system in each period, so a trend's bounds are not imposed beyond the sample.
    """
    names = [name for name in model.laws if model.variables[name].kind in ("series", "trend")]
    # Newest first. Each value is (draws, 1), or (draws, 2): without shocks, and with them.
    history = {name: list(draws.T[::-1, :, None]) for name, draws in latest.items()}
    steps = []
    for _ in range(horizon):
        for name, variable in model.variables.items():
            past = history[name]
            if variable.kind in ("drift", "volatility"):
                past.insert(0, _step(past[0], _sd(model, name, history), variable.bounds, rng))
            else:
                past.insert(0, past[0])
        slopes, known, sds = _linear_system(model, names, history)
        inverse = np.linalg.inv(slopes)
        centres, impact = -inverse @ known, inverse * sds[:, None, :]
        steps.append((centres[..., 0], centres[..., 1], np.linalg.norm(impact, axis=-1)))
        if len(steps) == 1:
            covariance = impact @ impact.mT
        values = centres + impact @ rng.standard_normal((*sds.shape, 1)) * [0, 1]
        for column, name in enumerate(names):
            history[name][0] = values[:, column]
    mean, centre, sd = (np.stack(part, axis=1) for part in zip(*steps, strict=True))
    return Forecast(names, mean, centre, sd, covariance)


def _linear_system(
    model: Components, names: list[str], history: Mapping[str, list[Floats]]
) -> tuple[Floats, Floats, Floats]:
    """A, b and s of A x + b = s e, where x is this period's `names` and e is standard normal."""
    draws, columns = len(history[names[0]][0]), {(name, 0): j for j, name in enumerate(names)}
    slopes = np.zeros((draws, len(names), len(names), 1))
    known, sds = np.zeros((draws, len(names), 2)), np.zeros((draws, len(names), 1))
    for row, name in enumerate(names):
        sds[:, row] = _sd(model, name, history)
        for factors, multiple in model.laws[name].residual.terms.items():
            given = (history[n][lag] for n, lag in factors if (n, lag) not in columns)
            value = math.prod(given, start=multiple)
            if current := [columns[factor] for factor in factors if factor in columns]:
                slopes[:, row, current[0]] += value
            else:
                known[:, row] += value
    return slopes[..., 0], known, sds[..., 0]


def _sd(model: Components, name: str, history: Mapping[str, list[Floats]]) -> Floats:
    variance = model.laws[name].variance
    if not isinstance(variance, str):
        return np.sqrt([variance])
    value = history[variance][0]
    return np.exp(value / 2) if model.variables[variance].kind == "volatility" else np.sqrt(value)


def _step(x: Floats, sd: Floats, bounds: tuple[float, float], rng: np.random.Generator) -> Floats:
    return x + sd * ndtri(rng.uniform(ndtr((bounds[0] - x) / sd), ndtr((bounds[1] - x) / sd)))
