"""Run walkers through warm-up and sampling, in short stretches between which a run can resume."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from textdsge.chains import Arrays, Report, run_chain, under_prefix, with_prefix
from textdsge.inference.walkers import Walkers
from textdsge.kernels.arrays import Floats
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.posterior import Problem

WARM_STRETCH = 5  # sweeps
# The proposal is refitted at these fractions of the warm-up. The rest tunes the step alone.
REFITS = (0.02, 0.04, 0.08, 0.15, 0.3, 0.55, 0.9)
MIN_REFIT = 8  # stretches
# Until this fraction, a walker stuck far below the others restarts from the best one.
RESCUE_UNTIL = 0.6


@dataclass(frozen=True)
class Schedule:
    warmup: int  # sweeps
    draws: int  # kept from each walker
    thin: int  # sweeps between draws

    @property
    def sweeps(self) -> int:
        return self.warmup - self.warmup % WARM_STRETCH + self.draws * self.thin


def with_room(kept: Arrays, draws: int) -> Arrays:
    """For so many more draws. Each array is (walkers, draws, ...)."""
    return {
        name: np.pad(own, [(0, 0), (0, draws), *[(0, 0)] * (own.ndim - 2)])
        for name, own in kept.items()
    }


def thinned_out(kept: Arrays, schedule: Schedule) -> tuple[Arrays, Schedule]:
    """Every other draw up to the last, and the schedule that would have given them."""
    first = 1 - schedule.draws % 2
    halved = replace(schedule, draws=(schedule.draws + 1) // 2, thin=2 * schedule.thin)
    return {name: own[:, first::2].copy() for name, own in kept.items()}, halved


class Chain:
    """Nothing adapts after the warm-up, so the kept draws come from a fixed Markov kernel.

    `observe` says what to keep of each draw. Walkers that are already `tuned`, as after a run on
    nearly the same data, keep their proposal and adapt only its step.
    """

    def __init__(
        self,
        problem: Problem,
        walkers: Walkers,
        schedule: Schedule,
        rng: np.random.Generator,
        observe: Callable[[Problem, Walkers, np.random.Generator], Arrays],
        tuned: bool = False,
    ) -> None:
        self.problem, self.walkers, self.schedule, self.rng = problem, walkers, schedule, rng
        self.kept: Arrays = {}  # each (walkers, draws, ...)
        self._observe, self._tuned = observe, tuned
        self._warm = schedule.warmup // WARM_STRETCH
        refits = {round(fraction * self._warm) for fraction in REFITS} - set(range(MIN_REFIT))
        self._refits = set() if tuned else refits
        self._done = 0
        self._trace = np.zeros((WIDTH, self._warm, 1 + walkers.unconstrained.shape[1]))

    @property
    def done(self) -> int:
        warm = min(self._done, self._warm)
        return warm * WARM_STRETCH + (self._done - warm) * self.schedule.thin

    @property
    def total(self) -> int:
        return self.schedule.sweeps

    def advance(self) -> None:
        if self._done < self._warm:
            self._warm_up()
        else:
            self._keep(*self.walkers.advance(self.problem, self.schedule.thin, self.rng))
        self._done += 1

    def run(self, progress: Report | None = None, checkpoint: Path | None = None) -> Arrays:
        run_chain(self, self.rng, progress, checkpoint)
        return self.kept

    def lengthen(self, draws: int) -> None:
        """Make room for so many more draws, which the next `run` takes."""
        self.schedule = replace(self.schedule, draws=self.schedule.draws + draws)
        self.kept = with_room(self.kept, draws)

    def thin_out(self) -> None:
        """After a finished run, keep every other draw, and from now on half as many."""
        self.kept, self.schedule = thinned_out(self.kept, self.schedule)
        self._done = self._warm + self.schedule.draws

    def learn_from_draws(self) -> None:
        self.walkers.learn(self.kept["unconstrained"], self.kept["log_density"], True)

    def successor(self, schedule: Schedule, tuned: bool = True) -> "Chain":
        """The same walkers, from where they are, with nothing kept."""
        return Chain(self.problem, self.walkers, schedule, self.rng, self._observe, tuned)

    def _warm_up(self) -> None:
        acceptance, density = self.walkers.advance(self.problem, WARM_STRETCH, self.rng)
        self._trace[:, self._done] = np.column_stack([density, self.walkers.unconstrained])
        done = self._done + 1
        since_refit = done - max((at for at in self._refits if at < done), default=0)
        self.walkers.adapt_step(acceptance, gain=(since_refit + 10 * self._tuned) ** -0.5)
        if done in self._refits:
            recent = self._trace[:, done // 2 : done]
            self.walkers.learn(recent[..., 1:], recent[..., 0], done <= RESCUE_UNTIL * self._warm)

    def _keep(self, acceptance: float, density: Floats) -> None:
        draw = self._observe(self.problem, self.walkers, self.rng) | {
            "unconstrained": self.walkers.unconstrained,
            "log_density": density,
            "acceptance_rate": np.full(WIDTH, acceptance),
        }
        for name, value in draw.items():
            if name not in self.kept:
                self.kept[name] = np.zeros((WIDTH, self.schedule.draws, *value.shape[1:]))
            self.kept[name][:, self._done - self._warm] = value

    def state(self) -> Arrays:
        own = {"done": np.array(self._done), "trace": self._trace}
        return self.walkers.arrays() | with_prefix("kept", self.kept) | own

    def restore(self, state: Arrays) -> None:
        self.walkers.restore(state)
        self._done, self._trace = int(state["done"]), state["trace"]
        self.kept = under_prefix("kept", state)


def current_draw(problem: Problem, walkers: Walkers, rng: np.random.Generator) -> Arrays:
    return walkers.current_draw(problem, rng)
