"""A model with its posterior draws, and its solutions at a few hundred of them."""

import warnings
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import xarray as xr

from textdsge.analysis.rules import Rules
from textdsge.errors import InputError
from textdsge.inference.summaries import spread_evenly
from textdsge.kernels.arrays import Floats
from textdsge.model.model import Model, extend_model
from textdsge.model.panel import TREND_UNIT
from textdsge.model.solution import Solution
from textdsge.model.states import parse_state

SOLVED_DRAWS = 300
MOST_UNSOLVED = 0.02  # On the very edge, QZ and the sampler's solver can disagree.


class Draws:
    """`posterior` is that group of ArviZ's format."""

    def __init__(self, model: Model, posterior: xr.Dataset) -> None:
        self.posterior = posterior
        self.states = self.names("state") if "state" in posterior.dims else []
        self.model = extend_model(model, self.states)

    def values(self, name: str, *dimensions: str) -> Floats:
        """(draws, *dimensions), chain after chain. A calibrated parameter repeats its value."""
        count = self.posterior.sizes["chain"] * self.posterior.sizes["draw"]
        if name not in self.posterior:
            return np.full(count, self.model.values[name])
        values = self.posterior[name].transpose("chain", "draw", *dimensions).to_numpy()
        return values.reshape(count, *values.shape[2:])

    def names(self, dimension: str) -> list[str]:
        return [str(name) for name in self.posterior[dimension].to_numpy()]

    @property
    def has_links(self) -> bool:
        """Whether the draws are of the factor equation."""
        return "prior_link_probability" in self.posterior.coords

    @property
    def loaded_on(self) -> str:
        """The loadings' second dimension."""
        return "state" if self.states else "shock"

    def own_coefficients(self) -> list[Floats]:
        """The non-core series' intercepts, lags and any trends, as the kernels take them."""
        own = [self.values(name, "series") for name in ("intercept", "own_lag")]
        if "trend" in self.posterior.data_vars and "trend" not in self.model.estimated:
            own.append(TREND_UNIT * self.values("trend", "series"))
        return own

    def label(self, name: str) -> str:
        """Of a shock or a variable, or of its lag or log."""
        state = parse_state(name)
        return state.label(self.model.labels[state.name])

    @cached_property
    def theta(self) -> Floats:
        return np.column_stack([self.values(name) for name in self.model.estimated]).astype(float)

    @cached_property
    def solutions(self) -> dict[int, Solution]:
        """At draws spread evenly over all chains, by each draw's row."""
        model, rows = self.model, spread_evenly(len(self.theta), SOLVED_DRAWS)
        solutions, failures = {}, []
        for row in rows.tolist():
            try:
                parameters = dict(zip(model.estimated, self.theta[row], strict=True))
                solutions[row] = model.solve(parameters)
            except InputError as failure:
                failures.append(failure)
        if len(failures) > MOST_UNSOLVED * len(rows):
            raise failures[0]
        if failures:
            message = f"{len(failures)} of {len(rows)} draws are left out. {failures[0]}"
            warnings.warn(message, stacklevel=2)
        return solutions

    def rules(self, variables: Sequence[str]) -> Rules:
        return Rules.of(self.model, list(self.solutions.values()), variables)
