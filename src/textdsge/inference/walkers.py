"""Walkers: independent Markov chains that advance side by side, one in each vector lane."""

from functools import partial
from typing import Self

import numpy as np
from scipy.linalg import cholesky

from textdsge.chains import Arrays
from textdsge.inference.coordinates import derivatives, to_parameters, to_unconstrained
from textdsge.inference.metric import balanced_root
from textdsge.inference.mixture_fit import (
    make_mixture,
    refit,
    visited_covariance,
    within_covariance,
)
from textdsge.inference.mode import Mode, draw_from_prior
from textdsge.inference.target import core_log_posterior
from textdsge.kernels.arrays import Floats
from textdsge.kernels.kalman.prediction import predict
from textdsge.kernels.kalman.smoothed_shocks import smooth_shocks
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.hamiltonian import Dynamics
from textdsge.kernels.mcmc.mixture import Mixture
from textdsge.kernels.mcmc.posterior import Problem
from textdsge.kernels.mcmc.random_block import sweep_blocks
from textdsge.kernels.mcmc.sampler import Plan, sweep
from textdsge.kernels.measurement.noncore import Regressions
from textdsge.model.model import Model
from textdsge.model.panel import TREND_UNIT, empty_panel, regressions_without_loadings

COMPONENTS = 3
SETTLING_SWEEPS = 300
MAX_HALVINGS = 12
MANY_SERIES = 16
# A mode this far below the best, in log points, gets no component of the proposal.
NEGLIGIBLE_MODE = 20.0


