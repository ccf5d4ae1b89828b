"""The chains of a variant or a placebo."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from textdsge.inference.chain import Schedule
from textdsge.inference.draws import write_draws
from textdsge.inference.mode import read_modes
from textdsge.studies.common.chains import load_estimation
from textdsge.studies.common.seeds import job_generator


def sample_variant(
    *,
    model: Path,
    observables: Path,
    noncore: list[Path],
    modes: Path,
    published: list[Path],
    chain: Path,
    variant: str,
    number: str,
    sampler: str,
    loadings: str,
    states: list[str],
    trend: bool,
    schedule: dict[str, int],
    seed: int,
    progress: Callable[[int, int], None],
    checkpoint: Path,
) -> None:
    """Stage: four walkers, from the `published` means with text, or else from the prior."""
    estimation = load_estimation(model, observables, noncore, loadings, states, trend)
    start = None
    if published:
        start = pd.read_csv(published[0], index_col="parameter")["k40_both_mean"].to_dict()
    rng = job_generator(seed, "variant", variant, number)
    (found,) = read_modes(modes).values()
    groups = estimation.sample(
        found, sampler, Schedule(**schedule), rng, progress, checkpoint, start=start
    )
    write_draws(groups, chain)
