"""Marginal posterior densities."""

import numpy as np
import pandas as pd
from scipy import stats

from textdsge.kernels.arrays import Floats

GRID_POINTS = 80


def density(draws: Floats, bounds: tuple[float, float]) -> pd.DataFrame:
    """A kernel estimate, reflected at the bounds so that no mass leaks past them."""
    if np.ptp(draws) == 0:
        return pd.DataFrame({"value": draws[:1], "density": np.nan, "mean": draws[0]})
    kernel = stats.gaussian_kde(draws)
    margin = 1.5 * np.sqrt(kernel.covariance.item())
    ends = np.quantile(draws, [0.001, 0.999]) + np.array([-margin, margin])
    grid = np.linspace(max(ends[0], bounds[0]), min(ends[1], bounds[1]), GRID_POINTS)
    near = [bound for bound in bounds if np.abs(ends - bound).min() < 3 * margin]
    height = sum((kernel(2 * bound - grid) for bound in near), kernel(grid))
    return pd.DataFrame({"value": grid, "density": height, "mean": draws.mean()})