class Walkers:
    """The mixture sampler's walkers, with the proposal that they share."""

    target_acceptance = 0.25

    def __init__(
        self,
        unconstrained: Floats,
        regressions: Regressions,
        proposal: Mixture,
        rng: np.random.Generator,
    ) -> None:
        """`unconstrained` is (WIDTH, estimated), in the unconstrained coordinates."""
        self.unconstrained, self.regressions, self.proposal, self.step = (
            unconstrained,
            regressions,
            proposal,
            0.3,
        )
        root: Floats = cholesky(within_covariance(proposal), lower=True).copy()
        momentum, threshold = rng.standard_normal(unconstrained.shape), rng.uniform(-1, 1, WIDTH)
        self.dynamics = Dynamics(root, momentum, threshold, np.zeros((WIDTH, *root.shape)))
        self.unlearnt_sweeps = 0

    @classmethod
    def dispersed(
        cls, model: Model, problem: Problem, modes: list[Mode], rng: np.random.Generator
    ) -> Self:
        """Walkers at draws from the prior, with no loadings, and a proposal built on the modes.

        If hardly any such draw has a likelihood, they are `around_mode`.
        """
        core = problem._replace(panel=empty_panel(len(problem.sample.values), len(model.shocks)))
        unconstrained = draw_from_prior(
            list(model.priors.values()), partial(core_log_posterior, core), WIDTH, rng
        )
        if len(unconstrained) < WIDTH:
            return cls.around_mode(model, problem, modes, rng)
        proposal = cls._first_proposal(problem, modes, rng)
        return cls(unconstrained.copy(), regressions_without_loadings(problem.panel), proposal, rng)

    @classmethod
    def around_mode(
        cls, model: Model, problem: Problem, modes: list[Mode], rng: np.random.Generator
    ) -> Self:
        """Likewise, but scattered about the best mode, twice as widely as its curvature implies."""
        core = problem._replace(panel=empty_panel(len(problem.sample.values), len(model.shocks)))
        walkers, root = cls.at_mode(problem, modes, rng), np.linalg.cholesky(modes[0].covariance)
        steps = 2 * rng.standard_normal(walkers.unconstrained.shape) @ root.T
        for _ in range(MAX_HALVINGS):
            theta = to_parameters(core.priors, walkers.unconstrained + steps)
            fall = modes[0].log_posterior - core_log_posterior(core, theta)
            # A normal posterior falls by 2 for each parameter there, on average.
            steps[~(fall < 10 + 4 * len(root))] /= 2
        walkers.unconstrained += steps
        return walkers

    @classmethod
    def at_mode(cls, problem: Problem, modes: list[Mode], rng: np.random.Generator) -> Self:
        """Likewise, but all at the best mode."""
        unconstrained, proposal = modes[0].location, cls._first_proposal(problem, modes, rng)
        return cls(
            np.tile(unconstrained, (WIDTH, 1)),
            regressions_without_loadings(problem.panel),
            proposal,
            rng,
        )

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
        self.unlearnt_sweeps += sweeps
        state = self.unconstrained, self.regressions, self.proposal, self.dynamics
        return sweep(problem, *state, self._plan(), sweeps, rng)

    def settle(self, problem: Problem, unconstrained: Floats, rng: np.random.Generator) -> None:
        """Put every walker at `unconstrained`, and let the non-core block adapt to it."""
        self.unconstrained[:] = unconstrained
        state = self.unconstrained, self.regressions, self.proposal, self.dynamics
        sweep(problem, *state, Plan(0, 0.0, 0, 0.0, 0.0), SETTLING_SWEEPS, rng)

    def current_draw(self, problem: Problem, rng: np.random.Generator) -> Arrays:
        """Each walker's parameters and a draw of its shocks, all in the shocks' own units."""
        theta = to_parameters(problem.priors, self.unconstrained)
        coefficients, variance, q, _ = block = self.regressions
        smoothed = smooth_shocks(
            problem.program,
            problem.sample,
            problem.panel,
            block,
            theta,
            self.standardised(problem),
            rng,
        )
        loaded = len(problem.panel.spread)
        own, loadings = coefficients[..., :-loaded], coefficients[..., -loaded:]
        trend = {"trend": own[..., 2] / TREND_UNIT} if own.shape[-1] > 2 else {}
        return trend | {
            "theta": theta,
            "shocks": smoothed.shocks_draw * smoothed.scale,
            "loading": loadings if len(problem.panel.targets) else loadings / smoothed.scale,
            "intercept": own[..., 0],
            "own_lag": own[..., 1],
            "noise_sd": np.sqrt(variance),
            "inclusion_probability": q,
        }

    def predict(self, problem: Problem, theta: Floats, horizons: int) -> tuple[Floats, Floats]:
        """The observables' means and covariances after the sample, for each walker."""
        given = problem.program, problem.sample, problem.panel, self.regressions, theta
        return predict(*given, self.standardised(problem), horizons)

    def _moving(self) -> tuple[Floats, ...]:
        return self.unconstrained, *self.regressions

    def positions(self) -> Floats:
        """Each walker's parameters and regressions, in one row."""
        return np.hstack([array.reshape(WIDTH, -1) for array in self._moving()])

    def gather_at(self, position: Floats) -> None:
        """Put every walker at one row of `positions`."""
        for array in self._moving():
            own, position = np.split(position, [array[0].size])
            array[:] = own.reshape(array[0].shape)

    def _plan(self) -> Plan:
        return Plan(0, 0.0, mixture_moves=8, mixture_step=self.step, jump_probability=0.3)

    def adapt_step(self, acceptance: float, gain: float) -> None:
        change = gain * (acceptance - self.target_acceptance)
        self.step = min(self.step * float(np.exp(change)), 3.0)

    def learn(self, traces: Floats, densities: Floats, rescue: bool) -> None:
        """Refit the proposal to the walkers' recent positions (walkers, draws, estimated).

        A walker whose log density stays below the best one's by more than its usual range is stuck
        in a minor mode. It is left out and, with `rescue`, restarts from the best one.
        """
        mean_density = densities.mean(axis=1)
        best = mean_density.argmax()
        stuck = mean_density < mean_density[best] - 5 - 2 * densities[best].std()
        self._refit(traces, ~stuck)
        if rescue:
            for array in self._moving():
                array[stuck] = array[best]

    def _refit(self, traces: Floats, used: np.ndarray) -> None:
        self.proposal = refit(self.proposal, traces[used])

    def arrays(self) -> Arrays:
        named = self.regressions._asdict() | self.proposal._asdict() | self.dynamics._asdict()
        numbers = {"step": np.array(self.step), "unlearnt_sweeps": np.array(self.unlearnt_sweeps)}
        return named | numbers | {"unconstrained": self.unconstrained}

    def restore(self, arrays: Arrays) -> None:
        self.unconstrained, self.step = arrays["unconstrained"], float(arrays["step"])
        self.regressions = Regressions(*(arrays[name] for name in Regressions._fields))
        self.proposal = Mixture(*(arrays[name] for name in Mixture._fields))
        self.dynamics = Dynamics(*(arrays[name] for name in Dynamics._fields))
        self.unlearnt_sweeps = int(arrays["unlearnt_sweeps"])


