"""Non-core series, arranged for the kernels."""

from collections.abc import Sequence

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.measurement.noncore import Panel, Regressions
from textdsge.kernels.measurement.spike_slab import RegressionPrior

TREND_UNIT = 100  # periods


def build_panel(
    values: Floats,
    spread: Floats,
    own_units: bool = True,
    prior: RegressionPrior | None = None,
    targets: Sequence[int] = (),
    trend: bool = False,
) -> Panel:
    """From `values` (1 + periods, series) with NaN for gaps; the first row is only a lag.

    `targets` index the model's variables and then its shocks. Without a `prior`, it is flat.
    """
    lag, current = values[:-1], values[1:]
    usable = ~np.isnan(lag + current)
    time = np.broadcast_to(np.arange(len(lag))[:, None] / TREND_UNIT, lag.shape)
    regressors = [np.ones_like(lag), lag, *[time] * trend]
    own = np.where(usable[..., None], np.stack([*regressors, current], axis=-1), 0.0)
    patterns, pattern = np.unique(usable, axis=0, return_inverse=True)
    columns = np.ascontiguousarray(own.reshape(len(own), -1))
    return Panel(
        columns=columns,
        rows=np.ascontiguousarray(columns.T),
        squares=np.ascontiguousarray(np.einsum("tmi,tmj->mij", own, own)),
        pattern=pattern.ravel().astype(np.int64),
        usable=np.ascontiguousarray(patterns, dtype=float),
        spread=np.array(spread, dtype=float),
        own_units=own_units and not len(targets),
        prior=prior or RegressionPrior(shape=-len(regressors) / 2),
        targets=np.array(targets, dtype=np.int64),
        correlation=np.ones(WIDTH),
        held=0,
    )


def empty_panel(periods: int, shocks: int) -> Panel:
    return build_panel(np.empty((periods + 1, 0)), np.ones(shocks))


def fixed_regressions(coefficients: Floats, variance: Floats) -> Regressions:
    """The same coefficients (series, 2 + shocks) and noise variances in every lane."""
    shape = (WIDTH, len(variance))
    return Regressions(
        np.tile(coefficients, (WIDTH, 1, 1)).astype(float),
        np.tile(variance, (WIDTH, 1)).astype(float),
        q=np.full(shape, 0.5),
        tau=np.ones(shape),
    )


def regressions_without_loadings(panel: Panel) -> Regressions:
    """Each series' own least-squares autoregression, with no loadings."""
    squares = panel.squares
    fit = np.linalg.solve(squares[:, :-1, :-1], squares[:, :-1, -1:])[..., 0]
    variance = (squares[:, -1, -1] - (fit * squares[:, :-1, -1]).sum(axis=1)) / squares[:, 0, 0]
    return fixed_regressions(np.hstack([fit, np.zeros((len(fit), len(panel.spread)))]), variance)
