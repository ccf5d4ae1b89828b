"""Sample a regime's posterior with the Hamiltonian walkers."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import numpy as np

from textdsge.inference.chain import Chain, Schedule
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.draws import Groups, label_parameters
from textdsge.inference.mixture_fit import make_mixture
from textdsge.inference.mode import Mode
from textdsge.inference.regime_posterior import RegimePosterior
from textdsge.inference.walkers import NEGLIGIBLE_MODE, Arrays, HamiltonianWalkers, Walkers
from textdsge.kernels.hamiltonian_steps import begin_move, end_move
from textdsge.kernels.lanes import WIDTH
from textdsge.kernels.program import Floats
from textdsge.model.panel import empty_panel, unlinked_regressions

LEAPS = 4


class _RegimeWalkers(HamiltonianWalkers):
    """Python takes the leapfrog steps, which cost nothing beside a large model's gradient."""

    def advance(self, problem: Any, sweeps: int, rng: np.random.Generator) -> tuple[float, Floats]:
        self.unlearnt_sweeps += sweeps
        (density, force), root, accepted = problem.density(self.free), self.dynamics.metric_root, 0
        for _ in range(sweeps):
            steps = begin_move(self.dynamics, force, self.step, rng)[:, None]
            position, momentum = self.free, self.dynamics.momentum + 0.5 * steps * (force @ root)
            for leap in range(1, LEAPS + 1):
                position = position + steps * (momentum @ root.T)
                new_density, new_force = problem.density(position)
                momentum += (1.0 if leap < LEAPS else 0.5) * steps * (new_force @ root)
            moves = end_move(self.dynamics, momentum, new_density - density)
            for old, new in ((self.free, position), (density, new_density), (force, new_force)):
                old[moves] = new[moves]
            accepted += moves.sum()
        return accepted / (sweeps * WIDTH), density


def sample_regime(
    posterior: RegimePosterior,
    modes: list[Mode],
    schedule: Schedule,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
    checkpoint: Path | None = None,
) -> Groups:
    """Four walkers, shared among the `modes` that matter, each from a draw of its normal shape."""
    best = modes[0]
    near = [m for m in modes if m.log_posterior > best.log_posterior - NEGLIGIBLE_MODE]
    homes = [near[w % len(near)] for w in range(WIDTH)]
    free = np.array([rng.multivariate_normal(m.location, m.covariance) for m in homes])
    lost = ~np.isfinite(posterior.density(free)[0])
    free[lost] = np.array([mode.location for mode in homes])[lost]

    shape = make_mixture(np.ones(1), best.location[None], best.covariance[None])
    walkers = _RegimeWalkers(free, unlinked_regressions(empty_panel(1, 1)), shape, rng)
    chain = Chain(cast(Any, posterior), walkers, schedule, rng, _parameters)
    return label_parameters(chain.run(progress, checkpoint), posterior.regime.estimated)


def _parameters(problem: Any, walkers: Walkers, rng: np.random.Generator) -> Arrays:
    return {"theta": to_parameters(problem.priors, walkers.free)}
