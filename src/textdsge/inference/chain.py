"""Run walkers through warm-up and sampling, in short stretches between which a run can resume."""

from collections.abc import Callable, Iterator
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
from textdsge.model.panel import TREND_UNIT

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
        self._trace = np.zeros((WIDTH, self._warm, 1 + walkers.free.shape[1]))

    def stretches(self) -> Iterator[int]:
        """Run to the end, pausing after each stretch with the number of sweeps done."""
        while self._done < self._warm + self.schedule.draws:
            if self._done < self._warm:
                self._warm_up()
            else:
                self._keep(*self.walkers.advance(self.problem, self.schedule.thin, self.rng))
            self._done += 1
            warm = min(self._done, self._warm)
            yield warm * WARM_STRETCH + (self._done - warm) * self.schedule.thin

    def run(
        self, progress: Callable[[int, int], None] | None = None, checkpoint: Path | None = None
    ) -> Arrays:
        saved = Checkpoint(checkpoint, self.rng)
        if state := saved.load():
            self.restore(state)
        for sweeps in self.stretches():
            saved.save_if_due(self.state)
            if progress:
                progress(sweeps, self.schedule.sweeps)
        return self.kept

    def _warm_up(self) -> None:
        acceptance, density = self.walkers.advance(self.problem, WARM_STRETCH, self.rng)
        self._trace[:, self._done] = np.column_stack([density, self.walkers.free])
        done = self._done + 1
        since_refit = done - max((at for at in self._refits if at < done), default=0)
        self.walkers.adapt_step(acceptance, gain=(since_refit + 10 * self._tuned) ** -0.5)
        if done in self._refits:
            recent = self._trace[:, done // 2 : done]
            self.walkers.learn(recent[..., 1:], recent[..., 0], done <= RESCUE_UNTIL * self._warm)

    def _keep(self, acceptance: float, density: Floats) -> None:
        draw = self._observe(self.problem, self.walkers, self.rng) | {
            "free": self.walkers.free,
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


def with_prefix(prefix: str, arrays: Arrays) -> Arrays:
    return {f"{prefix}.{name}": value for name, value in arrays.items()}


def under_prefix(prefix: str, arrays: Arrays) -> Arrays:
    """The inverse of `with_prefix`; other names are left out."""
    named = ((name.partition("."), value) for name, value in arrays.items())
    return {name: value for (first, _, name), value in named if first == prefix}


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
    loaded = len(problem.panel.spread)
    free, loadings = coefficients[..., :-loaded], coefficients[..., -loaded:]
    trend = {"trend": free[..., 2] / TREND_UNIT} if free.shape[-1] > 2 else {}
    return trend | {
        "theta": theta,
        "shocks": shocks * scale,
        "loading": loadings if len(problem.panel.targets) else loadings / scale,
        "intercept": free[..., 0],
        "own_lag": free[..., 1],
        "noise_sd": np.sqrt(variance),
        "inclusion_probability": q,
    }
