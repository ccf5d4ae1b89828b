"""One estimation problem, from its data to the draws of one chain."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Final, Literal, Self

import numpy as np
import pandas as pd

from textdsge.chains import Arrays
from textdsge.errors import InputError
from textdsge.inference.chain import Chain, Schedule, current_draw
from textdsge.inference.compiling import compile_ahead
from textdsge.inference.coordinates import to_parameters, to_unconstrained
from textdsge.inference.draws import RESERVED_NAMES, RESERVED_WITH_FACTORS, Groups, label_draws
from textdsge.inference.factors.block import FactorBlock, Factors, check_factors
from textdsge.inference.factors.walkers import FactorWalkers
from textdsge.inference.mode import LogPosterior, Mapper, Mode, find_modes
from textdsge.inference.target import (
    align_series,
    check_gap_patterns,
    core_log_posterior,
    core_problem,
    find_targets,
    smoothed_paths,
    with_block,
)
from textdsge.inference.walkers import Walkers, walkers_for
from textdsge.kernels.arrays import Floats
from textdsge.kernels.mcmc.core_gradient import posterior_gradient
from textdsge.kernels.mcmc.posterior import Problem
from textdsge.model.frames import quarterly_numbers
from textdsge.model.model import Model, extend_model, starting_points
from textdsge.model.panel import regressions_without_loadings

AROUND_MODE: Final = "around_mode"
Start = Mapping[str, float] | Literal["around_mode"] | None


@dataclass(frozen=True)
class Estimation:
    model: Model
    data: pd.DataFrame
    series: pd.DataFrame | None  # the non-core block, on the same periods
    own_units: bool
    names: tuple[str, str]
    states: tuple[str, ...]  # the variables or shocks that the series load on; empty: all shocks
    trend: bool  # in each series' equation
    factors: Factors = None  # the series' own, under the factor equation
    vintages: Mapping[pd.Period, pd.DataFrame] | None = None  # the data as known at each origin

    @classmethod
    def checked(
        cls,
        model: Model,
        data: pd.DataFrame,
        series: pd.DataFrame | None = None,
        own_units: bool = True,
        names: tuple[str, str] = ("The data", "The non-core series"),
        states: Sequence[str] = (),
        trend: bool = False,
        factors: Factors = None,
    ) -> Self:
        """`names` say where `data` and `series` came from, for messages."""
        reserved = RESERVED_NAMES | {*["trend"] * trend, *["state"] * bool(states)}
        reserved |= set() if factors is None else RESERVED_WITH_FACTORS
        for name in sorted(reserved.intersection(model.estimated)):
            raise InputError(
                f"{model.origin}: the draws use the name `{name}`. Rename the parameter."
            )
        data = quarterly_numbers(data, names[0], model.observables or None)
        if series is not None:
            series = align_series(series, data.index, names[1])
            model = extend_model(model, states)
            check_gap_patterns(series, len(states), names[1])
        check_factors(factors, series, states, names[1])
        own_factors = None if series is None else factors
        return cls(model, data, series, own_units, names, tuple(states), trend, own_factors)

    @cached_property
    def core(self) -> Problem:
        return core_problem(self.model, self.data)

    def find_modes(
        self,
        starts: int,
        rng: np.random.Generator,
        guesses: Sequence[Mode] = (),
        mapper: Mapper = map,
    ) -> list[Mode]:
        """Of the posterior given the observables alone."""
        model, no_block = self.model, regressions_without_loadings(self.core.panel)
        compile_ahead()
        posterior = LogPosterior(
            list(model.priors.values()),
            np.array([list(start.values()) for start in starting_points(model)]),
            partial(posterior_gradient, self.core, no_block),
        )
        return find_modes(posterior, starts, rng, guesses, mapper).modes

    def until(self, last: pd.Period) -> Self:
        """The same problem without any later data, or any later revision if it has vintages."""
        series = None if self.series is None else self.series.loc[:last]
        names = (f"{self.names[0]} up to {last}", f"{self.names[1]} up to {last}")
        data = self.data.loc[:last] if self.vintages is None else self.vintages[last]
        return self.checked(
            self.model, data, series, self.own_units, names, self.states, self.trend, self.factors
        )

    def problem(self, mode: Mode) -> Problem:
        """Under the factor equation the walkers carry the series; see `give_block`."""
        if self.factors is not None:
            return self.core
        theta = to_parameters(self.core.priors, mode.location)
        targets = [] if self.series is None else find_targets(self.model, self.states)
        return with_block(self.core, self.series, theta, self.own_units, targets, self.trend)

    def start_walkers(
        self,
        problem: Problem,
        modes: list[Mode],
        sampler: str,
        rng: np.random.Generator,
        start: Start = None,
    ) -> Walkers:
        """At draws of the prior, `AROUND_MODE`, or else at the best mode changed by `start`.

        They have no loadings, unless `start` changes something: the loadings then adapt to it
        first, or the walkers would go straight back to the mode.
        """
        kind = walkers_for(sampler, problem) if self.factors is None else FactorWalkers
        if start is None:
            walkers = kind.dispersed(self.model, problem, modes, rng)
        elif isinstance(start, str):
            walkers = kind.around_mode(self.model, problem, modes, rng)
        else:
            walkers = kind.at_mode(problem, modes, rng)
            if start:
                walkers.settle(problem, self._start_at(modes[0], start), rng)
        self.give_block(walkers, modes[0], rng)
        return walkers

    def give_block(self, walkers: Walkers, mode: Mode, rng: np.random.Generator) -> None:
        """Hand this sample's series to walkers of the factor equation. Others need nothing."""
        if isinstance(walkers, FactorWalkers):
            theta = to_parameters(self.core.priors, mode.location)
            smoothed = smoothed_paths(self.core, theta, False, [])
            block = FactorBlock.of(self.series, self.factors, self.trend, smoothed)
            walkers.take_up(self.core, block, rng)

    def sample(
        self,
        modes: list[Mode],
        sampler: str,
        schedule: Schedule,
        rng: np.random.Generator,
        progress: Callable[[int, int], None] | None = None,
        checkpoint: Path | None = None,
        start: Start = None,
    ) -> Groups:
        """The draws of the walkers that `start_walkers` gives."""
        chain = self.chain(modes, sampler, schedule, rng, start)
        return self.label(chain.run(progress, checkpoint))

    def chain(
        self,
        modes: list[Mode],
        sampler: str,
        schedule: Schedule,
        rng: np.random.Generator,
        start: Start = None,
    ) -> Chain:
        problem = self.problem(modes[0])
        walkers = self.start_walkers(problem, modes, sampler, rng, start)
        return Chain(problem, walkers, schedule, rng, current_draw)

    def label(self, kept: Arrays) -> Groups:
        series = [] if self.series is None else list(self.series.columns)
        quarters = list(self.data.index)
        parameters, shocks = self.model.estimated, self.model.shocks
        return label_draws(kept, parameters, shocks, quarters, series, self.states)

    def _start_at(self, mode: Mode, changes: Mapping[str, float]) -> Floats:
        priors, names = self.core.priors, self.model.estimated
        for name in sorted(set(changes) - set(names)):
            raise InputError(f"{self.model.origin}: `{name}` is not estimated. Leave it out.")
        theta = dict(zip(names, to_parameters(priors, mode.location), strict=True)) | dict(changes)
        vector = np.array([list(theta.values())], dtype=float)
        if not np.isfinite(core_log_posterior(self.core, vector)[0]):
            self.model.solve(theta)  # says why, if there is no solution
            raise InputError(f"{self.model.origin}: the start has no posterior density. Move it.")
        return to_unconstrained(priors, vector[0])
