"""Marginal posterior densities."""

import numpy as np
import pandas as pd
from scipy import stats

from textdsge.kernels.arrays import Floats
from textdsge.model.priors import Prior

GRID_POINTS = 80
PRIOR, POSTERIOR = "Prior", "Posterior"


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


def prior_and_posterior(draws: Floats, prior: Prior) -> pd.DataFrame:
    """Both curves, told apart by `spec`. A prior far wider than the posterior is shown in part."""
    own = density(draws, prior.bounds).assign(spec=POSTERIOR)
    if not prior.is_stated:
        return own
    low, high = own["value"].iloc[[0, -1]]
    ends = np.clip(prior.quantiles([0.01, 0.99]), low - 4 * (high - low), high + 4 * (high - low))
    grid = np.linspace(min(ends[0], low), max(ends[1], high), GRID_POINTS + 2)[1:-1]
    heights = np.exp(prior.logpdf(grid)) / prior.mass
    return pd.concat([own, pd.DataFrame({"value": grid, "density": heights, "spec": PRIOR})])