class HamiltonianWalkers(Walkers):
    """The default sampler: the gradient moves the parameters, and the mixture serves for jumps."""

    target_acceptance = 0.8

    def _plan(self) -> Plan:
        plan = Plan(3, self.step, mixture_moves=1, mixture_step=0.2, jump_probability=0.8)
        if self.regressions.variance.shape[1] < MANY_SERIES:
            return plan
        # So many loadings pin the shocks down, and the parameters can only follow as they change.
        return plan._replace(leaps=1, memory=0.96, relabel_probability=0.25, block_updates=2)

    def _refit(self, traces: Floats, used: np.ndarray) -> None:
        super()._refit(traces, used)
        squares, count = self.dynamics.gradient_squares, self.unlearnt_sweeps * int(used.sum())
        # The spread between modes counts too, so that moves run fastest from one to another.
        root, spread = self.dynamics.metric_root, visited_covariance(self.proposal, traces[used])
        root[:] = balanced_root(root, squares[used].sum(0), count, spread)
        squares[:], self.unlearnt_sweeps = 0.0, 0


class StateWalkers(HamiltonianWalkers):
    """The default sampler for series that load on states.

    Persistent states favour roots near one, which presses the posterior against the edge of the
    determinacy region. Moves that cross it are rejected however small their steps, and momentum
    that lasts would only retrace its path. So the steps are fewer and longer, and the momentum
    fades sooner.
    """

    target_acceptance = 0.6

    def _plan(self) -> Plan:
        plan = super()._plan()
        return plan._replace(leaps=2, memory=0.75, relabel_probability=0.1, block_updates=1)


class RandomBlockWalkers(Walkers):
    """The paper's sampler. Its proposal is the curvature at the core-only mode, scaled."""

    @staticmethod
    def _first_proposal(problem: Problem, modes: list[Mode], rng: np.random.Generator) -> Mixture:
        best = modes[0]
        derivative = derivatives(problem.priors, best.location)
        covariance = best.covariance * np.outer(derivative, derivative)
        return make_mixture(np.ones(1), best.location[None], covariance[None])

    def standardised(self, problem: Problem) -> bool:
        return not problem.panel.own_units

    def advance(
        self, problem: Problem, sweeps: int, rng: np.random.Generator
    ) -> tuple[float, Floats]:
        theta, root = to_parameters(problem.priors, self.unconstrained), self.proposal.roots[0]
        result = sweep_blocks(
            problem, theta, self.regressions, root @ root.T, self.step, sweeps, rng
        )
        self.unconstrained = to_unconstrained(problem.priors, theta)
        return result

    def settle(self, problem: Problem, unconstrained: Floats, rng: np.random.Generator) -> None:
        self.unconstrained[:], step, self.step = unconstrained, self.step, 0.0
        self.advance(problem, SETTLING_SWEEPS, rng)
        self.step = step

    def _refit(self, traces: Floats, used: np.ndarray) -> None:
        """The paper's proposal is fixed."""


SAMPLERS = {
    "hamiltonian": HamiltonianWalkers,
    "mixture": Walkers,
    "random_block": RandomBlockWalkers,
}


def walkers_for(sampler: str, problem: Problem) -> type[Walkers]:
    on_states = sampler == "hamiltonian" and len(problem.panel.targets)
    return StateWalkers if on_states else SAMPLERS[sampler]
