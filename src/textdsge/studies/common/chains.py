"""The mode and the chains of a model on its full sample."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

from textdsge.inference.chain import Schedule
from textdsge.inference.draws import write_draws
from textdsge.inference.estimation import Estimation
from textdsge.inference.mode import read_modes, write_modes
from textdsge.model.load import load_model
from textdsge.sources.series import read_series
from textdsge.studies.common.seeds import job_generator


def load_estimation(
    model: Path,
    observables: Path,
    noncore: list[Path],
    loadings: str = "own_units",
    states: Sequence[str] = (),
    trend: bool = False,
) -> Estimation:
    """`noncore` holds one file, or none."""
    return Estimation.checked(
        load_model(model),
        read_series(observables),
        read_series(noncore[0]) if noncore else None,
        own_units=loadings == "own_units",
        names=(str(observables), "".join(map(str, noncore))),
        states=states,
        trend=trend,
    )


def find_core_modes(*, model: Path, observables: Path, modes: Path, starts: int, seed: int) -> None:
    """Stage: the local maxima of the posterior given the observables alone."""
    estimation = load_estimation(model, observables, [])
    found = estimation.find_modes(starts, job_generator(seed, "mode"))
    if found[0].repaired:
        warnings.warn(
            f"The Hessian at the best mode was repaired in {found[0].repaired} directions; the "
            "mode may lie on a bound. It only shapes the samplers' first proposal.",
            stacklevel=2,
        )
    write_modes({str(estimation.data.index[-1]): found}, modes)


def sample_chain(
    *,
    model: Path,
    observables: Path,
    noncore: list[Path],
    modes: Path,
    chain: Path,
    spec: str,
    number: str,
    sampler: str,
    loadings: str,
    schedule: dict[str, int],
    seed: int,
    progress: Callable[[int, int], None],
    checkpoint: Path,
    states: Sequence[str] = (),
    trend: bool = False,
) -> None:
    """Stage: four walkers from draws of the prior, through warm-up and sampling."""
    estimation = load_estimation(model, observables, noncore, loadings, states, trend)
    rng = job_generator(seed, "chain", spec, number)
    (found,) = read_modes(modes).values()
    groups = estimation.sample(found, sampler, Schedule(**schedule), rng, progress, checkpoint)
    write_draws(groups, chain)
