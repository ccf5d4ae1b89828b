"""Principal components, and McCracken and Ng's (2016, 2021) factors of a panel with gaps."""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

OUTLIER_RANGES = 10
MAX_STEPS = 2000
TOLERANCE = 1e-6  # on the squared change in the fitted panel, relative to its sum of squares
# A component this much smaller than the first, in standard deviations, is rounding error.
NEGLIGIBLE = 1e-5


class Components(NamedTuple):
    """The centred panel is about `scores @ loadings.T`; scores have mean zero and variance one."""

    scores: np.ndarray  # (periods, components)
    loadings: np.ndarray  # (series, components)

    def first(self, count: int) -> "Components":
        return Components(self.scores[:, :count], self.loadings[:, :count])


def principal_components(values: np.ndarray) -> Components:
    """Every component that varies, the largest first, signed so its largest loading is positive."""
    left, sizes, right = np.linalg.svd(values - values.mean(axis=0), full_matrices=False)
    rounding = np.finfo(np.float32).eps * np.linalg.norm(values)
    kept = sizes > max(NEGLIGIBLE * sizes[0], rounding)
    signs = np.sign(right[np.arange(len(right)), np.abs(right).argmax(axis=1)])
    scale = np.sqrt(max(len(values) - 1, 1))
    return Components((left * signs * scale)[:, kept], (right.T * signs * sizes / scale)[:, kept])


def remove_outliers(panel: pd.DataFrame) -> pd.DataFrame:
    """Blank values more than ten interquartile ranges from their series' median.

    A series whose quartiles coincide is left alone, since every move in it would count.
    """
    spread = panel.quantile(0.75) - panel.quantile(0.25)
    return panel.mask((panel - panel.median()).abs() > OUTLIER_RANGES * spread.where(spread > 0))


def count_factors(components: Components, max_count: int) -> int:
    """The number, from one to `max_count`, that minimises Bai and Ng's (2002) IC_p2."""
    periods, series = len(components.scores), len(components.loadings)
    variances = (components.loadings**2).sum(axis=0)
    unexplained = np.append(np.cumsum(variances[::-1])[::-1][1:], 0.0)[:max_count]
    penalty = (periods + series) / (periods * series) * np.log(min(periods, series))
    with np.errstate(divide="ignore"):
        criterion = np.log(unexplained) + penalty * np.arange(1, len(unexplained) + 1)
    return int(criterion.argmin()) + 1


def em_factors(values: np.ndarray, max_count: int) -> Components:
    """Factors of `values` (periods, series), NaN for gaps; loadings are on standardised series.

    Gaps start at the series' means. Each step standardises the filled panel, chooses the number of
    factors, and refills the gaps from those factors. Every series must vary, and every period
    must have a value.
    """
    gaps = np.isnan(values)
    filled = np.where(gaps, np.nanmean(values, axis=0), values)
    previous = np.zeros_like(filled)
    for _ in range(MAX_STEPS):
        mean, sd = filled.mean(axis=0), filled.std(axis=0, ddof=1)
        components = principal_components((filled - mean) / sd)
        factors = components.first(count_factors(components, max_count))
        fitted = factors.scores @ factors.loadings.T
        if ((fitted - previous) ** 2).sum() < TOLERANCE * (fitted**2).sum():
            return factors
        filled, previous = np.where(gaps, mean + sd * fitted, values), fitted
    warnings.warn(
        f"The EM factors had not converged after {MAX_STEPS} steps; the last step's are used.",
        stacklevel=2,
    )
    return factors
