"""What every study does with an array of draws before it shows them."""

import numpy as np

from textdsge.kernels.arrays import Floats, Indices


def summarise(draws: Floats) -> dict[str, Floats]:
    """The mean and the 90% interval over the first axis."""
    low, high = np.quantile(draws, [0.05, 0.95], axis=0)
    return {"mean": draws.mean(axis=0), "q05": low, "q95": high}


def spread_evenly(count: int, most: int) -> Indices:
    """At most `most` of `count` draws, from the first to the last."""
    return np.linspace(0, count - 1, min(most, count)).round().astype(np.int64)
