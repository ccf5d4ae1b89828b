"""A model's likelihood for a set of observables."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from textdsge.errors import InputError
from textdsge.kernels.kalman import Sample
from textdsge.kernels.likelihood import log_likelihoods
from textdsge.kernels.program import Floats, Program
from textdsge.model.frames import quarterly_numbers
from textdsge.model.panel import empty_panel, unlinked_regressions
from textdsge.model.units import check_units

if TYPE_CHECKING:
    from textdsge.model.model import Model


def as_sample(values: Floats) -> Sample:
    """From (periods, observables) with NaN for gaps."""
    values = np.array(values, dtype=float, order="C")
    return Sample(np.nan_to_num(values), ~np.isnan(values))


class Likelihood:
    """The exact Gaussian log likelihood, from a stationary start.

    Call it with a mapping of parameters (others keep the file's values) for one value, or with an
    array (n, len(model.estimated)) for n values. It is -inf without a unique stable solution.
    """

    def __init__(self, model: "Model", data: pd.DataFrame) -> None:
        if not model.observables:
            raise InputError(f"{model.origin}: nothing is observed. Add a `varobs` line.")
        self._model = model
        data = quarterly_numbers(data, "The data", model.observables)
        check_units(model, data)
        self._sample = as_sample(data.to_numpy())
        self._panel = empty_panel(len(data), len(model.shocks))
        self._regressions = unlinked_regressions(self._panel)

    @overload
    def __call__(self, parameters: Mapping[str, float] | None = None) -> float: ...
    @overload
    def __call__(self, parameters: ArrayLike) -> Floats: ...
    def __call__(self, parameters: Mapping[str, float] | ArrayLike | None = None) -> float | Floats:
        if parameters is None or isinstance(parameters, Mapping | pd.Series):
            program = self._model.program_at(dict({} if parameters is None else parameters))
            return float(self._evaluate(program, program.registers[None, program.estimated])[0])
        names = self._model.estimated
        if isinstance(parameters, pd.DataFrame):
            if set(parameters.columns) != set(names):
                raise InputError(f"The columns of the draws must be exactly: {', '.join(names)}.")
            parameters = parameters[names]
        draws = np.array(parameters, dtype=float, order="C")
        if draws.ndim not in (1, 2) or draws.shape[-1] != len(names):
            raise InputError(
                f"The draws have shape {draws.shape}. Give an array of shape (n, {len(names)}), "
                "with columns in the order of model.estimated."
            )
        values = self._evaluate(self._model.program, np.atleast_2d(draws))
        return values if draws.ndim == 2 else float(values[0])

    def _evaluate(self, program: Program, draws: Floats) -> Floats:
        return log_likelihoods(program, self._sample, self._panel, self._regressions, draws, True)


def observed_sample(model: "Model", data: pd.DataFrame) -> Sample:
    """The data as the model's likelihood sees them, after all of its checks and transforms."""
    return model.likelihood(data)._sample
