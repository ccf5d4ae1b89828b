"""The decision rules of chosen variables at many draws, and the paths that they imply."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.model.dynare.definition import suggest
from textdsge.model.model import Model
from textdsge.model.solution import Solution, lower_factor


class Rules(NamedTuple):
    """x_t = steady + past s_{t-1} + present e_t, and s_t = transition s_{t-1} + impact e_t.

    Every array has the draws on its first axis.
    """

    steady: Floats
    past: Floats
    present: Floats
    transition: Floats
    impact: Floats
    shock_covariance: Floats
    error_covariance: Floats  # of the observables
    measured: Floats  # (draws, variables, observables): 1 where the variable is that observable

    @classmethod
    def of(cls, model: Model, solutions: Sequence[Solution], variables: Sequence[str]) -> Self:
        """A variable may be written `log(y)`, for its log to first order."""

        def stacked(name: str) -> Floats:
            return np.array([getattr(solution, name) for solution in solutions])

        rows, in_logs = zip(*(_find(model, name) for name in variables), strict=True)
        steady = stacked("steady_state")[:, rows]
        for name in np.array(variables)[np.array(in_logs) & (steady <= 0).any(axis=0)]:
            raise InputError(
                f"{model.origin}: `{name}` does not exist, as its steady state is not positive. "
                "Ask for the variable itself."
            )
        units = np.where(in_logs, steady, 1.0)
        measured = np.array([[name == seen for seen in model.observables] for name in variables])
        return cls(
            np.where(in_logs, np.log(units), steady),
            stacked("variable_transition")[:, rows] / units[..., None],
            stacked("variable_impact")[:, rows] / units[..., None],
            stacked("transition"),
            stacked("impact"),
            stacked("shock_covariance"),
            stacked("error_covariance"),
            np.tile(measured.astype(float), (len(solutions), 1, 1)),
        )

    def at(self, draws: Sequence[int] | np.ndarray) -> Self:
        return type(self)(*(array[draws] for array in self))

    @property
    def shock_sizes(self) -> Floats:
        """A column for each shock of one standard deviation, made orthogonal in their order."""
        return np.array([lower_factor(covariance) for covariance in self.shock_covariance])

    def paths(self, shocks: Floats, first_state: Floats | None = None) -> Floats:
        """Deviations from the steady state in several scenarios, which run along the last axis.

        `shocks` is (draws, periods, shocks, .) and `first_state` (draws, states, .). The result is
        (draws, periods, variables, .).
        """
        state = np.zeros((*self.impact.shape[:2], 1)) if first_state is None else first_state
        paths = []
        for shock in shocks.swapaxes(0, 1):
            paths.append(self.past @ state + self.present @ shock)
            state = self.transition @ state + self.impact @ shock
        return np.stack(paths, axis=1)

    def responses(self, horizon: int) -> Floats:
        """To `shock_sizes`, from the impact on: (draws, horizon + 1, variables, shocks)."""
        sizes = self.shock_sizes
        shocks = np.zeros((len(sizes), horizon + 1, *sizes.shape[1:]))
        shocks[:, 0] = sizes
        return self.paths(shocks)


def _find(model: Model, name: str) -> tuple[int, bool]:
    """The variable's row, and whether its log is wanted."""
    if name in model.variables:
        return model.variables.index(name), False
    inside = str(name).removeprefix("log(").removesuffix(")")
    if f"log({inside})" == name and inside in model.variables:
        return model.variables.index(inside), not model._definition.loglinear
    hint = suggest(str(name), model.variables)
    raise InputError(f"{model.origin}: no variable is named `{str(name)[:60]}`. {hint}")
