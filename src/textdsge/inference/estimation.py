"""One estimation problem, from its data to the draws of one chain."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.inference.chain import Chain, Schedule, current_draw
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.draws import RESERVED_NAMES, Groups, label_draws
from textdsge.inference.mode import Mode, find_modes
from textdsge.inference.target import align_series, core_log_posterior, core_problem, with_block
from textdsge.inference.walkers import SAMPLERS
from textdsge.kernels.posterior import Problem
from textdsge.model.frames import quarterly_numbers
from textdsge.model.model import Model


@dataclass(frozen=True)
class Estimation:
    model: Model
    data: pd.DataFrame
    series: pd.DataFrame | None  # the non-core block, on the same periods
    own_units: bool
    names: tuple[str, str]

    @classmethod
    def checked(
        cls,
        model: Model,
        data: pd.DataFrame,
        series: pd.DataFrame | None = None,
        own_units: bool = True,
        names: tuple[str, str] = ("The data", "The non-core series"),
    ) -> Self:
        """`names` say where `data` and `series` came from, for messages."""
        for name in sorted(RESERVED_NAMES.intersection(model.estimated)):
            raise InputError(
                f"{model.origin}: the draws use the name `{name}`. Rename the parameter."
            )
        data = quarterly_numbers(data, names[0], model.observables or None)
        if series is not None:
            series = align_series(series, data.index, names[1])
        return cls(model, data, series, own_units, names)

    @cached_property
    def core(self) -> Problem:
        return core_problem(self.model, self.data)

    def find_modes(
        self, starts: int, rng: np.random.Generator, guesses: Sequence[Mode] = ()
    ) -> list[Mode]:
        """Of the posterior given the observables alone."""
        return find_modes(self.model, partial(core_log_posterior, self.core), starts, rng, guesses)

    def until(self, last: pd.Period) -> Self:
        """The same problem without any later data."""
        series = None if self.series is None else self.series.loc[:last]
        names = (f"{self.names[0]} up to {last}", f"{self.names[1]} up to {last}")
        return self.checked(self.model, self.data.loc[:last], series, self.own_units, names)

    def problem(self, mode: Mode) -> Problem:
        theta = to_parameters(self.core.priors, mode.location)
        return with_block(self.core, self.series, theta, self.own_units)

    def sample(
        self,
        modes: list[Mode],
        sampler: str,
        schedule: Schedule,
        rng: np.random.Generator,
        progress: Callable[[int, int], None] | None = None,
        checkpoint: Path | None = None,
    ) -> Groups:
        problem = self.problem(modes[0])
        walkers = SAMPLERS[sampler].dispersed(self.model, problem, modes, rng)
        kept = Chain(problem, walkers, schedule, rng, current_draw).run(progress, checkpoint)
        series = [] if self.series is None else list(self.series.columns)
        quarters = list(self.data.index)
        return label_draws(kept, self.model.estimated, self.model.shocks, quarters, series)
