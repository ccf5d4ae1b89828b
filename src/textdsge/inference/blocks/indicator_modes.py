"""Which searches of a data-rich posterior found the same mode, and what each mode weighs."""

from collections.abc import Callable

import numpy as np
from scipy.special import softmax

from textdsge.inference.blocks.indicator_search import SAME_MASS, End, search
from textdsge.inference.blocks.indicator_walkers import RichWalkers
from textdsge.inference.blocks.indicators import RichEstimation
from textdsge.inference.chain import Chain, Schedule
from textdsge.inference.mode import Mode
from textdsge.kernels.arrays import Floats

SAME_PATHS = 0.9  # in one mode, each state's mean paths correlate at least this much
MOST_WEIGHED, PILOT_THIN = 6, 4
NOTABLE_WEIGHT = 0.05


def _is_same_mode(one: End, other: End) -> bool:
    count = one.departures.shape[1]
    correlations = np.corrcoef(one.paths[:, :count].T, other.paths[:, :count].T).diagonal(count)
    return bool(abs(one.log_mass - other.log_mass) < SAME_MASS and correlations.min() > SAME_PATHS)


def mode_leaders(ends: list[End]) -> list[int]:
    """For each of `ends`, which come best first, the place of the best end in its mode."""
    leaders: list[int] = []
    for place, end in enumerate(ends):
        found = (leader for leader in leaders if _is_same_mode(ends[leader], end))
        leaders.append(next(found, place))
    return leaders


def mode_weights(ends: list[End]) -> Floats:
    """The approximate probability of each end's mode, among those found."""
    leaders, modes = np.unique(mode_leaders(ends), return_inverse=True)
    return np.asarray(softmax([ends[leader].log_mass for leader in leaders])[modes], dtype=float)


def starting_end(ends: list[End], chain: int) -> End:
    """Chains, numbered from zero, take turns at the ends in the best mode. So R-hat compares
    searches that reached it independently."""
    best = [end for end, leader in zip(ends, mode_leaders(ends), strict=True) if not leader]
    return best[chain % len(best)]


def search_and_weigh(
    estimation: RichEstimation,
    regular: Mode,
    starts: int,
    sweeps: int,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
) -> list[End]:
    """The end of every search, with those in the heaviest mode first."""
    ends = search(estimation, regular, starts, sweeps, rng, progress)
    return weigh_modes(estimation, regular, ends, sweeps // 4, rng)


def weigh_modes(
    estimation: RichEstimation,
    regular: Mode,
    ends: list[End],
    sweeps: int,
    rng: np.random.Generator,
) -> list[End]:
    """A search is too noisy to rank close rivals, so each gets a short run of the full sampler."""
    leaders, weighed = mode_leaders(ends), list(ends)
    rivals = [i for i in sorted(set(leaders)) if ends[i].log_mass > ends[0].log_mass - SAME_MASS]
    if len(rivals) == 1:
        return ends
    for leader in rivals[:MOST_WEIGHED]:
        settled = _settle(estimation, regular, ends[leader], sweeps, rng)
        for place in np.flatnonzero(np.equal(leaders, leader)):
            own = ends[place]._replace(log_mass=settled.log_mass)
            has_moved = place == leader or not _is_same_mode(settled, own)
            weighed[place] = settled._replace(is_gradual=own.is_gradual) if has_moved else own
    return sorted(weighed, key=lambda end: -end.log_mass)


def _settle(
    estimation: RichEstimation, regular: Mode, end: End, sweeps: int, rng: np.random.Generator
) -> End:
    """The best of four walkers may have climbed to another mode, so it stands for them all."""
    walkers = RichWalkers.around(estimation, regular, end, rng)
    schedule = Schedule(max(sweeps // 3, 50), max(sweeps // PILOT_THIN, 10), PILOT_THIN)
    core = estimation.regular.core
    kept = Chain(core, walkers, schedule, rng, lambda *_: {"paths": walkers.paths}).run()
    lanes = [
        End(
            log_mass,
            end.is_gradual,
            walkers.unconstrained[lane, : len(end.location)],
            walkers.block.departures[lane],
            walkers.block.variance[lane],
            walkers.block.autocorrelation[lane],
            kept["paths"][lane, ..., : end.paths.shape[1]].mean(axis=0),
        )
        for lane, log_mass in enumerate(kept["log_density"].mean(axis=1))
    ]
    best = max(lanes, key=lambda lane: lane.log_mass)
    masses = [lane.log_mass for lane in lanes if _is_same_mode(best, lane)]
    return best._replace(log_mass=float(np.mean(masses)))
