"""The data-rich model's modes and chains (Section III and Appendix B)."""

from collections.abc import Callable
from pathlib import Path

from textdsge.inference.chain import Schedule
from textdsge.inference.draws import read_groups, write_draws
from textdsge.inference.indicator_search import as_dataset, best_end, search
from textdsge.inference.indicator_walkers import sample_rich
from textdsge.inference.indicators import RichEstimation
from textdsge.inference.mode import Mode, read_modes
from textdsge.model.load import load_model
from textdsge.sources.series import read_series
from textdsge.studies.common.seeds import job_generator
from textdsge.studies.data_rich.series import PRIMARY, STATES, measures


def load_estimation(model: Path, panel: Path, errors: str) -> RichEstimation:
    series = read_series(panel)
    indicators = series.drop(columns=PRIMARY)
    measured = {name: what for name, what in measures().items() if name in indicators}
    return RichEstimation.checked(
        load_model(model), series, indicators, STATES, measured, errors == "ar1", (str(panel),) * 2
    )


def _best_mode(modes: Path) -> Mode:
    (found,) = read_modes(modes).values()
    return found[0]


def search_modes(
    *,
    model: Path,
    panel: Path,
    modes: Path,
    ends: Path,
    errors: str,
    starts: int,
    seed: int,
    progress: Callable[[int, int], None],
) -> None:
    """Stage: where each search ends. `modes` are the regular model's."""
    estimation = load_estimation(model, panel, errors)
    rng = job_generator(seed, "data_rich", "search")
    found = search(estimation, _best_mode(modes), starts, rng, progress)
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
    groups = sample_rich(
        load_estimation(model, panel, errors),
        _best_mode(modes),
        best_end(read_groups(ends, ["ends"])["ends"]),
        Schedule(**schedule),
        job_generator(seed, "data_rich", "chain", number),
        progress,
        checkpoint,
    )
    write_draws(groups, chain)
