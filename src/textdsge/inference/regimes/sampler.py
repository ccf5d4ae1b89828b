"""Sample a regime's posterior with the Hamiltonian walkers."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import numpy as np

from textdsge.chains import Arrays, run_chain
from textdsge.inference.chain import Chain, Schedule
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.draws import Groups, label_parameters
from textdsge.inference.ensemble import Ensemble
from textdsge.inference.mixture_fit import make_mixture
from textdsge.inference.mode import Mode
from textdsge.inference.regimes.posterior import RegimePosterior
from textdsge.inference.walkers import HamiltonianWalkers, Walkers
from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.hamiltonian import MEMORY, begin_move, end_move, leapfrog
from textdsge.kernels.mcmc.mixture import Mixture
from textdsge.model.panel import empty_panel, regressions_without_loadings

LEAPS = 4
# A mode whose normal shape holds this many log points less mass than the best is left out.
NEGLIGIBLE_MASS = 7.0
LEAST_DRAWS = 10  # that place a mode's centre


class _RegimeWalkers(HamiltonianWalkers):
    """Python calls each leapfrog step, which costs nothing beside a large model's gradient."""

    modes: Mixture
    centres: Floats  # the mean of each mode's draws, or its peak until it has enough

    def advance(self, problem: Any, sweeps: int, rng: np.random.Generator) -> tuple[float, Floats]:
        self.unlearnt_sweeps += sweeps
        (density, gradient), dynamics, accepted = (
            problem.density(self.unconstrained),
            self.dynamics,
            0,
        )
        has_modes = len(self.modes.means) > 1
        if has_modes:
            self._jump(problem, density, gradient, rng, by_scores=True)
        for _ in range(sweeps):
            if has_modes:
                self._jump(problem, density, gradient, rng, by_scores=False)
            steps = begin_move(dynamics, self.step, MEMORY, rng)
            position, momentum = self.unconstrained.copy(), dynamics.momentum.copy()
            for leap in range(LEAPS + 1):
                new_density, new_gradient = (
                    problem.density(position) if leap else (density, gradient)
                )
                leapfrog(dynamics, position, momentum, new_gradient, steps, leap, LEAPS)
            moves = end_move(dynamics, momentum, density, new_density)
            for old, new in (
                (self.unconstrained, position),
                (density, new_density),
                (gradient, new_gradient),
            ):
                old[moves] = new[moves]
            accepted += moves.sum()
        return accepted / (sweeps * WIDTH), density

    def _jump(
        self,
        problem: Any,
        density: Floats,
        gradient: Floats,
        rng: np.random.Generator,
        by_scores: bool,
    ) -> None:
        """Propose the same standard scores about another mode, or else the same offset from its
        centre, and update in place. Offsets serve better where modes share most of their shape.

        The move can be undone only if that mode is the nearest to where it lands.
        """
        modes, count = self.modes, len(self.modes.means)
        origin, scores = _nearest(modes, self.unconstrained)
        goal = (origin + rng.integers(1, count, WIDTH)) % count
        if by_scores:
            position = modes.means[goal] + np.einsum("wij,wj->wi", modes.roots[goal], scores)
        else:
            position = self.unconstrained + self.centres[goal] - self.centres[origin]
        new_density, new_gradient = problem.density(position)
        gain = (
            new_density - density + by_scores * (modes.log_scales[goal] - modes.log_scales[origin])
        )
        moves = (_nearest(modes, position)[0] == goal) & (gain > -rng.exponential(size=WIDTH))
        for old, new in (
            (self.unconstrained, position),
            (density, new_density),
            (gradient, new_gradient),
        ):
            old[moves] = new[moves]

    def learn(self, traces: Floats, densities: Floats, rescue: bool) -> None:
        super().learn(traces, densities, rescue)
        draws = traces.reshape(-1, traces.shape[-1])
        nearest = _nearest(self.modes, draws)[0]
        for mode in np.flatnonzero(np.bincount(nearest) >= LEAST_DRAWS):
            self.centres[mode] = draws[nearest == mode].mean(axis=0)

    def arrays(self) -> Arrays:
        return super().arrays() | {"centres": self.centres}

    def restore(self, arrays: Arrays) -> None:
        super().restore(arrays)
        self.centres = arrays["centres"]


def _nearest(modes: Mixture, unconstrained: Floats) -> tuple[Indices, Floats]:
    """For each walker, the mode fewest standard deviations away, and its standard scores there."""
    scores = np.asarray(
        np.linalg.solve(modes.roots, (unconstrained - modes.means[:, None]).mT), float
    )
    nearest = (scores**2).sum(axis=1).argmin(axis=0)
    return nearest, scores[nearest, :, np.arange(len(unconstrained))]


def sample_regime(
    posterior: RegimePosterior,
    modes: list[Mode],
    schedule: Schedule,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
    checkpoint: Path | None = None,
    longest: int = 1,
) -> Groups:
    """Four walkers, shared among the `modes` that matter, each from a draw of its normal shape."""
    masses = [mode.log_posterior + 0.5 * np.linalg.slogdet(mode.covariance)[1] for mode in modes]
    near = [
        m for m, mass in zip(modes, masses, strict=True) if mass > max(masses) - NEGLIGIBLE_MASS
    ]
    homes = [near[w % len(near)] for w in range(WIDTH)]
    unconstrained = np.array([rng.multivariate_normal(m.location, m.covariance) for m in homes])
    lost = ~np.isfinite(posterior.density(unconstrained)[0])
    unconstrained[lost] = np.array([mode.location for mode in homes])[lost]

    means, covariances = (
        np.array([m.location for m in near]),
        np.array([m.covariance for m in near]),
    )
    shape = make_mixture(np.ones(1), means[:1], covariances[:1])
    walkers = _RegimeWalkers(
        unconstrained, regressions_without_loadings(empty_panel(1, 1)), shape, rng
    )
    walkers.modes = make_mixture(np.ones(len(near)), means, covariances)
    walkers.centres = means.copy()
    ensemble = Ensemble([Chain(cast(Any, posterior), walkers, schedule, rng, _parameters)], longest)
    run_chain(ensemble, None, progress, checkpoint)
    return label_parameters(ensemble.chains[0].kept, posterior.regime.estimated)


def _parameters(problem: Any, walkers: Walkers, rng: np.random.Generator) -> Arrays:
    return {"theta": to_parameters(problem.priors, walkers.unconstrained)}
