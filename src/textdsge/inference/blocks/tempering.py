"""Parallel tempering over the correlation between the shocks and what the series load on.

The posterior's modes differ in which shock carries which common factor of the series. They merge
as the correlation falls (see `kernels.measurement.tempered`), so walkers that pass down a ladder of
correlations and back weigh them correctly. Even and odd rungs take turns to swap (Syed,
Bouchard-Cote, Deligiannidis and Doucet 2022). The same swaps give each rung's marginal likelihood.
Stored results call a rung its `level`, and its correlation its `link`.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import xarray as xr
from scipy.special import logsumexp

from textdsge.chains import Arrays, run_chain, under_prefix, with_prefix
from textdsge.errors import InputError
from textdsge.inference.chain import Schedule
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.estimation import Estimation
from textdsge.inference.mode import Mode
from textdsge.inference.walkers import HamiltonianWalkers
from textdsge.kernels.arrays import Floats
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.tempering import swap_gains

GROUPS = 4
RUNGS = GROUPS * WIDTH
# The proposals and the ladder are refitted at these fractions of the warm-up.
REFITS = (0.1, 0.2, 0.45, 0.9)
MIN_WARMUP, BATCHES = 100, 8
_UNKNOWN, _FROM_TOP, _FROM_BOTTOM = range(3)


class _Ladder:
    """The first rung has correlation 1 and the last has 0. Arrays by sweep cover the whole run.

    After each sweep in `kept_sweeps`, it keeps every rung's parameters and the top one's block.
    """

    def __init__(
        self,
        estimation: Estimation,
        modes: list[Mode],
        warmup: int,
        sweeps: int,
        kept_sweeps: range,
        rng: np.random.Generator,
    ) -> None:
        self.done, self.total, self._kept_sweeps, self._rng = 0, sweeps, kept_sweeps, rng
        self.kept: Arrays = {}  # each (kept sweeps, ...)
        self.problem, model = estimation.problem(modes[0]), estimation.model
        self.groups = [
            HamiltonianWalkers.dispersed(model, self.problem, modes, rng) for _ in range(GROUPS)
        ]
        self._warmup, self._refits = warmup, [round(share * warmup) for share in REFITS]
        self.own: Arrays = {
            "correlation": 1 - np.linspace(0, 1, RUNGS) ** 1.7,
            "heading": np.full(RUNGS, _UNKNOWN),
            # At each pair, what the upper and the lower walker would gain on the other's rung.
            "gains": np.full((sweeps, RUNGS - 1, 2), np.nan, np.float32),
            "returned": np.zeros(sweeps, bool),
            "trace": np.zeros((RUNGS, warmup, 1 + len(model.estimated))),
        }

    @property
    def unconstrained(self) -> Floats:
        return np.vstack([walkers.unconstrained for walkers in self.groups])

    def advance(self) -> None:
        acceptances, densities = self._sweep(self.done, self._rng)
        self.done += 1
        if self.done <= self._warmup:
            self._adapt(acceptances, densities)
        elif self.done in self._kept_sweeps:
            top = {name: array[0] for name, array in self.groups[0].regressions._asdict().items()}
            for name, value in (top | {"unconstrained": self.unconstrained}).items():
                if name not in self.kept:
                    self.kept[name] = np.zeros((len(self._kept_sweeps), *value.shape))
                self.kept[name][self._kept_sweeps.index(self.done)] = value

    def _adapt(self, acceptances: list[float], densities: Floats) -> None:
        done = self.done
        self.own["trace"][:, done - 1] = np.column_stack([densities, self.unconstrained])
        since = done - max((at for at in self._refits if at < done), default=0)
        for walkers, acceptance in zip(self.groups, acceptances, strict=True):
            walkers.adapt_step(acceptance, gain=0.5 * (since + 5) ** -0.5)
        if done in self._refits:
            self._learn(slice(done // 2, done), rescue=done < self._refits[2])

    def _sweep(self, number: int, rng: np.random.Generator) -> tuple[list[float], Floats]:
        """Move and swap. Returns each group's acceptance and each rung's log density."""
        correlation, upper = self.own["correlation"], np.arange(number % 2, RUNGS - 1, 2)
        other = correlation.copy()
        other[upper], other[upper + 1] = correlation[upper + 1], correlation[upper]
        results = []
        gains: list[float] = []
        for walkers, own, swapped in zip(
            self.groups, correlation.reshape(GROUPS, -1), other.reshape(GROUPS, -1), strict=True
        ):
            problem = self.problem._replace(panel=self.problem.panel._replace(correlation=own))
            results.append(walkers.advance(problem, 1, rng))
            gains.extend(swap_gains(problem, walkers.regressions, walkers.unconstrained, swapped))
        pairs = np.array(gains)[np.column_stack([upper, upper + 1])]
        self.own["gains"][number, upper] = pairs
        for rung in upper[pairs.sum(axis=1) > -rng.standard_exponential(len(upper))]:
            self._swap(rung)
        heading = self.own["heading"]
        self.own["returned"][number] = heading[0] == _FROM_BOTTOM
        heading[0], heading[-1] = _FROM_TOP, _FROM_BOTTOM if heading[-1] else _UNKNOWN
        return [accepted for accepted, _ in results], np.hstack([density for _, density in results])

    def _swap(self, rung: int) -> None:
        (a, i), (b, j) = ((self.groups[n // WIDTH], n % WIDTH) for n in (rung, rung + 1))
        for x, y in zip(
            (a.unconstrained, *a.regressions), (b.unconstrained, *b.regressions), strict=True
        ):
            x[i], y[j] = y[j].copy(), x[i].copy()
        self.own["heading"][[rung, rung + 1]] = self.own["heading"][[rung + 1, rung]]

    def _learn(self, sweeps: slice, rescue: bool) -> None:
        """Refit each group, and space the correlations so that all swaps are equally likely."""
        traces = np.split(self.own["trace"][:, sweeps], GROUPS)
        for walkers, own in zip(self.groups, traces, strict=True):
            # Rungs differ in density by design, so that marks a walker as stuck only early on.
            densities = own[..., 0] if rescue else np.zeros(own.shape[:2])
            walkers.learn(own[..., 1:], densities, rescue)
        barrier = np.r_[0, np.cumsum(1.05 - _swap_rates(self.own["gains"][sweeps]))]
        even = np.linspace(0, barrier[-1], RUNGS)
        self.own["correlation"] = np.interp(even, barrier, self.own["correlation"])

    def state(self) -> Arrays:
        parts = [with_prefix(f"group{i}", w.arrays()) for i, w in enumerate(self.groups)]
        parts += [with_prefix("ladder", self.own), with_prefix("kept", self.kept)]
        return {"done": np.array(self.done)} | {k: v for part in parts for k, v in part.items()}

    def restore(self, state: Arrays) -> None:
        self.own, self.kept = under_prefix("ladder", state), under_prefix("kept", state)
        self.done = int(state["done"])
        for i, walkers in enumerate(self.groups):
            walkers.restore(under_prefix(f"group{i}", state))


def _swap_rates(gains: Floats) -> Floats:
    return np.nanmean(np.exp(np.minimum(gains.sum(axis=2), 0)), axis=0)


def _log_ratios(gains: Floats) -> Floats:
    """Each rung's log marginal likelihood less the last's, by geometric bridges between rungs."""
    halves = logsumexp(np.nan_to_num(gains.astype(float) / 2, nan=-np.inf), axis=0)
    return np.r_[np.cumsum((halves[:, 1] - halves[:, 0])[::-1])[::-1], 0]


def can_temper(estimation: Estimation) -> bool:
    return estimation.series is not None and not estimation.states and estimation.factors is None


def temper(
    estimation: Estimation,
    modes: list[Mode],
    schedule: Schedule,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
    checkpoint: Path | None = None,
) -> xr.Dataset:
    """Draws at every rung, and each rung's log marginal likelihood less that of the last."""
    if not can_temper(estimation):
        raise InputError("Tempering needs non-core series that load on the shocks alone.")
    warmup, kept = max(schedule.warmup, MIN_WARMUP), schedule.draws * schedule.thin
    total, names = warmup + max(kept, 2 * BATCHES), estimation.model.estimated
    kept_sweeps = range(warmup + schedule.thin, warmup + kept + 1, schedule.thin)
    ladder = _Ladder(estimation, modes, warmup, total, kept_sweeps, rng)
    run_chain(ladder, rng, progress, checkpoint)
    theta = to_parameters(ladder.problem.priors, ladder.kept["unconstrained"].swapaxes(0, 1))
    return _label(ladder, warmup, theta, names)


