"""Walkers: independent Markov chains that advance side by side, one in each vector lane."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from textdsge.inference.coordinates import slopes, to_free, to_parameters
from textdsge.inference.mixture_fit import make_mixture, refit
from textdsge.inference.mode import Mode, draw_from_prior
from textdsge.inference.target import core_log_posterior
from textdsge.kernels.lanes import WIDTH
from textdsge.kernels.mixture import Mixture
from textdsge.kernels.noncore import Regressions
from textdsge.kernels.posterior import Problem
from textdsge.kernels.program import Floats
from textdsge.kernels.random_block import sweep_blocks
from textdsge.kernels.sampler import sweep_mixture
from textdsge.model.model import Model
from textdsge.model.panel import empty_panel, unlinked_regressions

Arrays = dict[str, np.ndarray]

TARGET_ACCEPTANCE = 0.25
COMPONENTS = 3
MOVES_PER_SWEEP = 8
# A mode this far below the best, in log points, gets no component of the proposal.
NEGLIGIBLE_MODE = 20.0


@dataclass
class Walkers:
    """The default sampler's walkers, with the proposal that they share."""

    free: Floats  # (WIDTH, estimated), in the unbounded coordinates
    regressions: Regressions
    proposal: Mixture
    step: float

    @classmethod
    def dispersed(
        cls, model: Model, problem: Problem, modes: list[Mode], rng: np.random.Generator
    ) -> Self:
        """Walkers at draws from the prior, with no loadings, and a proposal built on the modes."""
        core = problem._replace(panel=empty_panel(len(problem.sample.values), len(model.shocks)))
        free = draw_from_prior(
            model, lambda x: core_log_posterior(core, to_parameters(core.priors, x)), WIDTH, rng
        )
        proposal = cls._first_proposal(problem, modes, rng)
        return cls(free.copy(), unlinked_regressions(problem.panel), proposal, step=0.3)

    @staticmethod
    def _first_proposal(problem: Problem, modes: list[Mode], rng: np.random.Generator) -> Mixture:
        """One component on each mode that matters, and spare ones near the best."""
        best = modes[0]
        others = [m for m in modes[1:] if m.log_posterior > best.log_posterior - NEGLIGIBLE_MODE]
        others = [mode for mode in others if not mode.repaired][:COMPONENTS]
        jitter = rng.standard_normal((COMPONENTS, len(best.location)))
        near = best.location + 0.3 * jitter @ np.linalg.cholesky(best.covariance).T
        return make_mixture(
            np.ones(COMPONENTS + len(others)),
            np.vstack([near, *(mode.location for mode in others)]),
            np.array([mode.covariance for mode in [best] * COMPONENTS + others]),
        )

    def standardised(self, problem: Problem) -> bool:
        """Whether the loadings in `regressions` multiply unit-variance shocks."""
        return True

    def advance(
        self, problem: Problem, sweeps: int, rng: np.random.Generator
    ) -> tuple[float, Floats]:
        """Returns the share of proposals accepted and each walker's log density."""
        return sweep_mixture(
            problem,
            self.free,
            self.regressions,
            self.proposal,
            self.step,
            sweeps,
            MOVES_PER_SWEEP,
            rng,
        )

    def adapt_step(self, acceptance: float, gain: float) -> None:
        self.step = min(self.step * float(np.exp(gain * (acceptance - TARGET_ACCEPTANCE))), 3.0)

    def learn(self, traces: Floats, densities: Floats, rescue: bool) -> None:
        """Refit the proposal to the walkers' recent positions (walkers, draws, estimated).

        A walker whose log density stays below the best one's by more than its usual range is stuck
        in a minor mode. It is left out and, with `rescue`, restarts from the best one.
        """
        level = densities.mean(axis=1)
        best = level.argmax()
        stuck = level < level[best] - 5 - 2 * densities[best].std()
        self._refit(traces[~stuck])
        if rescue:
            for array in (self.free, *self.regressions):
                array[stuck] = array[best]

    def _refit(self, traces: Floats) -> None:
        self.proposal = refit(self.proposal, traces)

    def arrays(self) -> Arrays:
        named = self.regressions._asdict() | self.proposal._asdict()
        return named | {"free": self.free, "step": np.array(self.step)}

    def restore(self, arrays: Arrays) -> None:
        self.free, self.step = arrays["free"], float(arrays["step"])
        self.regressions = Regressions(*(arrays[name] for name in Regressions._fields))
        self.proposal = Mixture(*(arrays[name] for name in Mixture._fields))


class RandomBlockWalkers(Walkers):
    """The paper's sampler. Its proposal is the curvature at the core-only mode, scaled."""

    @staticmethod
    def _first_proposal(problem: Problem, modes: list[Mode], rng: np.random.Generator) -> Mixture:
        best = modes[0]
        slope = slopes(problem.priors, best.location)
        covariance = best.covariance * np.outer(slope, slope)
        return make_mixture(np.ones(1), best.location[None], covariance[None])

    def standardised(self, problem: Problem) -> bool:
        return not problem.panel.own_units

    def advance(
        self, problem: Problem, sweeps: int, rng: np.random.Generator
    ) -> tuple[float, Floats]:
        theta, root = to_parameters(problem.priors, self.free), self.proposal.roots[0]
        result = sweep_blocks(
            problem, theta, self.regressions, root @ root.T, self.step, sweeps, rng
        )
        self.free = to_free(problem.priors, theta)
        return result

    def _refit(self, traces: Floats) -> None:
        """The paper's proposal is fixed."""


SAMPLERS = {"mixture": Walkers, "random_block": RandomBlockWalkers}
