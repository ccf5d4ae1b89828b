"""From a user's table to the sample that the filter sees, or the reason why there is none."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.solve.program import Program
from textdsge.model.dynare.definition import Definition
from textdsge.model.dynare.options import DIFFUSE
from textdsge.model.faults import likelihood_fault
from textdsge.model.frames import quarterly_numbers
from textdsge.model.inputs import read_data
from textdsge.model.plausibility import check_means_and_trends
from textdsge.model.sample import sample_as_asked
from textdsge.model.solution import Solution
from textdsge.model.trials import Trials
from textdsge.model.units import check_units


@dataclass(frozen=True)
class Observer:
    model: Definition
    program: Program
    trials: Trials

    @property
    def _solutions(self) -> list[Solution]:
        return [trial.solution for trial in self.trials.nearby]

    @cached_property
    def fault(self) -> str | None:
        """Why there is no likelihood at any value of the estimated parameters, if there is not."""
        return likelihood_fault(self.model, self._solutions)

    def data(self, data: pd.DataFrame) -> pd.DataFrame:
        """After all checks, and in logs if the file asks for them."""
        model, options = self.model, self.model.options
        if model.likelihood_obstacles:
            raise InputError("\n".join(model.likelihood_obstacles))
        if not model.observables:
            raise InputError(f"{model.origin}: nothing is observed. Add a `varobs` line.")
        data = quarterly_numbers(data, "The data", model.observables)
        data = self._logs(data) if options.takes_logs else data
        seen = data - data.mean() if options.prefilter else data
        if check_units(model.origin, self.trials, seen) and not self.fault:
            time = options.first_number + np.arange(len(data), dtype=float)
            check_means_and_trends(model.origin, self.trials, data, time, not options.prefilter)
        self._check_length(len(data))
        return data

    def sample(self, data: pd.DataFrame) -> Sample:
        """Of what `data` returned."""
        return sample_as_asked(self.model, self.program, data, self._solutions)

    def refuse_hopeless(self, data: pd.DataFrame, elsewhere: Mapping[str, float]) -> None:
        """Unless gaps keep the tied series apart, or the fault goes away at `elsewhere`."""
        if not self.fault:
            return
        patterns, counts = np.unique(data.notna().to_numpy(), axis=0, return_counts=True)
        usual = patterns[np.argmax(counts * patterns.any(axis=1))]
        other = self.trials.at(self.trials.nearby[0].values | dict(elsewhere))
        is_lasting = not other or likelihood_fault(self.model, [other.solution])
        if is_lasting and (fault := likelihood_fault(self.model, self._solutions, usual)):
            raise InputError(fault)

    def reconsider(self, data: pd.DataFrame, parameters: Mapping[str, float]) -> Sample | None:
        """For `parameters` at which the likelihood came out as -inf."""
        if not (trial := self.trials.at(dict(parameters))):
            return None
        if self.fault and (fault := likelihood_fault(self.model, [trial.solution])):
            raise InputError(fault)
        if self.model.options.lik_init == 1:
            return None
        solutions = [trial.solution] * (self.model.options.lik_init == DIFFUSE)
        return sample_as_asked(self.model, self.program, data, solutions)

    def _logs(self, levels: pd.DataFrame) -> pd.DataFrame:
        if (levels <= 0).any(axis=None):
            raise InputError(
                f"{self.model.origin}: the loglinear option takes logs of the data, but some are "
                "not positive. If they are in logs already, add the option logdata."
            )
        return levels.apply(np.log)

    @cached_property
    def _own_length(self) -> int:
        try:
            with warnings.catch_warnings(action="ignore"):
                return len(read_data(self.model, None))
        except InputError:
            return self.model.options.nobs

    def _check_length(self, periods: int) -> None:
        options = self.model.options
        chosen = {key: getattr(options, key) for key in ("first_obs", "nobs", "last_obs")}
        wording = ", ".join(f"{key}={value}" for key, value in chosen.items() if value)
        if wording not in ("", "first_obs=1") and periods > self._own_length:
            warnings.warn(
                f"{options.place}: `{wording}` does not cut the data here, because it applies to "
                "the datafile. Supply only the quarters that you want.",
                stacklevel=2,
            )
