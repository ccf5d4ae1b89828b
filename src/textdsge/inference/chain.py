"""Run walkers through warm-up and sampling, in short stretches between which a run can resume."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from textdsge.checkpoints import Checkpoint
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.walkers import Arrays, Walkers
from textdsge.kernels.lanes import WIDTH
from textdsge.kernels.posterior import Problem
from textdsge.kernels.program import Floats
from textdsge.kernels.smoother import smooth_shocks
from textdsge.kernels.spike_slab import FREE

WARM_STRETCH = 5  # sweeps
# The proposal is refitted at these fractions of the warm-up. The rest tunes the step alone.
REFITS = (0.02, 0.04, 0.08, 0.15, 0.3, 0.55, 0.9)
# Until this fraction, a walker stuck far below the others restarts from the best one.
RESCUE_UNTIL = 0.6


@dataclass(frozen=True)
class Schedule:
    warmup: int  # sweeps
    draws: int  # kept from each walker
    thin: int  # sweeps between draws


class Chain:
    """Nothing adapts after the warm-up, so the kept draws come from a fixed Markov kernel."""

    def __init__(
        self, problem: Problem, walkers: Walkers, schedule: Schedule, rng: np.random.Generator
    ) -> None:
        self.problem, self.walkers, self.schedule, self.rng = problem, walkers, schedule, rng
        self._warm = schedule.warmup // WARM_STRETCH
        self._refits = {round(fraction * self._warm) for fraction in REFITS} - set(range(8))
        self._done = 0
        self._trace = np.zeros((WIDTH, self._warm, 1 + walkers.free.shape[1]))
        self._kept: Arrays = {}

    def run(
        self, progress: Callable[[int, int], None] | None = None, checkpoint: Path | None = None
    ) -> Arrays:
        """The kept draws, each (walkers, draws, ...)."""
        saved = Checkpoint(checkpoint, self.rng)
        if state := saved.load():
            self._restore(state)
        draws, thin = self.schedule.draws, self.schedule.thin
        while self._done < self._warm + draws:
            if self._done < self._warm:
                self._warm_up()
            else:
                self._keep(*self.walkers.advance(self.problem, thin, self.rng))
            self._done += 1
            saved.save_if_due(self._state)
            if progress:
                sweeps = min(self._done, self._warm) * WARM_STRETCH
                sweeps += max(self._done - self._warm, 0) * thin
                progress(sweeps, self._warm * WARM_STRETCH + draws * thin)
        return self._kept

    def _warm_up(self) -> None:
        acceptance, density = self.walkers.advance(self.problem, WARM_STRETCH, self.rng)
        self._trace[:, self._done] = np.column_stack([density, self.walkers.free])
        done = self._done + 1
        since_refit = done - max((at for at in self._refits if at < done), default=0)
        self.walkers.adapt_step(acceptance, gain=since_refit**-0.5)
        if done in self._refits:
            recent = self._trace[:, done // 2 : done]
            lagging = _lagging(recent[..., 0])
            self.walkers.adapt_proposal(recent[~lagging, :, 1:])
            if done <= RESCUE_UNTIL * self._warm:
                for walker in np.flatnonzero(lagging):
                    self.walkers.copy_walker(int(recent[..., 0].mean(axis=1).argmax()), walker)

    def _keep(self, acceptance: float, density: Floats) -> None:
        draw = current_draw(self.problem, self.walkers, self.rng)
        draw["acceptance_rate"] = np.full(WIDTH, acceptance)
        for name, value in draw.items():
            if name not in self._kept:
                self._kept[name] = np.zeros((WIDTH, self.schedule.draws, *value.shape[1:]))
            self._kept[name][:, self._done - self._warm] = value

    def _state(self) -> Arrays:
        kept = {f"kept_{name}": value for name, value in self._kept.items()}
        return self.walkers.arrays() | kept | {"done": np.array(self._done), "trace": self._trace}

    def _restore(self, state: Arrays) -> None:
        self.walkers.restore(state)
        self._done, self._trace = int(state["done"]), state["trace"]
        self._kept = {
            name.removeprefix("kept_"): value
            for name, value in state.items()
            if name.startswith("kept_")
        }


def _lagging(densities: Floats) -> np.ndarray:
    """Walkers whose log density lies below the best one's by more than its usual range."""
    level = densities.mean(axis=1)
    return level < level.max() - 5 - 2 * densities[level.argmax()].std()


def current_draw(problem: Problem, walkers: Walkers, rng: np.random.Generator) -> Arrays:
    """Each walker's parameters and a draw of its shocks, all in the shocks' own units."""
    theta = to_parameters(problem.priors, walkers.free)
    coefficients, variance, q, _ = block = walkers.regressions
    _, shocks, scale = smooth_shocks(
        problem.program,
        problem.sample,
        problem.panel,
        block,
        theta,
        walkers.standardised(problem),
        rng,
    )
    return {
        "theta": theta,
        "shocks": shocks * scale,
        "loading": coefficients[..., FREE:] / scale,
        "intercept": coefficients[..., 0],
        "own_lag": coefficients[..., 1],
        "noise_sd": np.sqrt(variance),
        "inclusion_probability": q,
    }
