"""Forecasts from the end of the sample, perhaps conditional on paths of some variables.

Given a draw, the future is m + W z, where z is standard normal and stands for the last state, the
shocks and the measurement errors. A condition C y = c is met by adding D (C D)^+ (c - C y), where D
holds the columns of W that may adjust. With all of them, that is the conditional normal (Waggoner
and Zha 1999). With those of chosen shocks, the rest keep their distribution, as in Dynare's
`conditional_forecast` and in Antolin-Diaz, Petrella and Rubio-Ramirez (2021).
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from textdsge.analysis.rules import Rules
from textdsge.analysis.smoothing import Smoothed
from textdsge.analysis.tables import tidy
from textdsge.errors import InputError
from textdsge.forecast.mixtures import mixture_quantile
from textdsge.kernels.arrays import Floats
from textdsge.model.dynare.definition import suggest
from textdsge.model.solution import lower_factor

MAX_HORIZON = 100
QUANTILES = {"q05": 0.05, "q95": 0.95}
NEGLIGIBLE = 1e-8  # of a standard deviation: an effect this small is rounding


def forecast_table(
    smoothed: Smoothed,
    variables: list[str],
    horizon: int,
    conditions: Mapping[str, Any],
    shocks: Sequence[str] | None,
    quantiles: Mapping[str, float] = QUANTILES,
) -> pd.DataFrame:
    """The mean and `quantiles` of the mixture over draws. Observables include their errors."""
    quarters, names = following(smoothed.data.index, horizon), [*variables, *conditions]
    names = smoothed.stationary(list(dict.fromkeys(names)))
    rules, found = smoothed.draws.rules(names), smoothed.means
    targets = np.full((horizon, len(names)), np.nan)
    for name, path in conditions.items():
        targets[:, names.index(name)] = _path(name, path, quarters)
    driving = None if shocks is None else _places(shocks, smoothed.draws.model.shocks)
    levels = smoothed.without_shocks(names, len(smoothed.data) + np.arange(horizon))
    moments = [
        _moments(rules.at([n]), levels[n], state[0], covariance, targets, driving)
        for n, (state, covariance) in enumerate(
            zip(found.last_state, found.last_covariance, strict=True)
        )
    ]
    means, sds = np.swapaxes(moments, 0, 1)[..., : len(variables)].reshape(2, len(moments), -1)
    bands = {
        name: np.array([_quantile(level, *cell) for cell in zip(means.T, sds.T, strict=True)])
        for name, level in quantiles.items()
    }
    return tidy({"quarter": quarters, "variable": variables}, mean=means.mean(axis=0), **bands)


def following(index: pd.Index, horizon: int) -> pd.Index:
    """The periods after the sample. Undated rows are numbered on."""
    if isinstance(index, pd.PeriodIndex):
        return pd.period_range(index[-1] + 1, periods=horizon)
    last = index[-1] if pd.api.types.is_integer_dtype(index) else len(index) - 1
    return pd.RangeIndex(last + 1, last + 1 + horizon)


def _moments(
    rules: Rules,
    levels: Floats,
    state: Floats,
    covariance: Floats,
    targets: Floats,
    driving: list[int] | None,
) -> tuple[Floats, Floats]:
    """At one draw: the mean and standard deviation of each period and variable."""
    horizon, fixed = len(targets), ~np.isnan(targets.ravel())
    shock_covariance, states = rules.shock_covariance[0], len(state)
    from_state = rules.paths(np.zeros((1, horizon, len(shock_covariance), 1)), np.eye(states)[None])
    from_state = np.broadcast_to(from_state[0], (*targets.shape, states)).reshape(
        len(fixed), states
    )
    mean = levels.ravel() + from_state @ state
    errors = np.kron(np.eye(horizon), rules.measured[0] @ lower_factor(rules.error_covariance[0]))
    if driving is not None:  # The shocks deliver the variable itself, and do not chase its error.
        errors[fixed] = 0.0
    from_shocks = _effects(rules, rules.shock_sizes[0], horizon)
    weights = np.hstack([from_state @ _root(covariance), from_shocks, errors])
    if fixed.any():
        adjusting = weights
        if driving is not None:
            sizes = np.zeros((len(shock_covariance), len(driving)))
            sizes[driving] = lower_factor(shock_covariance[np.ix_(driving, driving)])
            adjusting = _effects(rules, sizes, horizon)
        gain = adjusting @ _inverse(adjusting[fixed], np.linalg.norm(weights[fixed], axis=1))
        mean = mean + gain @ (targets.ravel()[fixed] - mean[fixed])
        weights = weights - gain @ weights[fixed]
        mean[fixed], weights[fixed] = targets.ravel()[fixed], 0.0  # to the last digit
    return mean.reshape(targets.shape), np.linalg.norm(weights, axis=1).reshape(targets.shape)


def _effects(rules: Rules, sizes: Floats, horizon: int) -> Floats:
    """Of the shocks in the columns of `sizes`, in each period, on each period and variable."""
    shocks = np.kron(np.eye(horizon), sizes).astype(float).reshape(1, horizon, len(sizes), -1)
    return rules.paths(shocks).reshape(-1, shocks.shape[-1])


def _root(covariance: Floats) -> Floats:
    """Of a covariance that is singular wherever the data reveal a state."""
    values, vectors = np.linalg.eigh(covariance)
    return vectors * np.sqrt(np.maximum(values, 0))


def _inverse(effects: Floats, sds: Floats) -> Floats:
    scale = np.where(sds > 0, sds, 1.0)
    left, values, right = np.linalg.svd(effects / scale[:, None], full_matrices=False)
    if len(values) < len(effects) or values.min() < NEGLIGIBLE:
        raise InputError(
            "conditions: the shocks cannot deliver all of these paths. Allow as many shocks as "
            "there are paths, each of which moves them within the quarter, and give no path that "
            "follows from the others."
        )
    return (right.T / values) @ left.T / scale


def _quantile(level: float, means: Floats, sds: Floats) -> float:
    if not sds.max() > 0:
        return float(np.quantile(means, level))
    floor = NEGLIGIBLE * max(sds.max(), np.abs(means).max())
    return mixture_quantile(level, means, np.maximum(sds, floor))


def _path(name: str, path: Any, quarters: pd.Index) -> Floats:
    """A value for each of `quarters`, with NaN where the variable is left free."""
    what = f"conditions, {name}"
    if isinstance(path, Mapping | pd.Series):
        path = pd.Series(path)
        if isinstance(quarters, pd.PeriodIndex) and not pd.api.types.is_integer_dtype(path.index):
            return _path(name, _on_quarters(path, quarters, what), quarters)
    try:
        values = np.array(path, dtype=float)
    except (TypeError, ValueError):
        values = np.array(np.inf)
    if values.ndim != 1 or np.isinf(values).any():
        raise InputError(f"{what}: give a list of numbers, with None for a quarter left free.")
    if len(values) > len(quarters):
        raise InputError(
            f"{what}: {len(values)} values for a forecast of {len(quarters)} quarters. Shorten the "
            "path, or raise the horizon."
        )
    return np.pad(values, (0, len(quarters) - len(values)), constant_values=np.nan)


def _on_quarters(path: pd.Series, quarters: pd.PeriodIndex, what: str) -> list[Any]:
    try:
        dates = pd.PeriodIndex(path.index, freq=quarters.freq)
    except (TypeError, ValueError):
        raise InputError(f"{what}: date the values by quarters, as in {quarters[0]}.") from None
    for date in dates[~dates.isin(quarters) | dates.duplicated()]:
        raise InputError(
            f"{what}: {date} is given twice or lies outside the forecast. Give one value for any "
            f"quarter from {quarters[0]} to {quarters[-1]}."
        )
    return list(path.set_axis(dates).reindex(quarters))


def _places(chosen: Sequence[str], shocks: list[str]) -> list[int]:
    if not chosen:
        raise InputError("shocks: the list is empty. Name a shock, or leave the argument out.")
    for name in chosen:
        if name not in shocks:
            raise InputError(f"shocks: no shock is named `{name}`. {suggest(str(name), shocks)}")
    return sorted({shocks.index(name) for name in chosen})
