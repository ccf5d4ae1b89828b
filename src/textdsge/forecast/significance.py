"""Whether one forecast's losses are lower than another's by more than chance."""

import math

import numpy as np
from statsmodels.tsa.stattools import diebold_mariano_test

from textdsge.kernels.arrays import Floats

FEWEST_ORIGINS = 10


def diebold_mariano(gains: Floats, horizon: int) -> tuple[float, float]:
    """The statistic and two-sided p-value of a zero mean in `gains`, one for each origin.

    The variance is Newey and West's, with the correction of Harvey, Leybourne and Newbold.
    Both are NaN with fewer than FEWEST_ORIGINS, or than two for each quarter of the horizon.
    """
    gains = gains[~np.isnan(gains)]
    if len(gains) < max(FEWEST_ORIGINS, 2 * horizon) or np.ptp(gains) == 0:
        return math.nan, math.nan
    # Bartlett weights discount the overlap of horizon - 1 quarters, so the window is twice that.
    lags = max(2 * (horizon - 1), math.ceil(len(gains) ** (1 / 3)))
    zeros = np.zeros_like(gains)
    test = diebold_mariano_test(
        zeros,
        gains,
        zeros,
        criterion=lambda _, loss: loss,
        lags=lags,
        harvey_adj=True,
        horizon=horizon,
    )
    return test.statistic, test.pvalue
