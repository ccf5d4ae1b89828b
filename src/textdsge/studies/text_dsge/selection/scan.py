"""Which states do known loadings multiply? Try each candidate in each column.

The loadings and the model's parameters are held. Each series' intercept, own lag and noise are
fitted by the EM algorithm, and lists are compared by the likelihood of observables and series.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from textdsge.inference.coordinates import to_unconstrained
from textdsge.inference.target import core_problem, find_targets
from textdsge.kernels.arrays import Floats
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.given_loadings import given_loadings
from textdsge.kernels.mcmc.posterior import Problem
from textdsge.model.model import Model
from textdsge.model.panel import build_panel, fixed_regressions, regressions_without_loadings

TOLERANCE = 0.02  # log points gained by one step of EM
MAX_STEPS, MAX_PASSES = 60, 30


@dataclass(frozen=True)
class Scanner:
    model: Model  # as `extend_model` gives it for every candidate
    theta: Floats
    data: pd.DataFrame
    series: pd.DataFrame  # on the same quarters
    loadings: Floats  # (series, columns)
    _known: dict[tuple[str, ...], float] = field(default_factory=dict)

    @cached_property
    def _core(self) -> Problem:
        return core_problem(self.model, self.data)

    def log_likelihood(self, states: Sequence[str]) -> float:
        """With one state for each column of the loadings."""
        if (key := tuple(states)) not in self._known:
            self._known[key] = self._fit(key)
        return self._known[key]

    def scan(self, candidates: Sequence[str], start: Sequence[str]) -> pd.DataFrame:
        """Each candidate's (row) log likelihood in each column, with the others at their best.

        Each pass tries every column's best candidate, the largest gain first, until none gains.
        """
        best = list(start)
        for _ in range(MAX_PASSES):
            table = pd.DataFrame([self._column(best, j, candidates) for j in range(len(best))]).T
            gains = table.max() - self.log_likelihood(best)
            if gains.max() <= 0:
                break
            for j in gains[gains > 0].sort_values(ascending=False).index:
                moved = [*best[:j], str(table[j].idxmax()), *best[j + 1 :]]
                best = max(best, moved, key=self.log_likelihood)
        return table

    def _column(self, best: list[str], j: int, candidates: Sequence[str]) -> dict[str, float]:
        return {one: self.log_likelihood([*best[:j], one, *best[j + 1 :]]) for one in candidates}

    def _fit(self, states: tuple[str, ...]) -> float:
        values = np.vstack([np.full(self.series.shape[1], np.nan), self.series])
        panel = build_panel(values, np.ones(len(states)), targets=find_targets(self.model, states))
        problem = self._core._replace(panel=panel)
        unconstrained = np.tile(to_unconstrained(problem.priors, self.theta), (WIDTH, 1))
        start = regressions_without_loadings(panel)
        own, variance, last = start.coefficients[0, :, :2], start.variance[0], -np.inf
        columns = panel.columns.reshape(len(panel.columns), len(own), -1)
        usable, regressors = columns[..., 0], columns[..., :2]
        for _ in range(MAX_STEPS):
            block = fixed_regressions(np.hstack([own, self.loadings]), variance)
            # Draws give the states' variance. The same random numbers keep the steps smooth.
            given = given_loadings(problem, block, unconstrained, np.random.default_rng(0))
            if not given.log_likelihood[0] > last + TOLERANCE:
                break
            last = float(given.log_likelihood[0])
            left = columns[..., 2] - usable * (given.mean[0] @ self.loadings.T)
            moments = np.einsum("tmi,tm->mi", regressors, left)[..., None]
            own = np.linalg.solve(panel.squares[:, :2, :2], moments)[..., 0]
            errors = given.draw - given.mean
            errors = (errors - errors.mean(axis=1, keepdims=True)) @ self.loadings.T
            squares = (left - (regressors * own).sum(axis=2)) ** 2 + (errors**2).mean(axis=0)
            variance = (usable * squares).sum(axis=0) / usable.sum(axis=0)
        return last
