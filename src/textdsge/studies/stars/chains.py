"""The posterior of one variant on the full sample."""

from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.chains import Arrays, run_chain
from textdsge.inference.chain import Schedule
from textdsge.inference.components.chain import ComponentsChain
from textdsge.inference.components.model import PRESAMPLE
from textdsge.inference.components.runs import ComponentsRun
from textdsge.inference.draws import write_draws
from textdsge.inference.ensemble import Ensemble
from textdsge.kernels.arrays import Floats
from textdsge.sources.tables.series import read_series
from textdsge.stages.seeds import job_generator
from textdsge.studies.stars.data import model_data
from textdsge.studies.stars.model import stars_model
from textdsge.studies.stars.quantities import STARS, reported_parameters, reported_paths
from textdsge.studies.stars.settings import STAND_IN_NOTE, switches_of

QUANTILES = {"q05": 0.05, "q16": 0.16, "q84": 0.84, "q95": 0.95}
SPACING = 32  # quarters between those whose draws of the stars are stored


def sample_variant(
    *,
    series: Path,
    draws: Path,
    paths: Path,
    variant: str,
    schedule: dict[str, int],
    seed: int,
    progress: Callable[[int, int], None],
    longest: int = 1,
    checkpoint: Path | None = None,
) -> None:
    """Stage: draws of the parameters and of the stars in some quarters, and every path's bands."""
    model, data = stars_model(switches_of(variant)), model_data(read_series(series))
    lengths = Schedule(schedule["warmup"], schedule["draws"], schedule["thin"])
    streams = (job_generator(seed, "stars", variant, str(n)) for n in range(schedule["chains"]))
    chains = [ComponentsChain(model, data, rng) for rng in streams]
    first = chains[0].sample(0, 1)
    names, parameters = list(reported_paths(model, first)), reported_parameters(model, first)
    quarters = data.index[PRESAMPLE:].astype(str)
    stored = slice((len(quarters) - 1) % SPACING, None, SPACING)

    def keep(kept: Mapping[str, Floats]) -> Arrays:
        stacked = np.stack(list(reported_paths(model, kept).values()), axis=1)[..., PRESAMPLE:]
        own = stacked.astype(np.float32)
        stars = own[:, : len(STARS), stored].reshape(len(own), -1)
        theta = np.column_stack([*reported_parameters(model, kept).values(), stars])
        return {"theta": theta, "paths": own}

    runs = [ComponentsRun(chain, lengths, keep) for chain in chains]
    ensemble = Ensemble(runs, longest)
    run_chain(ensemble, None, progress, checkpoint)
    theta, every = (
        np.concatenate([run.kept[name] for run in ensemble.chains]) for name in ("theta", "paths")
    )
    posterior = xr.Dataset(
        {name: (("chain", "draw"), theta[..., i]) for i, name in enumerate(parameters)},
        {"chain": np.arange(len(every)), "draw": np.arange(every.shape[1])},
        {"thin": ensemble.chains[0].schedule.thin},
    )
    posterior["stars"] = ("chain", "draw", "series", "quarter"), every[:, :, : len(STARS), stored]
    posterior.coords.update({"series": list(STARS), "quarter": list(quarters[stored])})
    write_draws({"posterior": posterior}, draws)

    pooled = every.reshape(len(every) * every.shape[1], -1)
    bands = dict(zip(QUANTILES, np.quantile(pooled, list(QUANTILES.values()), axis=0), strict=True))
    index = pd.MultiIndex.from_product([names, quarters], names=["series", "quarter"])
    table = pd.DataFrame({"mean": pooled.mean(axis=0, dtype=float), **bands}, index)
    table.swaplevel().assign(note=STAND_IN_NOTE).to_csv(paths, lineterminator="\n")
