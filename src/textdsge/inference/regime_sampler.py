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
from textdsge.inference.walkers import Arrays, HamiltonianWalkers, Walkers
from textdsge.kernels.hamiltonian_steps import begin_move, end_move
from textdsge.kernels.lanes import WIDTH
from textdsge.kernels.mixture import Mixture
from textdsge.kernels.program import Floats, Indices
from textdsge.model.panel import empty_panel, unlinked_regressions

LEAPS = 4
# A mode whose normal shape holds this many log points less mass than the best is left out.
NEGLIGIBLE_MASS = 7.0


class _RegimeWalkers(HamiltonianWalkers):
    """Python takes the leapfrog steps, which cost nothing beside a large model's gradient."""

    modes: Mixture

    def advance(self, problem: Any, sweeps: int, rng: np.random.Generator) -> tuple[float, Floats]:
        self.unlearnt_sweeps += sweeps
        (density, force), root, accepted = problem.density(self.free), self.dynamics.metric_root, 0
        if len(self.modes.means) > 1:
            self._jump(problem, density, force, rng)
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

    def _jump(self, problem: Any, density: Floats, force: Floats, rng: np.random.Generator) -> None:
        """Propose the same standard scores about another mode, and update in place.

        The move can be undone only if that mode is the nearest to where it lands.
        """
        modes, count = self.modes, len(self.modes.means)
        origin, scores = _nearest(modes, self.free)
        goal = (origin + rng.integers(1, count, WIDTH)) % count
        position = modes.means[goal] + np.einsum("wij,wj->wi", modes.roots[goal], scores)
        new_density, new_force = problem.density(position)
        gain = new_density - density + modes.log_scales[goal] - modes.log_scales[origin]
        moves = (_nearest(modes, position)[0] == goal) & (gain > -rng.exponential(size=WIDTH))
        for old, new in ((self.free, position), (density, new_density), (force, new_force)):
            old[moves] = new[moves]


def _nearest(modes: Mixture, free: Floats) -> tuple[Indices, Floats]:
    """For each walker, the mode fewest standard deviations away, and its standard scores there."""
    scores = np.asarray(np.linalg.solve(modes.roots, (free - modes.means[:, None]).mT), float)
    nearest = (scores**2).sum(axis=1).argmin(axis=0)
    return nearest, scores[nearest, :, np.arange(len(free))]


def sample_regime(
    posterior: RegimePosterior,
    modes: list[Mode],
    schedule: Schedule,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
    checkpoint: Path | None = None,
) -> Groups:
    """Four walkers, shared among the `modes` that matter, each from a draw of its normal shape."""
    masses = [mode.log_posterior + 0.5 * np.linalg.slogdet(mode.covariance)[1] for mode in modes]
    near = [
        m for m, mass in zip(modes, masses, strict=True) if mass > max(masses) - NEGLIGIBLE_MASS
    ]
    homes = [near[w % len(near)] for w in range(WIDTH)]
    free = np.array([rng.multivariate_normal(m.location, m.covariance) for m in homes])
    lost = ~np.isfinite(posterior.density(free)[0])
    free[lost] = np.array([mode.location for mode in homes])[lost]

    means, covariances = (
        np.array([m.location for m in near]),
        np.array([m.covariance for m in near]),
    )
    shape = make_mixture(np.ones(1), means[:1], covariances[:1])
    walkers = _RegimeWalkers(free, unlinked_regressions(empty_panel(1, 1)), shape, rng)
    walkers.modes = make_mixture(np.ones(len(near)), means, covariances)
    chain = Chain(cast(Any, posterior), walkers, schedule, rng, _parameters)
    return label_parameters(chain.run(progress, checkpoint), posterior.regime.estimated)


def _parameters(problem: Any, walkers: Walkers, rng: np.random.Generator) -> Arrays:
    return {"theta": to_parameters(problem.priors, walkers.free)}
