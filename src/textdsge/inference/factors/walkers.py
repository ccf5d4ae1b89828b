"""Walkers for the factor equation. Their `Problem` holds the observables alone."""

import numpy as np

from textdsge.chains import Arrays, under_prefix, with_prefix
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.factors.block import FactorBlock
from textdsge.inference.walkers import SETTLING_SWEEPS, HamiltonianWalkers
from textdsge.kernels.arrays import Floats
from textdsge.kernels.factors.block import FactorState
from textdsge.kernels.factors.sampler import predict_linked, smooth_linked, sweep_linked
from textdsge.kernels.mcmc.posterior import Problem
from textdsge.kernels.mcmc.sampler import Plan

LINK_JUMPS = 4  # in a sweep, each at the cost of a likelihood


class FactorWalkers(HamiltonianWalkers):
    """They need `take_up` before their first sweep."""

    block: FactorBlock
    state: FactorState

    def take_up(self, core: Problem, block: FactorBlock, rng: np.random.Generator) -> None:
        """Go on with `block`, which may be a longer sample of the one before."""
        previous, self.block = getattr(self, "block", None), block
        if previous is not None and previous.count == block.count:
            self.state = block.lengthened(self.state)
            return
        self.state = block.first_state()
        if previous is not None:  # Only a short warm-up will follow.
            self._sweep(core, Plan(0, 0.0, 0, 0.0, 0.0), SETTLING_SWEEPS, rng)

    def advance(
        self, problem: Problem, sweeps: int, rng: np.random.Generator
    ) -> tuple[float, Floats]:
        self.unlearnt_sweeps += sweeps
        return self._sweep(problem, self._plan(), sweeps, rng)

    def _plan(self) -> Plan:
        return super()._plan()._replace(link_jumps=LINK_JUMPS)

    def _sweep(
        self, core: Problem, plan: Plan, sweeps: int, rng: np.random.Generator
    ) -> tuple[float, Floats]:
        moving = self.unconstrained, self.state, self.proposal, self.dynamics
        return sweep_linked(core, self.block.panel, *moving, plan, sweeps, rng)

    def _moving(self) -> tuple[Floats, ...]:
        return self.unconstrained, *self.state

    def current_draw(self, problem: Problem, rng: np.random.Generator) -> Arrays:
        theta = to_parameters(problem.priors, self.unconstrained)
        given = problem.program, problem.sample, self.block.panel, self.state, theta
        smoothed = smooth_linked(*given, 0, rng)
        own = self.block.in_own_units(self.state, smoothed.scale)
        return own | {"theta": theta, "shocks": smoothed.shocks_draw * smoothed.scale}

    def predict(self, problem: Problem, theta: Floats, horizons: int) -> tuple[Floats, Floats]:
        given = problem.program, problem.sample, self.block.panel, self.state, theta
        return predict_linked(*given, horizons)

    def arrays(self) -> Arrays:
        return super().arrays() | with_prefix("block", self.state._asdict())

    def restore(self, arrays: Arrays) -> None:
        super().restore(arrays)
        self.state = FactorState(**under_prefix("block", arrays))
