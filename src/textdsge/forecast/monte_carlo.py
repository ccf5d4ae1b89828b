"""How much a statistic of pooled Markov chains owes to the random numbers."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import xarray as xr

from textdsge.kernels.arrays import Floats


class Simulated(NamedTuple):
    value: Floats
    replicates_se: Floats
    jackknife_se: Floats

    @property
    def se(self) -> Floats:
        """A few replicates may agree by luck, and the jackknife misses what walkers share."""
        return np.maximum(self.replicates_se, self.jackknife_se)


def with_errors(
    statistic: Callable[[np.ndarray], Floats], replicates: int, walkers: int
) -> Simulated:
    """`statistic(rows)` pools the walkers that `rows` names, in the order of `by_walker`."""
    rows = np.arange(replicates * walkers)
    value = statistic(rows)
    if len(rows) == 1:  # a closed form
        return Simulated(value, 0 * value, 0 * value)
    separate = np.array([statistic(part) for part in rows.reshape(replicates, walkers)])
    left_out = np.array([statistic(np.delete(rows, row)) for row in rows])
    return Simulated(
        value,
        separate.std(axis=0, ddof=1) / np.sqrt(replicates),
        left_out.std(axis=0) * np.sqrt(len(rows) - 1),
    )


def by_walker(values: xr.DataArray, *dimensions: str) -> Floats:
    """One row for each walker of each replicate."""
    ordered = values.transpose("replicate", "walker", *dimensions).to_numpy().astype(float)
    return ordered.reshape(-1, *ordered.shape[2:])
