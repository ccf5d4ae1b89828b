"""Notice data with a mean or a trend that the model cannot produce.

Both are judged against the data's own spread, so that the shocks' sizes do not matter, and then
against samples simulated from the model.
"""

import warnings

import numpy as np
import pandas as pd

from textdsge.kernels.arrays import Floats
from textdsge.model.solution import Solution, lower_factor
from textdsge.model.trials import Trials
from textdsge.model.unit_roots import level_directions

MIN_PERIODS = 20
FAR = 2.0  # standard deviations of the data
TRENDING = 0.9  # the share of the variance that a line explains
RARE = 0.01  # of simulated samples
PATHS, BURN_IN = 20, 200


def check_means_and_trends(
    origin: str, trials: Trials, data: pd.DataFrame, time: Floats, has_means: bool
) -> None:
    """`time` is what a trend multiplies. Without `has_means`, the data's are taken out."""
    if not trials.nearby:
        return
    first, values = trials.nearby[0].solution, data.to_numpy()
    own = _statistics(values - first.mean - time[:, None] * first.trend)
    is_level_free = np.linalg.norm(level_directions(first), axis=1) > 1e-6
    enough = (data.count() >= MIN_PERIODS).to_numpy() & (data.std() > 0).to_numpy()
    far, trending = (
        enough & (own[0] > FAR) & ~is_level_free & has_means,
        enough & (own[1] > TRENDING),
    )
    if not (far | trending).any():
        return
    solutions = [trial.solution for trial in (*trials.nearby, *trials.prior_draws)]
    means, trends = np.transpose([(own.mean, own.trend) for own in solutions], (1, 0, 2))
    has_free_trend, rng = np.ptp(trends, axis=0) > 0, np.random.default_rng(0)
    centre = np.nanmean(np.where(enough, values - time[:, None] * first.trend, 0), axis=0)
    # An estimated mean may lie as far beyond its draws as they are apart, or anywhere if no prior.
    reach = np.ptp(means, axis=0) * (1 if trials.prior_draws else 1e12)
    gap = np.abs(centre - np.clip(centre, means.min(axis=0) - reach, means.max(axis=0) + reach))
    own[0] *= gap / np.maximum(np.abs(centre - first.mean), 1e-300)
    simulated = np.concatenate([_simulate(s, len(data), rng) for s in solutions], axis=1)
    simulated = np.where(np.isnan(values)[:, None], np.nan, simulated)
    is_rare = (_statistics(simulated) >= own[:, None]).mean(axis=1) < RARE
    for i, name in enumerate(data):
        if trending[i] and is_rare[1, i] and not has_free_trend[i]:
            nature = "has no drift" if is_level_free[i] else "is stationary"
            nature = "has another" if first.trend[i] else nature
            message = (
                f"{name} has a trend, and the model {nature}: a straight line explains "
                f"{own[1, i]:.0%} of its variance. Observe its growth rate, take the trend out, or "
                "give it one in observation_trends."
            )
        elif far[i] and own[0, i] > FAR and is_rare[0, i] and not has_free_trend[i]:
            message = (
                f"the mean of {name} is {centre[i]:.3g}, far outside what the model and its priors "
                f"allow, which is about {first.mean[i]:.3g}. Take the mean out of the data, use "
                "the option prefilter=1, or add a constant to its equation."
            )
        else:
            continue
        warnings.warn(f"{origin}: in the data {message}", stacklevel=2)


def _statistics(deviations: Floats) -> Floats:
    """Over the first axis: the mean's size in standard deviations, and a line's share."""
    values = np.ma.masked_invalid(deviations)
    time = 0 * values + np.arange(len(values)).reshape(-1, *[1] * (values.ndim - 1))
    around, time = values - values.mean(axis=0), time - time.mean(axis=0)
    variance = (around**2).mean(axis=0)
    share = (around * time).mean(axis=0) ** 2 / (variance * (time**2).mean(axis=0))
    return np.ma.stack([abs(values.mean(axis=0)) / np.ma.sqrt(variance), share]).filled(0)


def _simulate(solution: Solution, periods: int, rng: np.random.Generator) -> Floats:
    """(periods, PATHS, observables), less their means and trends."""
    sizes, errors = map(lower_factor, (solution.shock_covariance, solution.error_covariance))
    state, rows = np.zeros((PATHS, len(solution.states))), []
    for shocks in rng.standard_normal((BURN_IN + periods, PATHS, len(sizes))) @ sizes.T:
        rows.append(state @ solution.measurement.T + shocks @ solution.direct.T)
        state = state @ solution.transition.T + shocks @ solution.impact.T
    return rows[BURN_IN:] + rng.standard_normal((periods, PATHS, len(errors))) @ errors.T
