"""Stage: the mode that one start leads to under the recovered equation, and its mass."""

from collections.abc import Callable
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
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.mode import read_modes
from textdsge.kernels.arrays import Floats
from textdsge.stages.chains import load_estimation
from textdsge.stages.seeds import job_generator
from textdsge.storage import atomic_path

WARMUP = 4  # times `sweeps`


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

    def tune() -> Arrays:
        schedule = Schedule(WARMUP * sweeps, 2 * sweeps // THIN, THIN)
        return Chain(problem, walkers, schedule, rng, lambda *_: {}).run()

    if recursion:
        walkers.gather_at(typical_position(read_predictions(recursion[0]).sel(origin=origin)))
    else:  # Walkers from the prior may be in several modes.
        densest = tune()["log_density"].mean(axis=1).argmax()
        walkers.gather_at(walkers.positions()[densest])
    theta = to_parameters(problem.priors, tune()["unconstrained"])
    moments = {"mean": theta.mean(axis=(0, 1)), "sd": theta.std(axis=(0, 1))}
    table = pd.DataFrame({"parameter": estimation.model.estimated, **moments})
    weighed = weigh_mode(problem, walkers, sweeps, rng, progress)._asdict()
    with atomic_path(mass) as temporary:
        table = table.assign(origin=origin, start=start, **weighed)
        table.to_csv(temporary, index=False, lineterminator="\n")


def typical_position(predictions: xr.Dataset) -> Floats:
    """Where the walker stopped whose means are nearest to all the walkers' medians."""
    means, sds = (by_walker(predictions[f"parameter_{k}"], "parameter") for k in ("mean", "sd"))
    gaps = np.abs(means - np.median(means, axis=0)) / np.median(sds, axis=0)
    return by_walker(predictions["position"], "coordinate")[np.nansum(gaps, axis=1).argmin()]
