"""Walkers for a data-rich posterior, and one chain of them."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from textdsge.inference.chain import Chain, Schedule, under_prefix, with_prefix
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.draws import Groups, label_parameters
from textdsge.inference.indicator_search import End, conditional, surroundings
from textdsge.inference.indicators import RichEstimation
from textdsge.inference.mode import Mode, curvature
from textdsge.inference.walkers import Arrays, Walkers
from textdsge.kernels.indicator_sampler import sweep_indicators
from textdsge.kernels.indicators import Block
from textdsge.kernels.lanes import WIDTH
from textdsge.kernels.posterior import Problem
from textdsge.kernels.program import Floats
from textdsge.model.panel import unlinked_regressions

MOVES = 10  # Metropolis steps in a sweep
DISPERSION = 2.0  # of the starting points, in the mode's standard deviations


class RichWalkers(Walkers):
    """They hold their own problem, and start scattered around the end of a search."""

    def __init__(
        self, estimation: RichEstimation, regular: Mode, end: End, rng: np.random.Generator
    ) -> None:
        self.rich, centre, scale = surroundings(estimation.problem, end, regular)
        self.block, self.paths, self.moves = end.block, np.empty(0), MOVES
        density, core = conditional(self.rich, end), estimation.regular.core
        mode = Mode(centre, end.level, *curvature(density, centre, scale), starts=1)
        offsets = rng.standard_normal((WIDTH, len(centre))) @ np.linalg.cholesky(mode.covariance).T
        free = centre + DISPERSION * offsets
        free[~np.isfinite(density(free))] = centre
        proposal = self._first_proposal(core, [mode], rng)
        super().__init__(free, unlinked_regressions(core.panel), proposal, rng)

    def advance(
        self, problem: Problem, sweeps: int, rng: np.random.Generator
    ) -> tuple[float, Floats]:
        acceptance, level, self.paths = sweep_indicators(
            self.rich, self.free, self.block, self.proposal, self.step, self.moves, sweeps, rng
        )
        return acceptance, level

    def learn(self, traces: Floats, densities: Floats, rescue: bool) -> None:
        """No walker is rescued: one that leaves for another mode must show in R-hat."""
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
    regular: Mode,
    end: End,
    schedule: Schedule,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
    checkpoint: Path | None = None,
) -> Groups:
    """A core series' `loading` is in addition to the observable that it measures."""
    walkers = RichWalkers(estimation, regular, end, rng)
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
