"""Re-estimate at each forecast origin, with data up to that origin only."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.checkpoints import Checkpoint
from textdsge.forecast.predictive import current_prediction, label_predictions, summarise_mixtures
from textdsge.inference.chain import Chain, Schedule, under_prefix, with_prefix
from textdsge.inference.estimation import Estimation
from textdsge.inference.mode import Mode
from textdsge.inference.tempering import can_temper, tempered_walkers
from textdsge.inference.walkers import NEGLIGIBLE_MODE, Walkers

# Fresh starting points are tried at every so many origins; earlier modes are followed at all.
SEARCH_EVERY = 8
FOLLOWED_MODES = 2


def follow_modes(
    estimation: Estimation,
    origins: Sequence[pd.Period],
    starts: int,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
) -> dict[str, list[Mode]]:
    """The core-only modes at each origin."""
    modes: dict[str, list[Mode]] = {}
    found: list[Mode] = []
    for index, origin in enumerate(origins):
        fresh = starts if index == 0 else int(index % SEARCH_EVERY == 0)
        found = estimation.until(origin).find_modes(fresh, rng, found[:FOLLOWED_MODES])
        found = [m for m in found if m.log_posterior > found[0].log_posterior - NEGLIGIBLE_MODE]
        modes[str(origin)] = found
        if progress:
            progress(index + 1, len(origins))
    return modes


def forecast_recursively(
    estimation: Estimation,
    origins: Sequence[pd.Period],
    modes: Mapping[str, list[Mode]],
    sampler: str,
    schedules: Sequence[Schedule],
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
    checkpoint: Path | None = None,
    tempering: int = 0,
    fresh: bool = False,
) -> xr.Dataset:
    """Walkers start dispersed at the first origin, and at each later one from where they stopped.

    `schedules` has one entry an origin. Where it applies, `tempering` for so many sweeps picks the
    starting points among the modes. With `fresh`, every origin's walkers start anew at its
    core-only mode, so they cannot carry one sample's mode into the next.
    """
    model, fewest_draws = estimation.model, min(schedule.draws for schedule in schedules)
    lengths = [schedule.sweeps for schedule in schedules]
    problems = [estimation.until(origin).problem(modes[str(origin)][0]) for origin in origins]
    first, first_modes = estimation.until(origins[0]), modes[str(origins[0])]

    def started(index: int) -> Walkers:
        found, start = modes[str(origins[index])], dict[str, float]() if fresh else None
        return estimation.start_walkers(problems[index], found, sampler, rng, start)

    walkers = started(0)
    saved = Checkpoint(checkpoint, rng)
    resumed = saved.load()
    if tempering and not resumed and sampler == "hamiltonian" and can_temper(first):
        walkers = tempered_walkers(first, first_modes, tempering, rng)
    mixtures = under_prefix("mixture", resumed)

    for index in range(int(resumed.get("origin", 0)), len(origins)):
        tuned = index > 0 and not fresh
        chain = Chain(problems[index], walkers, schedules[index], rng, current_prediction, tuned)
        if resumed:
            chain.restore(resumed)
            resumed = {}
        loop = with_prefix("mixture", mixtures) | {"origin": np.array(index)}
        for sweeps in chain.stretches():
            saved.save_if_due(lambda: chain.state() | loop)  # noqa: B023 (called at once)
            if progress:
                progress(sum(lengths[:index]) + sweeps, sum(lengths))
        ends = {"position": walkers.positions()} if estimation.states else {}
        for name, value in (summarise_mixtures(chain.kept, fewest_draws) | ends).items():
            mixtures.setdefault(name, np.zeros((len(origins), *value.shape), value.dtype))
            mixtures[name][index] = value
        if not fresh:
            walkers.learn(chain.kept["free"], chain.kept["log_density"], rescue=True)
        elif index + 1 < len(origins):
            walkers = started(index + 1)
    return label_predictions(mixtures, origins, model.observables, model.estimated)
