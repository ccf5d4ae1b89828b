"""Parallel tempering over the link between the non-core series and the shocks.

The posterior's modes differ in which shock carries which common factor of the series. They merge
as the link weakens (see `kernels.link`), so walkers that pass down a ladder of links and back weigh
them correctly. Even and odd rungs take turns to swap (Syed, Bouchard-Cote, Deligiannidis and Doucet
2022). The same swaps give the marginal likelihood of each link.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import xarray as xr
from scipy.special import logsumexp

from textdsge.checkpoints import Checkpoint
from textdsge.errors import InputError
from textdsge.inference.chain import Schedule, under_prefix, with_prefix
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.estimation import Estimation
from textdsge.inference.mode import Mode
from textdsge.inference.walkers import Arrays, HamiltonianWalkers
from textdsge.kernels.lanes import WIDTH
from textdsge.kernels.program import Floats
from textdsge.kernels.tempering import link_gains

GROUPS = 4
LEVELS = GROUPS * WIDTH
# The proposals and the ladder are refitted at these fractions of the warm-up.
REFITS = (0.1, 0.2, 0.45, 0.9)
MIN_WARMUP, BATCHES = 100, 8
_UNKNOWN, _FROM_TOP, _FROM_BOTTOM = range(3)


class _Ladder:
    """Level 0 has link 1 and the last has link 0. Arrays by sweep cover the whole run."""

    def __init__(
        self,
        estimation: Estimation,
        modes: list[Mode],
        warmup: int,
        sweeps: int,
        rng: np.random.Generator,
    ) -> None:
        self.problem, model = estimation.problem(modes[0]), estimation.model
        self.groups = [
            HamiltonianWalkers.dispersed(model, self.problem, modes, rng) for _ in range(GROUPS)
        ]
        self._warmup, self._refits = warmup, [round(share * warmup) for share in REFITS]
        self.own: Arrays = {
            "link": 1 - np.linspace(0, 1, LEVELS) ** 1.7,
            "heading": np.full(LEVELS, _UNKNOWN),
            # At each pair, what the upper and the lower walker would gain from the other's link.
            "gains": np.full((sweeps, LEVELS - 1, 2), np.nan, np.float32),
            "returned": np.zeros(sweeps, bool),
            "trace": np.zeros((LEVELS, warmup, 1 + len(model.estimated))),
        }

    @property
    def free(self) -> Floats:
        return np.vstack([walkers.free for walkers in self.groups])

    def advance(self, number: int, rng: np.random.Generator) -> None:
        """Make sweep `number`, counting from zero, and adapt if it is part of the warm-up."""
        acceptances, densities = self._sweep(number, rng)
        if number >= self._warmup:
            return
        self.own["trace"][:, number] = np.column_stack([densities, self.free])
        done = number + 1
        since = done - max((at for at in self._refits if at < done), default=0)
        for walkers, acceptance in zip(self.groups, acceptances, strict=True):
            walkers.adapt_step(acceptance, gain=0.5 * (since + 5) ** -0.5)
        if done in self._refits:
            self._learn(slice(done // 2, done), rescue=done < self._refits[2])

    def _sweep(self, number: int, rng: np.random.Generator) -> tuple[list[float], Floats]:
        """Move and swap. Returns each group's acceptance and each level's log density."""
        link, upper = self.own["link"], np.arange(number % 2, LEVELS - 1, 2)
        other = link.copy()
        other[upper], other[upper + 1] = link[upper + 1], link[upper]
        results = []
        gains: list[float] = []
        for walkers, own, swapped in zip(
            self.groups, link.reshape(GROUPS, -1), other.reshape(GROUPS, -1), strict=True
        ):
            problem = self.problem._replace(panel=self.problem.panel._replace(link=own))
            results.append(walkers.advance(problem, 1, rng))
            gains.extend(link_gains(problem, walkers.regressions, walkers.free, swapped))
        pairs = np.array(gains)[np.column_stack([upper, upper + 1])]
        self.own["gains"][number, upper] = pairs
        for level in upper[pairs.sum(axis=1) > -rng.standard_exponential(len(upper))]:
            self._swap(level)
        heading = self.own["heading"]
        self.own["returned"][number] = heading[0] == _FROM_BOTTOM
        heading[0], heading[-1] = _FROM_TOP, _FROM_BOTTOM if heading[-1] else _UNKNOWN
        return [accepted for accepted, _ in results], np.hstack([density for _, density in results])

    def _swap(self, level: int) -> None:
        (a, i), (b, j) = ((self.groups[n // WIDTH], n % WIDTH) for n in (level, level + 1))
        for x, y in zip((a.free, *a.regressions), (b.free, *b.regressions), strict=True):
            x[i], y[j] = y[j].copy(), x[i].copy()
        self.own["heading"][[level, level + 1]] = self.own["heading"][[level + 1, level]]

    def _learn(self, sweeps: slice, rescue: bool) -> None:
        """Refit each group, and space the links so that all swaps are equally likely."""
        traces = np.split(self.own["trace"][:, sweeps], GROUPS)
        for walkers, own in zip(self.groups, traces, strict=True):
            # Levels differ in density by design, so that marks a walker as stuck only early on.
            densities = own[..., 0] if rescue else np.zeros(own.shape[:2])
            walkers.learn(own[..., 1:], densities, rescue)
        barrier = np.r_[0, np.cumsum(1.05 - _swap_rates(self.own["gains"][sweeps]))]
        even = np.linspace(0, barrier[-1], LEVELS)
        self.own["link"] = np.interp(even, barrier, self.own["link"])

    def state(self) -> Arrays:
        parts = [with_prefix(f"group{i}", w.arrays()) for i, w in enumerate(self.groups)]
        return with_prefix("ladder", self.own) | {k: v for part in parts for k, v in part.items()}

    def restore(self, state: Arrays) -> None:
        self.own = under_prefix("ladder", state)
        for i, walkers in enumerate(self.groups):
            walkers.restore(under_prefix(f"group{i}", state))


def _swap_rates(gains: Floats) -> Floats:
    return np.nanmean(np.exp(np.minimum(gains.sum(axis=2), 0)), axis=0)


def _log_ratios(gains: Floats) -> Floats:
    """Each level's log marginal likelihood less the last's, by geometric bridges between levels."""
    halves = logsumexp(np.nan_to_num(gains.astype(float) / 2, nan=-np.inf), axis=0)
    return np.r_[np.cumsum((halves[:, 1] - halves[:, 0])[::-1])[::-1], 0]


def can_temper(estimation: Estimation) -> bool:
    return estimation.series is not None and not estimation.states


def temper(
    estimation: Estimation,
    modes: list[Mode],
    schedule: Schedule,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
    checkpoint: Path | None = None,
) -> xr.Dataset:
    """Draws at every link, and each link's log marginal likelihood less that of link 0."""
    if not can_temper(estimation):
        raise InputError("Tempering needs non-core series that load on the shocks alone.")
    warmup, kept = max(schedule.warmup, MIN_WARMUP), schedule.draws * schedule.thin
    total, names = warmup + max(kept, 2 * BATCHES), estimation.model.estimated
    ladder = _Ladder(estimation, modes, warmup, total, rng)
    run = {"done": np.array(0), "free": np.zeros((LEVELS, schedule.draws, len(names)))}
    saved = Checkpoint(checkpoint, rng)
    if state := saved.load():
        ladder.restore(state)
        run = under_prefix("run", state)

    for done in range(int(run["done"]) + 1, total + 1):
        ladder.advance(done - 1, rng)
        if 0 < done - warmup <= kept and (done - warmup) % schedule.thin == 0:
            run["free"][:, (done - warmup) // schedule.thin - 1] = ladder.free
        run["done"] = np.array(done)
        saved.save_if_due(lambda: ladder.state() | with_prefix("run", run))
        if progress:
            progress(done, total)
    return _label(ladder, warmup, to_parameters(ladder.problem.priors, run["free"]), names)


def tempered_walkers(
    estimation: Estimation, modes: list[Mode], sweeps: int, rng: np.random.Generator
) -> HamiltonianWalkers:
    """Walkers at states that link 1 held in the second half of a tempered run from the prior.

    Walkers that start with no loadings tend to the mode nearest the core-only posterior, and can
    stay there for tens of thousands of sweeps even if it has next to no weight.
    """
    warmup = max(sweeps // 2, MIN_WARMUP)
    ladder = _Ladder(estimation, modes, warmup, 2 * warmup, rng)
    top, states = ladder.groups[0], []
    for number in range(2 * warmup):
        ladder.advance(number, rng)
        if (2 * warmup - 1 - number) % (warmup // WIDTH) == 0:
            states.append([array[0].copy() for array in (top.free, *top.regressions)])
    for array, *lanes in zip((top.free, *top.regressions), *states[-WIDTH:], strict=True):
        array[:] = lanes
    return top


def _label(ladder: _Ladder, warmup: int, theta: Floats, parameters: list[str]) -> xr.Dataset:
    gains = ladder.own["gains"][warmup:]
    batches = np.array([_log_ratios(batch) for batch in np.array_split(gains, BATCHES)])
    return xr.Dataset(
        {
            "theta": (("level", "draw", "parameter"), theta),
            "link": ("level", ladder.own["link"]),
            "log_ratio": ("level", _log_ratios(gains)),
            "log_ratio_se": ("level", batches.std(axis=0, ddof=1) / np.sqrt(BATCHES)),
            "swap_rate": ("level", np.r_[_swap_rates(gains), np.nan]),  # with the next level
        },
        {"level": np.arange(LEVELS), "draw": np.arange(theta.shape[1]), "parameter": parameters},
        {"round_trips": int(ladder.own["returned"][warmup:].sum())},
    )
