"""Run several chains side by side until they meet the convergence rule, or reach a cap.

Each chain owns its random numbers, and every decision waits for all of them. So neither the number
of cores nor an interruption changes a draw.
"""

import json
from collections.abc import Callable
from dataclasses import astuple
from typing import Generic, Protocol, Self, TypeVar

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.chains import Arrays, Resumable, under_prefix, with_prefix
from textdsge.inference.chain import Schedule
from textdsge.inference.convergence import convergence_problem, summarise_parameters
from textdsge.inference.mode import Mapper

SWEEPS_AT_A_TIME = 200
GROWTH = 0.35  # of the draws so far, each time that they fall short
# Chains that disagree this much are still warming up: they learn from their draws, and drop them.
STILL_WARMING = 1.3


class Extensible(Resumable, Protocol):
    """What `Chain` offers. The rule applies to `kept["theta"]`: (walkers, draws, parameters)."""

    schedule: Schedule
    rng: np.random.Generator
    kept: Arrays

    def lengthen(self, draws: int) -> None: ...
    def thin_out(self) -> None: ...
    def learn_from_draws(self) -> None: ...
    def successor(self, schedule: Schedule, tuned: bool = True) -> Self: ...


Member = TypeVar("Member", bound=Extensible)


class Ensemble(Generic[Member]):
    """`longest` caps the sweeps, as a multiple of those in the chains' own schedule."""

    def __init__(
        self,
        chains: list[Member],
        longest: int,
        mapper: Mapper = map,
        say: Callable[[str], None] = lambda text: None,
    ) -> None:
        self.chains, self._mapper, self._say = chains, mapper, say
        self._planned = chains[0].schedule
        self._cap = longest * self._planned.sweeps
        self._dropped = 0  # sweeps before the present warm-up

    @property
    def done(self) -> int:
        return self._dropped + self.chains[0].done

    @property
    def total(self) -> int:
        return self._dropped + self.chains[0].total

    def advance(self) -> None:
        list(self._mapper(_advance, self.chains))
        if self.done == self.total and self.total + self.chains[0].schedule.thin <= self._cap:
            summary = self._summary()
            if problem := convergence_problem(summary):
                self._say(f"{problem}, so the chains carry on")
                self._carry_on(summary["rhat"].max() > STILL_WARMING)

    def _summary(self) -> pd.DataFrame:
        theta = np.concatenate([chain.kept["theta"] for chain in self.chains])
        columns = {i: (("chain", "draw"), theta[..., i]) for i in range(theta.shape[-1])}
        return summarise_parameters(xr.Dataset(columns))

    def _carry_on(self, is_warming: bool) -> None:
        now, planned = self.chains[0].schedule, self._planned
        thin = -(-2 * now.draws * now.thin // planned.draws)
        fresh = Schedule(max(planned.warmup // 4, 50), planned.draws, thin)
        # Starting afresh must leave room for the draws to grow.
        if is_warming and self.total + 3 * fresh.sweeps <= self._cap:
            self._dropped = self.total
            for chain in self.chains:
                chain.learn_from_draws()
            self.chains = [chain.successor(fresh) for chain in self.chains]
            return
        for chain in self.chains:
            if now.draws >= 2 * planned.draws:
                chain.thin_out()
            room = (self._cap - self._dropped - chain.total) // chain.schedule.thin
            chain.lengthen(max(min(int(GROWTH * chain.schedule.draws), room), 1))

    def state(self) -> Arrays:
        state = {"plan": np.array([self._dropped, *astuple(self.chains[0].schedule)])}
        for number, chain in enumerate(self.chains):
            generator = np.array(json.dumps(chain.rng.bit_generator.state))
            state |= with_prefix(str(number), chain.state() | {"generator": generator})
        return state

    def restore(self, state: Arrays) -> None:
        self._dropped, *schedule = state["plan"].tolist()
        self.chains = [own.successor(Schedule(*schedule), self._dropped > 0) for own in self.chains]
        for number, chain in enumerate(self.chains):
            own = under_prefix(str(number), state)
            chain.rng.bit_generator.state = json.loads(str(own["generator"]))
            chain.restore(own)


def _advance(chain: Extensible) -> None:
    stop = min(chain.done + SWEEPS_AT_A_TIME, chain.total)
    while chain.done < stop:
        chain.advance()
