"""Walkers for a data-rich posterior, and one chain of them."""

from collections.abc import Callable
from pathlib import Path
from typing import Self

import numpy as np

from textdsge.inference.chain import Chain, Schedule, under_prefix, with_prefix
from textdsge.inference.coordinates import to_free, to_parameters
from textdsge.inference.draws import Groups, label_parameters
from textdsge.inference.indicator_search import End
from textdsge.inference.indicators import RichEstimation, log_densities, regressed_block, turning
from textdsge.inference.mixture_fit import make_mixture
from textdsge.inference.mode import Mode, curvature
from textdsge.inference.walkers import Arrays, Walkers
from textdsge.kernels.indicator_sampler import RichProblem, sweep_indicators
from textdsge.kernels.indicators import Block
from textdsge.kernels.lanes import WIDTH
from textdsge.kernels.mixture import Mixture
from textdsge.kernels.posterior import Problem
from textdsge.kernels.program import Floats
from textdsge.model.panel import unlinked_regressions

MOVES = 10  # Metropolis steps in a sweep
DISPERSION = 2.0  # of the starting points, in conditional standard deviations
TURN_SCALE = 0.1  # a rough scale of A, for states of equal spread


class RichWalkers(Walkers):
    """They hold their own problem, and the block in every lane."""

    def __init__(
        self,
        core: Problem,
        rich: RichProblem,
        free: Floats,
        block: Block,
        proposal: Mixture,
        rng: np.random.Generator,
        moves: int = MOVES,
    ) -> None:
        super().__init__(free, unlinked_regressions(core.panel), proposal, rng)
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

        mode = Mode(centre, end.level, *curvature(density, centre, scale), starts=1)
        offsets = rng.standard_normal((WIDTH, len(centre))) @ np.linalg.cholesky(mode.covariance).T
        # Where the curvature misleads, a start may fall twice as far as it would in a normal.
        floor = density(centre[None]) - DISPERSION**2 * len(centre)
        for _ in range(10):
            offsets[density(centre + DISPERSION * offsets) < floor] /= 2
        free = centre + DISPERSION * offsets
        free[density(free) < floor] = centre
        return cls(core, rich, free, block, cls._first_proposal(core, [mode], rng), rng)

    @classmethod
    def held(cls, estimation: RichEstimation, theta: Floats, rng: np.random.Generator) -> Self:
        """They draw the states and the block, and leave the model's parameters at `theta`."""
        rich = estimation.problem
        free = np.tile(to_free(rich.priors, theta), (WIDTH, 1))
        block = regressed_block(rich.data, [estimation.regular_paths(free[0])] * WIDTH)
        unused = make_mixture(np.ones(1), free[:1], np.eye(len(theta))[None])
        return cls(estimation.regular.core, rich, free, block, unused, rng, moves=0)

    def advance(
        self, problem: Problem, sweeps: int, rng: np.random.Generator
    ) -> tuple[float, Floats]:
        swept = sweep_indicators(
            self.rich, self.free, self.block, self.proposal, self.step, self.moves, sweeps, rng
        )
        self.paths = swept.paths
        return swept.acceptance, swept.level

    def learn(self, traces: Floats, densities: Floats, rescue: bool) -> None:
        """No walker is rescued: one that leaves for another mode must show in R-hat."""
        if self.moves:
            super().learn(traces, densities, rescue=False)

    def arrays(self) -> Arrays:
        return super().arrays() | with_prefix("block", self.block._asdict())

    def restore(self, arrays: Arrays) -> None:
        super().restore(arrays)
        self.block = Block(**under_prefix("block", arrays))

    def draw(self) -> Arrays:
        priors = self.rich.priors
        return {
            "theta": to_parameters(priors, self.free[:, : len(priors)]),
            "loading": self.block.departures,
            "noise_sd": np.sqrt(self.block.variance),
            "autocorrelation": self.block.autocorrelation,
            "states": self.paths[..., : self.rich.data.states],
        }


_DIMENSIONS = {
    "loading": ("series", "state"),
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
    """A core series' `loading` is in addition to the observable that it measures."""
    chain = Chain(estimation.regular.core, walkers, schedule, rng, lambda *_: walkers.draw())
    kept = chain.run(progress, checkpoint)
    groups = label_parameters(kept, estimation.regular.model.estimated)
    posterior = groups["posterior"]
    for name, dimensions in _DIMENSIONS.items():
        posterior[name] = ("chain", "draw", *dimensions), kept[name].astype(np.float32)
    posterior.coords.update(
        {
            "series": list(map(str, estimation.series.columns)),
            "state": list(estimation.states),
            "quarter": list(map(str, estimation.quarters)),
        }
    )
    groups["sample_stats"]["level"] = ("chain", "draw"), kept["log_density"]
    return groups
