"""Stages: the mode that a start leads to under the recovered equation, and its mass."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.chains import Arrays
from textdsge.forecast.monte_carlo import by_walker
from textdsge.forecast.predictive import read_predictions
from textdsge.inference.blocks.mode_mass import THIN, weigh_mode
from textdsge.inference.chain import Chain, Schedule
from textdsge.inference.convergence import summarise_parameters
from textdsge.inference.coordinates import to_parameters, to_unconstrained
from textdsge.inference.draws import join_chains, read_groups
from textdsge.inference.mode import read_modes, read_sample_modes
from textdsge.inference.walkers import Walkers
from textdsge.kernels.arrays import Floats
from textdsge.kernels.mcmc.posterior import Problem
from textdsge.model.panel import TREND_UNIT, fixed_regressions
from textdsge.stages.chains import load_estimation
from textdsge.stages.seeds import job_generator
from textdsge.storage import atomic_path
from textdsge.studies.text_dsge.robustness.starts import SEPARATE_RHAT

WARMUP = 4  # times `sweeps`
_COLUMNS = ["parameter", "mean", "sd", "log_mass", "mc_se"]


def weigh_start(
    *,
    model: Path,
    observables: Path,
    noncore: list[Path],
    modes: Path,
    recursion: list[Path],
    mass: Path,
    origin: str,
    start: str,
    equation: dict[str, Any],
    sweeps: int,
    seed: int,
    progress: Callable[[int, int], None],
) -> None:
    """`recursion` holds the predictions whose walkers are the start. Without, it is the prior."""
    estimation = load_estimation(model, observables, noncore, **equation)
    estimation, found = estimation.until(pd.Period(origin, "Q")), read_modes(modes)[origin]
    problem, rng = estimation.problem(found[0]), job_generator(seed, "mass", origin, start)
    walkers = estimation.start_walkers(
        problem, found, "hamiltonian", rng, {} if recursion else None
    )
    if recursion:
        walkers.gather_at(typical_position(read_predictions(recursion[0]).sel(origin=origin)))
    else:  # Walkers from the prior may be in several modes.
        densest = _tune(problem, walkers, sweeps, rng)["log_density"].mean(axis=1).argmax()
        walkers.gather_at(walkers.positions()[densest])
    table = _weighed(problem, walkers, estimation.model.estimated, sweeps, rng, progress)
    _write(table.assign(origin=origin, start=start), mass)


def weigh_chains(
    *,
    model: Path,
    observables: Path,
    noncore: list[Path],
    modes: Path,
    chains: list[Path],
    masses: Path,
    variant: str,
    equation: dict[str, Any],
    sweeps: int,
    seed: int,
    progress: Callable[[int, int], None],
) -> None:
    """The mode where each of a variant's chains stopped. No rows, unless the chains are apart."""
    posterior = join_chains([read_groups(path, ["posterior"]) for path in chains])["posterior"]
    if not summarise_parameters(posterior)["rhat"].max() > SEPARATE_RHAT:
        _write(pd.DataFrame(columns=[*_COLUMNS, "variant", "start"]), masses)
        return
    estimation = load_estimation(model, observables, noncore, **equation)
    found, names, tables = read_sample_modes(modes), estimation.model.estimated, []
    problem = estimation.problem(found[0])
    for chain in range(posterior.sizes["chain"]):
        rng = job_generator(seed, "mass", variant, str(chain))
        walkers = estimation.start_walkers(problem, found, "hamiltonian", rng, {})
        _gather_at_draw(problem, walkers, names, posterior.isel(chain=chain, draw=-1))
        table = _weighed(problem, walkers, names, sweeps, rng)
        tables.append(table.assign(variant=variant, start=chain + 1))
        progress(chain + 1, posterior.sizes["chain"])
    _write(pd.concat(tables), masses)


def _gather_at_draw(
    problem: Problem, walkers: Walkers, parameters: Sequence[str], draw: xr.Dataset
) -> None:
    theta = np.array([float(draw[name]) for name in parameters])
    walkers.unconstrained[:] = to_unconstrained(problem.priors, theta)
    trend = [draw["trend"] * TREND_UNIT] if "trend" in draw else []
    coefficients = np.column_stack([draw["intercept"], draw["own_lag"], *trend, draw["loading"]])
    walkers.regressions = fixed_regressions(coefficients, draw["noise_sd"].to_numpy() ** 2)


def _tune(problem: Problem, walkers: Walkers, sweeps: int, rng: np.random.Generator) -> Arrays:
    schedule = Schedule(WARMUP * sweeps, 2 * sweeps // THIN, THIN)
    return Chain(problem, walkers, schedule, rng, lambda *_: {}).run()


def _weighed(
    problem: Problem,
    walkers: Walkers,
    parameters: Sequence[str],
    sweeps: int,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """A row a parameter: its moments in the walkers' mode, and that mode's mass."""
    theta = to_parameters(problem.priors, _tune(problem, walkers, sweeps, rng)["unconstrained"])
    moments = theta.mean(axis=(0, 1)), theta.std(axis=(0, 1))
    mass = weigh_mode(problem, walkers, sweeps, rng, progress)
    return pd.DataFrame(dict(zip(_COLUMNS, [parameters, *moments, *mass], strict=True)))


def _write(table: pd.DataFrame, path: Path) -> None:
    with atomic_path(path) as temporary:
        table.to_csv(temporary, index=False, lineterminator="\n")


def typical_position(predictions: xr.Dataset) -> Floats:
    """Where the walker stopped whose means are nearest to all the walkers' medians."""
    means, sds = (by_walker(predictions[f"parameter_{k}"], "parameter") for k in ("mean", "sd"))
    gaps = np.abs(means - np.median(means, axis=0)) / np.median(sds, axis=0)
    return by_walker(predictions["position"], "coordinate")[np.nansum(gaps, axis=1).argmin()]
