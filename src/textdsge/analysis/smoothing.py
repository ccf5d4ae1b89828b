"""The shocks and variables given all the data, including any non-core series."""

import numpy as np
import pandas as pd

from textdsge.analysis.draws import Draws
from textdsge.analysis.factor_smoothing import ROUNDS, Smoother, factor_smoother
from textdsge.analysis.tables import by_draw
from textdsge.errors import InputError
from textdsge.inference.target import find_targets
from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.kalman.smoothed_shocks import Smoothing, smooth_shocks
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.measurement.noncore import Panel, Regressions
from textdsge.model.model import observed_sample
from textdsge.model.panel import build_panel, empty_panel
from textdsge.model.sample import as_sample

FEWEST_PATHS = 200  # behind an interval, however few the draws of the parameters


class Smoothed:
    """At each solved draw. `data` are as the likelihood sees them, and `series` on their dates.

    A `sample` fixes what the filter would take from the data's means. It also holds any factors at
    their stored draws, so that all means are linear in the data.
    """

    def __init__(
        self,
        draws: Draws,
        data: pd.DataFrame,
        series: pd.DataFrame | None,
        sample: Sample | None = None,
    ) -> None:
        self.draws, self.data, rows = draws, data, list(draws.solutions)
        if sample is None:
            self._sample, rounds = observed_sample(draws.model, data), ROUNDS
        else:
            own = as_sample(data.to_numpy() - sample.centre)
            self._sample, rounds = sample._replace(values=own.values, present=own.present), 0
        # With lik_init=2 the first quarter only starts the filter, and nothing is known of it.
        self._first = int(len(self._sample.start.opening) > 0)
        self.quarters = data.index[self._first :]
        # With few draws of the parameters, each serves for several draws of the shocks.
        self._repeated = np.tile(np.arange(len(rows)), -(-FEWEST_PATHS // len(rows)))
        found = _smooth(draws, self._sample, series, np.array(rows)[self._repeated], rounds)
        by_period = ("shocks", "loaded", "errors", "shocks_draw")
        self._found = found._replace(**{n: getattr(found, n)[:, self._first :] for n in by_period})
        self.means = Smoothing(*(array[: len(rows)] for array in self._found))

    def shock_table(self) -> pd.DataFrame:
        axes = {"quarter": self.quarters, "shock": self.draws.model.shocks}
        return by_draw(self._found.shocks_draw, axes).assign(mean=_mean(self.means.shocks))

    def variable_table(self, variables: list[str]) -> pd.DataFrame:
        """Without measurement errors."""
        rules, found = self.draws.rules(self.stationary(variables)).at(self._repeated), self._found
        shocks = np.stack([found.shocks, found.shocks_draw], axis=-1)
        first_state = np.concatenate([found.first_state, found.first_state_draw], axis=1).mT
        means = self.without_shocks(variables, np.arange(self._first, len(self.data)))
        paths = means[self._repeated, ..., None] + rules.paths(shocks, first_state)
        axes = {"quarter": self.quarters, "variable": variables}
        return by_draw(paths[..., 1], axes).assign(mean=_mean(paths[..., 0]))

    def expected(self, horizon: int) -> Floats:
        """(draws, quarters, observables): the data, or their means in gaps and `horizon` beyond."""
        names, means, later = (
            self.draws.model.observables,
            self.means,
            [(0, 0), (0, horizon), (0, 0)],
        )
        paths = self.draws.rules(names).paths(
            np.pad(means.shocks, later)[..., None], means.first_state.mT
        )
        levels = self.without_shocks(names, np.arange(self._first, len(self.data) + horizon))
        return levels + paths[..., 0] + np.pad(means.errors, later)

    def spread(self) -> Floats:
        """(quarters, observables): the standard deviation of a value that is missing there."""
        rules, found = (
            self.draws.rules(self.draws.model.observables).at(self._repeated),
            self._found,
        )
        paths = rules.paths(found.shocks_draw[..., None], found.first_state_draw.mT)[..., 0]
        errors = np.diagonal(rules.error_covariance, 0, 1, 2).mean(axis=0)
        return np.sqrt((rules.steady[:, None] + paths).var(axis=0) + errors)

    def without_shocks(self, variables: list[str], rows: np.ndarray) -> Floats:
        """(draws, rows, variables): the steady state, or an observable's own mean and trend."""
        rules, solutions = self.draws.rules(variables), self.draws.solutions.values()
        time = (self._sample.first_time + rows)[:, None]
        own = self._sample.centre + np.array([one.mean + one.trend * time for one in solutions])
        is_observed = rules.measured.sum(axis=2)[:, None] > 0
        return np.where(is_observed, own @ rules.measured.mT, rules.steady[:, None])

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
    draws: Draws, sample: Sample, series: pd.DataFrame | None, rows: np.ndarray, rounds: int
) -> Smoothing:
    if draws.has_links:
        smooth = factor_smoother(draws, sample, series, rounds)
    else:
        smooth = _loading_smoother(draws, sample, series)
    rng = np.random.default_rng(0)
    parts = [smooth(batch, rng) for batch in np.resize(rows, (-(-len(rows) // WIDTH), WIDTH))]
    found = Smoothing(*(np.concatenate(part)[: len(rows)] for part in zip(*parts, strict=True)))
    if not np.isfinite(found.shocks).all():
        raise InputError(
            f"{draws.model.origin}: the data have no likelihood at some of the draws. Give the "
            "model and the data that the draws came from."
        )
    return found


def _loading_smoother(draws: Draws, sample: Sample, series: pd.DataFrame | None) -> Smoother:
    panel, coefficients, variance = _block(draws, len(sample.values), series)

    def smooth(batch: Indices, rng: np.random.Generator) -> Smoothing:
        unused = np.ones_like(variance[batch])
        block = Regressions(coefficients[batch], variance[batch], unused, unused)
        theta = np.ascontiguousarray(draws.theta[batch])
        return smooth_shocks(draws.model.program, sample, panel, block, theta, False, rng)

    return smooth


def _block(draws: Draws, periods: int, series: pd.DataFrame | None) -> tuple[Panel, Floats, Floats]:
    """The non-core series, and each draw's coefficients and noise variances."""
    model, count = draws.model, len(draws.theta)
    if series is None:
        nothing = np.zeros((count, 0, 2 + len(model.shocks)))
        return empty_panel(periods, len(model.shocks)), nothing, np.zeros((count, 0))
    loadings = draws.values("loading", "series", draws.loaded_on)
    own = draws.own_coefficients()
    values = np.vstack([np.full(series.shape[1], np.nan), series])
    targets = find_targets(model, draws.states)
    panel = build_panel(values, np.ones(loadings.shape[2]), True, None, targets, len(own) > 2)
    coefficients = np.ascontiguousarray(np.dstack([*own, loadings]), dtype=float)
    return panel, coefficients, np.ascontiguousarray(draws.values("noise_sd", "series") ** 2, float)
