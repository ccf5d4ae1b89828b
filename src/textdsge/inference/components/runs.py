"""A components chain on its full sample, or on growing samples, in a form that can resume."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from textdsge.chains import Arrays, under_prefix, with_prefix
from textdsge.inference.chain import Schedule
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
        self._chain, self._schedule, self._keep = chain, schedule, keep
        self.done, self.total = 0, schedule.draws
        self.kept: Arrays = {}  # each with the draws on its first axis

    def advance(self) -> None:
        if not self.done:
            self._chain.warm_up(self._schedule.warmup)
        count = min(DRAWS_A_STRETCH, self.total - self.done)
        for name, values in self._keep(self._chain.sample(count, self._schedule.thin)).items():
            if name not in self.kept:
                self.kept[name] = np.zeros((self.total, *values.shape[1:]), values.dtype)
            self.kept[name][self.done : self.done + count] = values
        self.done += count

    def state(self) -> Arrays:
        own = {"done": np.array(self.done), "values": self._chain.values}
        return own | with_prefix("kept", self.kept)

    def restore(self, state: Arrays) -> None:
        self.done, self._chain.values = int(state["done"]), state["values"]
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
