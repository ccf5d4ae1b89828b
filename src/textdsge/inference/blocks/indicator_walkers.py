"""Walkers for a data-rich posterior, and one chain of them."""

from collections.abc import Callable
from pathlib import Path
from typing import Self

import numpy as np

from textdsge.chains import Arrays, under_prefix, with_prefix
from textdsge.inference.blocks.indicator_search import End
from textdsge.inference.blocks.indicators import (
    RichEstimation,
    draw_intercepts,
    log_densities,
    regressed_block,
    turning,
)
from textdsge.inference.chain import Chain, Schedule
from textdsge.inference.coordinates import to_parameters, to_unconstrained
from textdsge.inference.draws import Groups, label_parameters
from textdsge.inference.mixture_fit import make_mixture
from textdsge.inference.mode import Mode, repaired_covariance
from textdsge.inference.walkers import Walkers
from textdsge.kernels.arrays import Floats
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.indicator_sampler import RichProblem, sweep_indicators
from textdsge.kernels.mcmc.mixture import Mixture
from textdsge.kernels.mcmc.posterior import Problem
from textdsge.kernels.measurement.indicators import Block
from textdsge.model.panel import regressions_without_loadings

MOVES = 10  # Metropolis steps in a sweep
DISPERSION = 2.0  # of the starting points, in conditional standard deviations
TURN_SCALE = 0.1  # a rough scale of A, for states of equal spread
HESSIAN_STEP = 1e-3


class RichWalkers(Walkers):
    """They hold their own problem, and the block in every lane."""

    def __init__(
        self,
        core: Problem,
        rich: RichProblem,
        unconstrained: Floats,
        block: Block,
        proposal: Mixture,
        rng: np.random.Generator,
        moves: int = MOVES,
    ) -> None:
        super().__init__(unconstrained, regressions_without_loadings(core.panel), proposal, rng)
        self.rich, self.block, self.paths, self.moves = rich, block, np.empty(0), moves

    @classmethod
    def around(
        cls, estimation: RichEstimation, regular: Mode, end: End, rng: np.random.Generator
    ) -> Self:
        """Scattered around the end of a search, where A = I."""
        core, block = estimation.regular.core, end.block
        rich = turning(estimation.problem, block, end.paths)
        spread = end.paths[:, : len(rich.projection)].std(axis=0)
        centre = np.concatenate([end.location, np.eye(len(spread)).ravel()])
        turn_scale = TURN_SCALE * np.divide.outer(spread, spread).ravel()
        scale = np.concatenate([np.sqrt(np.diag(regular.covariance)), turn_scale])

        def density(positions: Floats) -> Floats:
            return log_densities(rich, block, positions)[1]

        mode = Mode(centre, end.log_mass, *_curvature(density, centre, scale), starts=1)
        offsets = rng.standard_normal((WIDTH, len(centre))) @ np.linalg.cholesky(mode.covariance).T
        # Where the curvature misleads, a start may fall twice as far as it would in a normal.
        floor = density(centre[None]) - DISPERSION**2 * len(centre)
        for _ in range(10):
            offsets[density(centre + DISPERSION * offsets) < floor] /= 2
        unconstrained = centre + DISPERSION * offsets
        unconstrained[density(unconstrained) < floor] = centre
        return cls(core, rich, unconstrained, block, cls._first_proposal(core, [mode], rng), rng)

    @classmethod
    def held(cls, estimation: RichEstimation, theta: Floats, rng: np.random.Generator) -> Self:
        """They draw the states and the block, and leave the model's parameters at `theta`."""
        rich = estimation.problem
        unconstrained = np.tile(to_unconstrained(rich.priors, theta), (WIDTH, 1))
        block = regressed_block(rich.data, [estimation.regular_paths(unconstrained[0])] * WIDTH)
        unused = make_mixture(np.ones(1), unconstrained[:1], np.eye(len(theta))[None])
        return cls(estimation.regular.core, rich, unconstrained, block, unused, rng, moves=0)

    def advance(
        self, problem: Problem, sweeps: int, rng: np.random.Generator
    ) -> tuple[float, Floats]:
        swept = sweep_indicators(
            self.rich,
            self.unconstrained,
            self.block,
            self.proposal,
            self.step,
            self.moves,
            sweeps,
            rng,
        )
        self.paths = swept.paths
        return swept.acceptance, swept.log_mass

    def learn(self, traces: Floats, densities: Floats, rescue: bool) -> None:
        """No walker is rescued: one that leaves for another mode must show in R-hat."""
        if self.moves:
            super().learn(traces, densities, rescue=False)

    def arrays(self) -> Arrays:
        return super().arrays() | with_prefix("block", self.block._asdict())

    def restore(self, arrays: Arrays) -> None:
        super().restore(arrays)
        self.block = Block(**under_prefix("block", arrays))

    def draw(self, rng: np.random.Generator) -> Arrays:
        priors = self.rich.priors
        return {
            "theta": to_parameters(priors, self.unconstrained[:, : len(priors)]),
            "loading": self.block.departures,
            "intercept": draw_intercepts(self.rich.data, self.block, self.paths, rng),
            "noise_sd": np.sqrt(self.block.variance),
            "autocorrelation": self.block.autocorrelation,
            "states": self.paths[..., : self.rich.data.states],
        }


def _curvature(density: Callable[[Floats], Floats], x: Floats, scale: Floats) -> tuple[Floats, int]:
    """By differences of the density, since this posterior has no gradient."""
    size, steps = len(x), HESSIAN_STEP * np.diag(scale)
    corners = [
        density(x + (a * steps[:, None] + b * steps[None]).reshape(-1, size)).reshape(size, size)
        for a, b in ((1, 1), (1, -1), (-1, -1))
    ]
    with np.errstate(invalid="ignore"):
        precision = (corners[1] + corners[1].T - corners[0] - corners[2]) / (4 * HESSIAN_STEP**2)
    # Beside the edge of the determinacy region some differences do not exist.
    usable = np.where(np.isfinite(precision), precision, 100 * np.eye(size))
    return repaired_covariance(usable, scale)


_DIMENSIONS = {
    "loading": ("series", "state"),
    "intercept": ("series",),
    "noise_sd": ("series",),
    "autocorrelation": ("series",),
    "states": ("quarter", "state"),
}


def sample_rich(
    estimation: RichEstimation,
    walkers: RichWalkers,
    schedule: Schedule,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
    checkpoint: Path | None = None,
) -> Groups:
    chain = rich_chain(estimation, walkers, schedule, rng)
    return label_rich(estimation, chain.run(progress, checkpoint))


def rich_chain(
    estimation: RichEstimation, walkers: RichWalkers, schedule: Schedule, rng: np.random.Generator
) -> Chain:
    return Chain(estimation.regular.core, walkers, schedule, rng, lambda *_: walkers.draw(rng))


def label_rich(estimation: RichEstimation, kept: Arrays) -> Groups:
    """A core series' `loading` is in addition to the observable that it measures."""
    groups = label_parameters(kept, estimation.regular.model.estimated)
    posterior = groups["posterior"]
    for name, dimensions in _DIMENSIONS.items():
        posterior[name] = ("chain", "draw", *dimensions), kept[name].astype(np.float32)
    posterior["intercept"] += estimation.means.to_numpy(np.float32)
    posterior.coords.update(
        {
            "series": list(map(str, estimation.series.columns)),
            "state": list(estimation.states),
            "quarter": list(map(str, estimation.quarters)),
        }
    )
    groups["sample_stats"]["level"] = ("chain", "draw"), kept["log_density"]
    return groups
