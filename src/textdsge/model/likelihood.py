"""A model's likelihood for a set of observables."""

from collections.abc import Callable, Mapping
from typing import overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.kernels.kalman.likelihood import log_likelihoods
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.solve.program import ROOT_LIMIT, Program
from textdsge.model.panel import empty_panel, regressions_without_loadings


class Likelihood:
    """The exact Gaussian log likelihood, with the options of the file's `estimation` command.

    Call it with a mapping of parameters (others keep the file's values) for one value, or with an
    array (n, len(model.estimated)) for n values. It is -inf without a unique stable solution.
    """

    def __init__(
        self,
        program_at: Callable[[Mapping[str, float]], Program],
        estimated: list[str],
        sample: Sample,
        reconsider: Callable[[Mapping[str, float]], Sample | None],
    ) -> None:
        """`reconsider` is asked about values that give -inf. It may refuse them, or give the
        sample as it must be for them."""
        self._reconsider = reconsider
        self._program_at, self._estimated, self._sample = program_at, estimated, sample
        self._program = program_at({})
        self._panel = empty_panel(len(sample.values), len(self._program.shock_covariance))
        self._regressions = regressions_without_loadings(self._panel)

    @overload
    def __call__(self, parameters: Mapping[str, float] | None = None) -> float: ...
    @overload
    def __call__(self, parameters: ArrayLike) -> Floats: ...
    def __call__(self, parameters: Mapping[str, float] | ArrayLike | None = None) -> float | Floats:
        if parameters is None or isinstance(parameters, Mapping | pd.Series):
            return self._at(dict({} if parameters is None else parameters))
        names = self._estimated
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
        values = self._evaluate(self._program, self._sample, np.atleast_2d(draws))
        if len(values) and not np.isfinite(values).any():
            self._reconsider({})
        return values if draws.ndim == 2 else float(values[0])

    def _at(self, parameters: Mapping[str, float]) -> float:
        program = self._program_at(parameters)
        theta = program.registers[None, program.estimated]
        value = self._evaluate(program, self._sample, theta)[0]
        if not np.isfinite(value) and (sample := self._reconsider(parameters)):
            value = self._evaluate(program._replace(root_limit=ROOT_LIMIT), sample, theta)[0]
        return float(value)

    def _evaluate(self, program: Program, sample: Sample, draws: Floats) -> Floats:
        return log_likelihoods(program, sample, self._panel, self._regressions, draws, True)
