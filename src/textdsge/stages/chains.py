"""The mode and the chains of a model on its full sample."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from textdsge.chains import run_chain
from textdsge.forecast.vintages import Vintages
from textdsge.inference.chain import Chain, Schedule
from textdsge.inference.draws import Groups, write_draws
from textdsge.inference.ensemble import Ensemble
from textdsge.inference.estimation import Estimation, Start
from textdsge.inference.factors.block import Factors
from textdsge.inference.mode import read_sample_modes, write_modes
from textdsge.interface.running import Runner
from textdsge.model.load import load_model
from textdsge.sources.tables.series import read_series
from textdsge.stages.seeds import job_generator


def load_estimation(
    model: Path,
    observables: Path,
    noncore: Sequence[Path] = (),
    *,
    loadings: str = "own_units",
    states: Sequence[str] = (),
    trend: bool = False,
    factors: Factors = None,
    by_vintage: bool = False,
) -> Estimation:
    """`noncore` holds one file, or none. The keywords are its series' `equation` in a stage."""
    vintages = Vintages.read(observables).tables if by_vintage else None
    estimation = Estimation.checked(
        load_model(model),
        vintages[max(vintages)] if vintages else read_series(observables),
        read_series(noncore[0]) if noncore else None,
        own_units=loadings == "own_units",
        names=(str(observables), "".join(map(str, noncore))),
        states=states,
        trend=trend,
        factors=factors,
    )
    return replace(estimation, vintages=vintages)


def find_core_modes(*, model: Path, observables: Path, modes: Path, starts: int, seed: int) -> None:
    """Stage: the local maxima of the posterior given the observables alone."""
    estimation = load_estimation(model, observables)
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
    modes: Path,
    chain: Path,
    stream: list[str],
    sampler: str,
    schedule: dict[str, int],
    seed: int,
    progress: Callable[[int, int], None],
    checkpoint: Path,
    noncore: Sequence[Path] = (),
    equation: Mapping[str, Any] | None = None,
    start: Start = None,
) -> None:
    """Stage: four walkers, with the random numbers that `stream` names."""
    estimation = load_estimation(model, observables, noncore, **equation or {})
    found, rng = read_sample_modes(modes), job_generator(seed, *stream)
    groups = estimation.sample(
        found, sampler, Schedule(**schedule), rng, progress, checkpoint, start
    )
    write_draws(groups, chain)


def sample_until_converged(
    *,
    model: Path,
    observables: Path,
    modes: Path,
    chains: list[Path],
    spec: str,
    sampler: str,
    schedule: dict[str, int],
    longest: int,
    seed: int,
    cores: int,
    say: Callable[[str], None],
    progress: Callable[[int, int], None],
    checkpoint: Path,
    noncore: Sequence[Path] = (),
    equation: Mapping[str, Any] | None = None,
    starts: Sequence[Path] = (),
    start_spec: str = "",
    start: Start = None,
) -> None:
    """Stage: all the chains of a specification, side by side. `spec` names their random numbers.

    They start from draws of the prior, or else at the core-only mode, changed by `start` or by
    the means of `start_spec` in the one table in `starts`.
    """
    estimation = load_estimation(model, observables, noncore, **equation or {})
    if starts:
        means = pd.read_csv(starts[0], index_col=["spec", "parameter"])["mean"]
        start = means[start_spec].to_dict()
    found, plan = read_sample_modes(modes), Schedule(**schedule)
    streams = [job_generator(seed, "chain", spec, str(n + 1)) for n in range(len(chains))]
    runs = [estimation.chain(found, sampler, plan, rng, start) for rng in streams]
    results = run_ensemble(estimation, runs, longest, progress, checkpoint, cores, say)
    for groups, path in zip(results, chains, strict=True):
        write_draws(groups, path)


def run_ensemble(
    estimation: Estimation,
    runs: list[Chain],
    longest: int,
    progress: Callable[[int, int], None],
    checkpoint: Path,
    cores: int = 1,
    say: Callable[[str], None] = lambda text: None,
) -> list[Groups]:
    """The labelled draws of each chain, once they have converged or reached the cap."""
    ensemble = Ensemble(runs, longest, Runner(cores, progress=False).map, say)
    run_chain(ensemble, None, progress, checkpoint)
    return [estimation.label(chain.kept) for chain in ensemble.chains]
