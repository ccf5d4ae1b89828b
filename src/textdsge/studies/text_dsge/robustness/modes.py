"""Tell the posterior's modes apart, from the pooled draws of several runs."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import gaussian_kde

PAPER_REGION = "The paper's region"
PAPER_PERSISTENCE = 0.98
# A valley parts two modes if it is this far below the lower peak, and both sides hold this much.
VALLEY_DEPTH, LEAST_SHARE = 0.75, 0.03
MAX_SPLITS = 2  # in succession, so there are at most four modes beside the paper's region
_GRID = 100


class Valley(NamedTuple):
    height: float  # as a share of the lower of the peaks on its two sides
    place: float


def find_valley(values: np.ndarray) -> Valley:
    """The deepest in a kernel estimate of the density. Its height is one if there is none."""
    if np.ptp(values) == 0:
        return Valley(1.0, float(values[0]))
    grid = np.linspace(values.min(), values.max(), _GRID)
    density = gaussian_kde(values)(grid)
    peaks = np.minimum(np.maximum.accumulate(density), np.maximum.accumulate(density[::-1])[::-1])
    low, high = np.quantile(values, [LEAST_SHARE, 1 - LEAST_SHARE])
    heights = np.where((low < grid) & (grid < high), density / peaks, 1.0)
    return Valley(float(heights.min()), float(grid[heights.argmin()]))


def in_paper_region(draws: pd.DataFrame) -> pd.Series:
    return (draws[["rho_phi", "rho_g"]] > PAPER_PERSISTENCE).all(axis=1)


def name_modes(draws: pd.DataFrame, labels: Mapping[str, str]) -> pd.Series:
    """Each draw's mode, in words. `draws` has a column a parameter and a unique index."""
    in_paper = in_paper_region(draws)
    names = pd.Series(PAPER_REGION, draws.index)
    for conditions, rows in _split(draws[~in_paper], labels, MAX_SPLITS):
        names[rows] = (", ".join(conditions) or "all other draws").capitalize()
    return names


def _split(
    draws: pd.DataFrame, labels: Mapping[str, str], splits: int
) -> list[tuple[list[str], pd.Index]]:
    if not splits or len(draws) * LEAST_SHARE < 1:
        return [([], draws.index)]
    valleys = {str(name): find_valley(values.to_numpy()) for name, values in draws.items()}
    name = min(valleys, key=valleys.__getitem__)
    height, place = valleys[name]
    if height > VALLEY_DEPTH:
        return [([], draws.index)]
    sides = {"below": draws[draws[name] < place], "above": draws[draws[name] >= place]}
    return [
        ([f"{labels[name].lower()} {side} {place:.3g}", *conditions], rows)
        for side, part in sides.items()
        for conditions, rows in _split(part, labels, splits - 1)
    ]
