"""Notice data whose units are not the model's. Only the model itself says what its units are."""

import warnings
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg

from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.model.solution import Solution
from textdsge.model.trials import Trials

# Percent is 100 times decimals. These leave room for a model that is merely far from the data.
FAR_FROM_FILE = 20
FAR_FROM_PRIORS = 10
MIN_PERIODS = 8


class _Moments(NamedTuple):
    mean: Floats
    sd: Floats


def check_units(origin: str, trials: Trials, data: pd.DataFrame) -> bool:
    """Refuse percent that no prior can explain as decimals, and warn where it is less certain.

    Returns whether nothing is amiss.
    """
    if not (at_file := trials.at({})) or (own := _moments(at_file.solution)) is None:
        return True
    data = data.loc[:, (enough := (data.count() >= MIN_PERIODS).to_numpy())]
    steady, spread = own.mean[enough], own.sd[enough]
    mean, sd = data.mean().to_numpy(), data.std().to_numpy()
    priors = cache(lambda: _prior_moments(trials, enough))

    is_clear = np.abs(mean) > 2 * np.maximum(spread, sd / np.sqrt(data.count().to_numpy()))
    has_level = (mean * steady > 0) & (np.abs(steady) > 1e-6 * np.abs(mean))
    high = is_clear & has_level & (np.abs(mean) > FAR_FROM_FILE * np.abs(steady))
    wide = (spread > 0) & (sd > FAR_FROM_FILE * spread)
    low = FAR_FROM_FILE * np.hypot(mean, sd) < np.abs(steady)
    if (high | wide | low).any() and (drawn := priors()):
        high &= np.abs(mean) > FAR_FROM_PRIORS * np.abs(drawn.mean).max(axis=0)
        wide &= sd > FAR_FROM_PRIORS * np.quantile(drawn.sd, 0.9, axis=0)
        low &= FAR_FROM_PRIORS * np.hypot(mean, sd) < np.abs(drawn.mean).min(axis=0)

    def finding(columns: np.ndarray, cause: str, what: str, ours: Floats, theirs: Floats) -> str:
        i = int(np.argmax(columns))
        return (
            f"The data, column{'s' * int(columns.sum() > 1)} {', '.join(data.columns[columns])}: "
            f"the values look like {cause}. The {what} of {data.columns[i]} is {ours[i]:.3g} in "
            f"the data and {theirs[i]:.3g} in {origin}."
        )

    percent = "percent (or levels), but the model wants decimals"
    divide = "Give them in the model's units: divide percent by 100, or annual percent by 400."
    if high.any():
        message = f"{finding(high, percent, 'mean', mean, steady)} {divide}"
        if priors():
            raise InputError(message)
    elif wide.any():
        message = f"{finding(wide, percent, 'standard deviation', sd, spread)} {divide}"
    elif low.any():
        cause = "decimals (or deviations from a mean), but the model wants percent"
        message = f"{finding(low, cause, 'mean', mean, steady)} Give them in the model's units."
    else:
        return True
    warnings.warn(message, stacklevel=2)
    return False


def _moments(solution: Solution) -> _Moments | None:
    """Of the observables; None unless they are stationary."""
    if solution.trend.any():
        return None
    shocks = solution.shock_covariance
    variance = solution.direct @ shocks @ solution.direct.T + solution.error_covariance
    if solution.states:
        if solution.largest_root > 1 - 1e-8:
            return None
        innovations = solution.impact @ shocks @ solution.impact.T
        states = linalg.solve_discrete_lyapunov(solution.transition, innovations, "bilinear")
        variance = variance + solution.measurement @ states @ solution.measurement.T
    return _Moments(solution.mean, np.sqrt(np.abs(np.diag(variance))))


def _prior_moments(trials: Trials, columns: np.ndarray) -> _Moments | None:
    """A row for each draw from the priors; None if they set no limit on the parameters."""
    solved = np.array([own for draw in trials.prior_draws if (own := _moments(draw.solution))])
    return _Moments(*solved.swapaxes(0, 1)[:, :, columns]) if len(solved) else None
