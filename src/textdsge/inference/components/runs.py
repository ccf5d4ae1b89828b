"""A components chain on its full sample, or on growing samples, in a form that can resume."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from textdsge.chains import Arrays, under_prefix, with_prefix
from textdsge.inference.chain import Schedule, thinned_out, with_room
from textdsge.inference.components.chain import ComponentsChain
from textdsge.inference.components.model import PRESAMPLE
from textdsge.kernels.arrays import Floats

DRAWS_A_STRETCH = 25
SETTLING = 20  # sweeps discarded after each new period


class ComponentsRun:
    """The warm-up, and then the draws. `keep` reduces each stretch of them to what is stored."""

    def __init__(
        self,
        chain: ComponentsChain,
        schedule: Schedule,
        keep: Callable[[Mapping[str, Floats]], Arrays],
    ) -> None:
        self._chain, self.schedule, self._keep, self.rng = chain, schedule, keep, chain.rng
        self._drawn = 0
        self.kept: Arrays = {}  # each (1, draws, ...)

    @property
    def done(self) -> int:
        return self._drawn and replace(self.schedule, draws=self._drawn).sweeps

    @property
    def total(self) -> int:
        return self.schedule.sweeps

    def advance(self) -> None:
        schedule, first = self.schedule, self._drawn
        if not first:
            self._chain.warm_up(schedule.warmup)
        self._drawn = min(first + DRAWS_A_STRETCH, schedule.draws)
        sampled = self._chain.sample(self._drawn - first, schedule.thin)
        for name, values in self._keep(sampled).items():
            if name not in self.kept:
                self.kept[name] = np.zeros((1, schedule.draws, *values.shape[1:]), values.dtype)
            self.kept[name][0, first : self._drawn] = values

    def lengthen(self, draws: int) -> None:
        self.schedule = replace(self.schedule, draws=self.schedule.draws + draws)
        self.kept = with_room(self.kept, draws)

    def thin_out(self) -> None:
        self.kept, self.schedule = thinned_out(self.kept, self.schedule)
        self._drawn = self.schedule.draws

    def learn_from_draws(self) -> None:
        """A Gibbs sampler has nothing to tune."""

    def successor(self, schedule: Schedule, tuned: bool = True) -> "ComponentsRun":
        return ComponentsRun(self._chain, schedule, self._keep)

    def state(self) -> Arrays:
        own = {"done": np.array(self._drawn), "values": self._chain.values}
        return own | with_prefix("kept", self.kept)

    def restore(self, state: Arrays) -> None:
        self._drawn, self._chain.values = int(state["done"]), state["values"]
        self.kept = under_prefix("kept", state)


class GrowingRun:
    """One chain follows `samples` as they grow, so each starts where the last one ended.

    `describe` turns a sample's number, and the draws of its last periods, into rows of words.
    """

    def __init__(
        self,
        chain: ComponentsChain,
        samples: Sequence[pd.DataFrame],
        schedule: Schedule,
        describe: Callable[[int, Mapping[str, Floats]], list[list[str]]],
    ) -> None:
        self._chain, self._samples = chain, samples
        self._schedule, self._describe = schedule, describe
        self.done, self.total = 0, len(samples)
        self.rows: list[list[str]] = []

    def advance(self) -> None:
        chain, schedule = self._chain, self._schedule
        if not self.done:
            chain.warm_up(schedule.warmup)
        chain.observe(self._samples[self.done])
        chain.warm_up(SETTLING)
        latest = chain.sample(schedule.draws, schedule.thin, PRESAMPLE)
        self.rows += self._describe(self.done, latest)
        self.done += 1

    def state(self) -> Arrays:
        rows = np.array(self.rows, dtype=str)
        return {"done": np.array(self.done), "values": self._chain.values, "rows": rows}

    def restore(self, state: Arrays) -> None:
        self.done, self._chain.values = int(state["done"]), state["values"]
        self.rows = state["rows"].tolist()
