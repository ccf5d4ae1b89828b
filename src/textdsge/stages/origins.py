"""Estimates and predictive distributions at each forecast origin (Supplement C.1)."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from textdsge.forecast.predictive import write_predictions
from textdsge.forecast.recursive import follow_modes, forecast_recursively
from textdsge.inference.chain import Schedule
from textdsge.inference.mode import read_modes, write_modes
from textdsge.stages.chains import load_estimation
from textdsge.stages.seeds import job_generator


def find_origin_modes(
    *,
    model: Path,
    observables: Path,
    modes: Path,
    origins: list[str],
    starts: int,
    seed: int,
    progress: Callable[[int, int], None],
    by_vintage: bool = False,
) -> None:
    """Stage: the core-only modes given the data up to each origin."""
    estimation = load_estimation(model, observables, by_vintage=by_vintage)
    rng = job_generator(seed, "origin modes")
    write_modes(follow_modes(estimation, _quarters(origins), starts, rng, progress), modes)


def forecast_origins(
    *,
    model: Path,
    observables: Path,
    noncore: list[Path],
    modes: Path,
    predictions: Path,
    spec: str,
    number: str,
    origins: list[str],
    sampler: str,
    equation: dict[str, Any],
    schedules: list[dict[str, int]],
    seed: int,
    progress: Callable[[int, int], None],
    checkpoint: Path,
    tempering: int = 0,
    fresh: bool = False,
    by_vintage: bool = False,
) -> None:
    """Stage: one replicate over successive origins, warm-started unless they are `fresh`."""
    # A span keeps its random numbers as it gains origins, so that earlier forecasts stay the same.
    start = "real time" if by_vintage else "warm" if len(schedules) > 1 else "cold"
    forecasts = forecast_recursively(
        load_estimation(model, observables, noncore, by_vintage=by_vintage, **equation),
        _quarters(origins),
        read_modes(modes),
        sampler,
        [Schedule(**schedule) for schedule in schedules],
        job_generator(seed, start, spec, number, origins[0]),
        progress,
        checkpoint,
        tempering,
        fresh,
    )
    write_predictions(forecasts, predictions)


def _quarters(names: list[str]) -> list[pd.Period]:
    return [pd.Period(name, freq="Q") for name in names]
