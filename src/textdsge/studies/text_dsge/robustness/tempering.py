"""One run of parallel tempering on the baseline's series."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from textdsge.inference.blocks.tempering import temper
from textdsge.inference.chain import Schedule
from textdsge.inference.draws import write_draws
from textdsge.inference.mode import read_sample_modes
from textdsge.stages.chains import load_estimation
from textdsge.stages.seeds import job_generator


def temper_baseline(
    *,
    model: Path,
    observables: Path,
    noncore: Path,
    modes: Path,
    run: Path,
    number: str,
    equation: dict[str, Any],
    schedule: dict[str, int],
    seed: int,
    progress: Callable[[int, int], None],
    checkpoint: Path,
) -> None:
    """Stage: draws at every strength of the link between the series and the shocks."""
    estimation = load_estimation(model, observables, [noncore], **equation)
    found, rng = read_sample_modes(modes), job_generator(seed, "tempering", number)
    levels = temper(estimation, found, Schedule(**schedule), rng, progress, checkpoint)
    write_draws({"tempering": levels}, run)
