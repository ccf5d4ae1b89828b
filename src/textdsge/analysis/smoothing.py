"""The shocks and variables given all the data, including any non-core series."""

import numpy as np
import pandas as pd

from textdsge.analysis.draws import Draws
from textdsge.analysis.tables import by_draw
from textdsge.errors import InputError
from textdsge.inference.target import find_targets
from textdsge.kernels.arrays import Floats
from textdsge.kernels.kalman.smoothed_shocks import Smoothing, smooth_shocks
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.measurement.noncore import Panel, Regressions
from textdsge.model.panel import TREND_UNIT, build_panel, empty_panel
from textdsge.model.sample import as_sample

FEWEST_PATHS = 200  # behind an interval, however few the draws of the parameters


class Smoothed:
    """At each solved draw. `data` are as the likelihood sees them, and `series` on their dates."""

    def __init__(self, draws: Draws, data: pd.DataFrame, series: pd.DataFrame | None) -> None:
        self.draws, self.data = draws, data
        rows = list(draws.solutions)
        # With few draws of the parameters, each serves for several draws of the shocks.
        self._repeated = np.tile(np.arange(len(rows)), -(-FEWEST_PATHS // len(rows)))
        self._found = _smooth(draws, data, series, np.array(rows)[self._repeated])
        self.means = Smoothing(*(array[: len(rows)] for array in self._found))

    def shock_table(self) -> pd.DataFrame:
        axes = {"quarter": self.data.index, "shock": self.draws.model.shocks}
        return by_draw(self._found.shocks_draw, axes).assign(mean=_mean(self.means.shocks))

    def variable_table(self, variables: list[str]) -> pd.DataFrame:
        """Without measurement errors."""
        rules, found = self.draws.rules(self.stationary(variables)).at(self._repeated), self._found
        shocks = np.stack([found.shocks, found.shocks_draw], axis=-1)
        first_state = np.concatenate([found.first_state, found.first_state_draw], axis=1).mT
        paths = rules.steady[:, None, :, None] + rules.paths(shocks, first_state)
        axes = {"quarter": self.data.index, "variable": variables}
        return by_draw(paths[..., 1], axes).assign(mean=_mean(paths[..., 0]))

    def stationary(self, variables: list[str]) -> list[str]:
        model = self.draws.model
        for name in variables:
            if name.removeprefix("log(").removesuffix(")") in model.wandering:
                raise InputError(
                    f"{model.origin}: `{name}` has a unit root that no observable follows, so the "
                    "data say nothing of its level. Ask for its growth rate."
                )
        return variables


def _mean(values: Floats) -> Floats:
    return values.mean(axis=0).ravel()


def _smooth(
    draws: Draws, data: pd.DataFrame, series: pd.DataFrame | None, rows: np.ndarray
) -> Smoothing:
    program, sample = draws.model.program, as_sample(data.to_numpy())
    panel, coefficients, variance = _block(draws, len(data), series)
    rng, parts = np.random.default_rng(0), []
    for batch in np.resize(rows, (-(-len(rows) // WIDTH), WIDTH)):
        unused = np.ones_like(variance[batch])
        block = Regressions(coefficients[batch], variance[batch], unused, unused)
        theta = np.ascontiguousarray(draws.theta[batch])
        parts.append(smooth_shocks(program, sample, panel, block, theta, False, rng))
    found = Smoothing(*(np.concatenate(part)[: len(rows)] for part in zip(*parts, strict=True)))
    if not np.isfinite(found.shocks).all():
        raise InputError(
            f"{draws.model.origin}: the data have no likelihood at some of the draws. Give the "
            "model and the data that the draws came from."
        )
    return found


def _block(draws: Draws, periods: int, series: pd.DataFrame | None) -> tuple[Panel, Floats, Floats]:
    """The non-core series, and each draw's coefficients and noise variances."""
    model, count = draws.model, len(draws.theta)
    if series is None:
        nothing = np.zeros((count, 0, 2 + len(model.shocks)))
        return empty_panel(periods, len(model.shocks)), nothing, np.zeros((count, 0))
    loadings = draws.values("loading", "series", draws.loaded_on)
    own = [draws.values(name, "series") for name in ("intercept", "own_lag")]
    if has_trend := "trend" in draws.posterior.data_vars and "trend" not in model.estimated:
        own.append(TREND_UNIT * draws.values("trend", "series"))
    values = np.vstack([np.full(series.shape[1], np.nan), series])
    targets = find_targets(model, draws.states)
    panel = build_panel(values, np.ones(loadings.shape[2]), True, None, targets, has_trend)
    coefficients = np.ascontiguousarray(np.dstack([*own, loadings]), dtype=float)
    return panel, coefficients, np.ascontiguousarray(draws.values("noise_sd", "series") ** 2, float)
