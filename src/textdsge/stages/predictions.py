"""Gather the replicates and origins of each specification."""

from pathlib import Path

import numpy as np
import xarray as xr

from textdsge.forecast.predictive import join_replicates, read_predictions, write_predictions


def gather_predictions(*, runs: list[Path], predictions: Path, replicates: int) -> None:
    """Stage: `runs` holds each replicate's files in turn, in the order of their origins."""
    each = len(runs) // replicates
    parts = [read_predictions(path) for path in runs]
    fewest = min(part.sizes["draw"] for part in parts)
    parts = [_with_draws(part, fewest) for part in parts]
    by_replicate = [parts[start : start + each] for start in range(0, len(parts), each)]
    write_predictions(join_replicates(by_replicate), predictions)


def _with_draws(part: xr.Dataset, count: int) -> xr.Dataset:
    """Runs of different lengths store different numbers of draws."""
    kept = np.linspace(0, part.sizes["draw"] - 1, count).round().astype(int)
    return part.isel(draw=kept).assign_coords(draw=np.arange(count))
