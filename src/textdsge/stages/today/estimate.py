"""Stages: what was known at the end of one quarter, and the posterior given that."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from textdsge.forecast.vintages import Vintages
from textdsge.inference.chain import Schedule
from textdsge.inference.draws import join_chains, write_draws
from textdsge.inference.estimation import AROUND_MODE
from textdsge.sources.tables.series import read_series, write_series
from textdsge.stages.chains import load_estimation, run_ensemble
from textdsge.stages.seeds import job_generator


def take_known(
    *,
    data: Path,
    series: list[Path],
    observables: Path,
    noncore: list[Path],
    origin: str,
    by_vintage: bool,
) -> None:
    """Without vintages, `origin` is the last quarter but one, and each series is one shorter."""
    last = pd.Period(origin)
    if by_vintage:
        known = Vintages.read(data).known_at(last)
    else:
        known = (table := read_series(data)).where(table.bfill().shift(-1).notna()).loc[:last]
    write_series(known, observables)
    for source, target in zip(series, noncore, strict=True):
        write_series(read_series(source).loc[:last], target)


def estimate_known(
    *,
    model: Path,
    observables: Path,
    noncore: list[Path],
    draws: Path,
    origin: str,
    equation: Mapping[str, Any],
    schedule: dict[str, int],
    chains: int,
    starts: int,
    longest: int,
    seed: int,
    cores: int,
    say: Callable[[str], None],
    progress: Callable[[int, int], None],
    checkpoint: Path,
) -> None:
    estimation = load_estimation(model, observables, noncore, **equation)
    plan = Schedule(**schedule)
    modes = estimation.find_modes(starts, job_generator(seed, "today", origin))
    streams = [job_generator(seed, "today", origin, str(n)) for n in range(chains)]
    runs = [estimation.chain(modes, "hamiltonian", plan, rng, AROUND_MODE) for rng in streams]
    results = run_ensemble(estimation, runs, longest, progress, checkpoint, cores, say)
    write_draws(join_chains(results), draws)
