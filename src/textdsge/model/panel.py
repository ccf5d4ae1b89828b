"""Non-core series, arranged for the kernels."""

import numpy as np

from textdsge.kernels.lanes import WIDTH
from textdsge.kernels.noncore import Panel, Regressions
from textdsge.kernels.program import Floats
from textdsge.kernels.spike_slab import RegressionPrior

FLAT_PRIOR = RegressionPrior()


def build_panel(
    values: Floats, spread: Floats, own_units: bool = True, prior: RegressionPrior = FLAT_PRIOR
) -> Panel:
    """From `values` (1 + periods, series) with NaN for gaps; the first row is only a lag."""
    lag, current = values[:-1], values[1:]
    usable = ~np.isnan(lag + current)
    triples = np.where(usable[..., None], np.stack([np.ones_like(lag), lag, current], axis=-1), 0.0)
    patterns, pattern = np.unique(usable, axis=0, return_inverse=True)
    columns = np.ascontiguousarray(triples.reshape(len(triples), -1))
    return Panel(
        columns=columns,
        rows=np.ascontiguousarray(columns.T),
        squares=np.ascontiguousarray(np.einsum("tmi,tmj->mij", triples, triples)),
        pattern=pattern.ravel().astype(np.int64),
        usable=np.ascontiguousarray(patterns, dtype=float),
        spread=np.array(spread, dtype=float),
        own_units=own_units,
        prior=prior,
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


def unlinked_regressions(panel: Panel) -> Regressions:
    """Each series' own least-squares autoregression, with no loadings."""
    squares = panel.squares
    fit = np.linalg.solve(squares[:, :2, :2], squares[:, :2, 2:])[..., 0]
    variance = (squares[:, 2, 2] - (fit * squares[:, :2, 2]).sum(axis=1)) / squares[:, 0, 0]
    return fixed_regressions(np.hstack([fit, np.zeros((len(fit), len(panel.spread)))]), variance)
