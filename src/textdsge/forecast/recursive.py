"""Re-estimate at each forecast origin, with data up to that origin only."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.chains import Arrays, run_chain, under_prefix, with_prefix
from textdsge.forecast.nowcast import prediction_with_nowcast
from textdsge.forecast.predictive import current_prediction, label_predictions, summarise_mixtures
from textdsge.inference.blocks.tempering import can_temper, tempered_walkers
from textdsge.inference.chain import Chain, Schedule
from textdsge.inference.estimation import Estimation
from textdsge.inference.mode import Mode
from textdsge.inference.walkers import NEGLIGIBLE_MODE, Walkers

# Fresh starting points are tried at every so many origins; earlier modes are followed at all.
SEARCH_EVERY = 8
FOLLOWED_MODES = 2


def follow_modes(
    estimation: Estimation,
    origins: Sequence[pd.Period],
    starts: int,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
) -> dict[str, list[Mode]]:
    """The core-only modes at each origin."""
    modes: dict[str, list[Mode]] = {}
    found: list[Mode] = []
    for index, origin in enumerate(origins):
        fresh = starts if index == 0 else int(index % SEARCH_EVERY == 0)
        found = estimation.until(origin).find_modes(fresh, rng, found[:FOLLOWED_MODES])
        found = [m for m in found if m.log_posterior > found[0].log_posterior - NEGLIGIBLE_MODE]
        modes[str(origin)] = found
        if progress:
            progress(index + 1, len(origins))
    return modes


def forecast_recursively(
    estimation: Estimation,
    origins: Sequence[pd.Period],
    modes: Mapping[str, list[Mode]],
    sampler: str,
    schedules: Sequence[Schedule],
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
    checkpoint: Path | None = None,
    tempering: int = 0,
    fresh: bool = False,
) -> xr.Dataset:
    """Walkers start dispersed at the first origin, and at each later one from where they stopped.

    `schedules` has one entry an origin. Where it applies, `tempering` for so many sweeps picks the
    starting points among the modes. With `fresh`, every origin's walkers start anew at its
    core-only mode, so they cannot carry one sample's mode into the next. An estimation with
    vintages also predicts each origin's own quarter, as horizon 0.
    """
    tempering *= sampler == "hamiltonian" and can_temper(estimation)
    recursion = _Recursion(estimation, origins, modes, sampler, schedules, rng, tempering, fresh)
    run_chain(recursion, rng, progress, checkpoint)
    model = estimation.model
    return label_predictions(recursion.mixtures, origins, model.observables, model.estimated)


@dataclass
class _Recursion:
    """One chain after another, an origin each."""

    estimation: Estimation
    origins: Sequence[pd.Period]
    modes: Mapping[str, list[Mode]]
    sampler: str
    schedules: Sequence[Schedule]
    rng: np.random.Generator
    tempering: int
    fresh: bool

    def __post_init__(self) -> None:
        self.mixtures: Arrays = {}  # each (origins, ...)
        self.total = sum(schedule.sweeps for schedule in self.schedules)
        self._begin(0)

    @property
    def done(self) -> int:
        return sum(schedule.sweeps for schedule in self.schedules[: self._index]) + self._chain.done

    def advance(self) -> None:
        if self.tempering and not self.done:
            first = self.estimation.until(self.origins[0]), self.modes[str(self.origins[0])]
            self._chain.walkers = tempered_walkers(*first, self.tempering, self.rng)
        chain = self._chain
        chain.advance()
        if chain.done < chain.total:
            return
        self._store(chain)
        if self._index + 1 < len(self.origins):
            if not self.fresh:
                traces = chain.kept["unconstrained"], chain.kept["log_density"]
                chain.walkers.learn(*traces, rescue=True)
            self._begin(self._index + 1, None if self.fresh else chain.walkers)

    def _begin(self, index: int, walkers: Walkers | None = None) -> None:
        origin, is_tuned = self.origins[index], walkers is not None
        modes = self.modes[str(origin)]
        estimation = self.estimation.until(origin)
        problem = estimation.problem(modes[0])
        if walkers is None:
            start = dict[str, float]() if self.fresh else None
            walkers = estimation.start_walkers(problem, modes, self.sampler, self.rng, start)
        else:
            estimation.give_block(walkers, modes[0], self.rng)
        self._index, schedule = index, self.schedules[index]
        predict = prediction_with_nowcast if self.estimation.vintages else current_prediction
        self._chain = Chain(problem, walkers, schedule, self.rng, predict, is_tuned)

    def _store(self, chain: Chain) -> None:
        fewest_draws = min(schedule.draws for schedule in self.schedules)
        ends = {"position": chain.walkers.positions()} if self.estimation.states else {}
        for name, value in (summarise_mixtures(chain.kept, fewest_draws) | ends).items():
            if name not in self.mixtures:
                self.mixtures[name] = np.zeros((len(self.origins), *value.shape), value.dtype)
            self.mixtures[name][self._index] = value

    def state(self) -> Arrays:
        own = with_prefix("mixture", self.mixtures) | {"origin": np.array(self._index)}
        return self._chain.state() | own

    def restore(self, state: Arrays) -> None:
        index, walkers = int(state["origin"]), self._chain.walkers
        if index:
            generator = self.rng.bit_generator.state  # Fresh walkers would draw from it again.
            self._begin(index, None if self.fresh else walkers)
            self.rng.bit_generator.state = generator
        self._chain.restore(state)
        self.mixtures = under_prefix("mixture", state)
