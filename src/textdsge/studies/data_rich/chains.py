"""The data-rich model's modes and chains (Section III and Appendix B)."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from textdsge.inference.blocks.indicator_modes import search_and_weigh, starting_end
from textdsge.inference.blocks.indicator_search import as_dataset, from_dataset
from textdsge.inference.blocks.indicator_walkers import RichWalkers, sample_rich
from textdsge.inference.blocks.indicators import RichEstimation
from textdsge.inference.chain import Schedule
from textdsge.inference.draws import read_groups, write_draws
from textdsge.inference.mode import read_sample_modes
from textdsge.model.load import load_model
from textdsge.sources.tables.series import read_series
from textdsge.stages.seeds import job_generator
from textdsge.studies.data_rich.names import RICH
from textdsge.studies.data_rich.series import PRIMARY, STATES, measures


def load_estimation(model: Path, panel: Path, errors: str) -> RichEstimation:
    series = read_series(panel)
    indicators = series.drop(columns=PRIMARY)
    measured = {name: what for name, what in measures().items() if name in indicators}
    return RichEstimation.checked(
        load_model(model), series, indicators, STATES, measured, errors == "ar1", (str(panel),) * 2
    )


def search_modes(
    *,
    model: Path,
    panel: Path,
    modes: Path,
    ends: Path,
    errors: str,
    starts: int,
    sweeps: int,
    seed: int,
    progress: Callable[[int, int], None],
) -> None:
    """Stage: where each search ends. `modes` are the regular model's."""
    estimation = load_estimation(model, panel, errors)
    rng = job_generator(seed, "data_rich", "search")
    regular = read_sample_modes(modes)[0]
    found = search_and_weigh(estimation, regular, starts, sweeps, rng, progress)
    write_draws({"ends": as_dataset(found, estimation)}, ends)


def sample_chain(
    *,
    model: Path,
    panel: Path,
    modes: Path,
    ends: Path,
    chain: Path,
    number: str,
    errors: str,
    schedule: dict[str, int],
    seed: int,
    progress: Callable[[int, int], None],
    checkpoint: Path,
) -> None:
    """Stage: four walkers around the best mode, through warm-up and sampling."""
    estimation = load_estimation(model, panel, errors)
    rng = job_generator(seed, "data_rich", "chain", number)
    end = starting_end(from_dataset(read_groups(ends, ["ends"])["ends"]), int(number) - 1)
    walkers = RichWalkers.around(estimation, read_sample_modes(modes)[0], end, rng)
    groups = sample_rich(estimation, walkers, Schedule(**schedule), rng, progress, checkpoint)
    write_draws(groups, chain)


def sample_at_published(
    *,
    model: Path,
    panel: Path,
    published: Path,
    draws: Path,
    errors: str,
    schedule: dict[str, int],
    seed: int,
) -> None:
    """Stage: the loadings and errors, with the model's parameters held at the paper's means."""
    estimation = load_estimation(model, panel, errors)
    means = pd.read_csv(published).set_index(["spec", "parameter"])["mean"][RICH]
    rng = job_generator(seed, "data_rich", "published")
    walkers = RichWalkers.held(
        estimation, means[estimation.regular.model.estimated].to_numpy(), rng
    )
    write_draws(sample_rich(estimation, walkers, Schedule(**schedule), rng), draws)