def tempered_walkers(
    estimation: Estimation, modes: list[Mode], sweeps: int, rng: np.random.Generator
) -> HamiltonianWalkers:
    """Walkers at states that the top rung held in the second half of a tempered run from the prior.

    Walkers that start with no loadings tend to the mode nearest the core-only posterior, and can
    stay there for tens of thousands of sweeps even if it has next to no weight.
    """
    warmup = max(sweeps // 2, MIN_WARMUP)
    spacing = warmup // WIDTH
    kept_sweeps = range(2 * warmup - (WIDTH - 1) * spacing, 2 * warmup + 1, spacing)
    ladder = _Ladder(estimation, modes, warmup, 2 * warmup, kept_sweeps, rng)
    run_chain(ladder, rng)
    top = ladder.groups[0]
    top.unconstrained[:] = ladder.kept["unconstrained"][:, 0]
    for name, array in top.regressions._asdict().items():
        array[:] = ladder.kept[name]
    return top


def _label(ladder: _Ladder, warmup: int, theta: Floats, parameters: list[str]) -> xr.Dataset:
    gains = ladder.own["gains"][warmup:]
    batches = np.array([_log_ratios(batch) for batch in np.array_split(gains, BATCHES)])
    return xr.Dataset(
        {
            "theta": (("level", "draw", "parameter"), theta),
            "link": ("level", ladder.own["correlation"]),
            "log_ratio": ("level", _log_ratios(gains)),
            "log_ratio_se": ("level", batches.std(axis=0, ddof=1) / np.sqrt(BATCHES)),
            "swap_rate": ("level", np.r_[_swap_rates(gains), np.nan]),  # with the next level
        },
        {"level": np.arange(RUNGS), "draw": np.arange(theta.shape[1]), "parameter": parameters},
        {"round_trips": int(ladder.own["returned"][warmup:].sum())},
    )
