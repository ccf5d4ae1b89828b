"""Whether chains that start from the last origin's posterior agree with long cold runs."""

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.forecast.monte_carlo import Simulated, by_walker, with_errors
from textdsge.forecast.scores import log_scores, outcomes_of
from textdsge.kernels.program import Floats

AGREES, NOISY, DIFFERS = VERDICTS = ("agrees", "within Monte Carlo error", "differs")
PARAMETER, LOG_SCORE = "parameter", "log_score"

SMALL_PARAMETER_GAP = 0.25  # posterior sds
SMALL_SCORE_GAP = 0.1  # points at one origin: a tenth of the predictive density
# Wide, because there are a hundred comparisons and each error rests on a few walkers.
CHANCE_GAP = 4.0  # Monte Carlo errors
RULE = (
    f"A gap agrees if it is at most {SMALL_PARAMETER_GAP} posterior standard deviations (a "
    f"parameter's mean) or {SMALL_SCORE_GAP} points (an origin's log score). A larger gap differs "
    f"if it exceeds {CHANCE_GAP:g} Monte Carlo errors, and is otherwise within Monte Carlo error. "
    "An origin takes its worst verdict."
)


def compare_starts(warm: xr.Dataset, cold: xr.Dataset, data: pd.DataFrame) -> pd.DataFrame:
    """A row for each parameter's mean and each horizon's log score, at the cold run's origins."""
    warm = warm.sel(origin=cold["origin"])
    outcomes = outcomes_of(cold, data)
    parameters = _gaps(_means(warm), _means(cold), cold, "parameter")
    parameters["gap_in_sds"] = parameters["gap"] / _posterior_sds(cold).ravel()
    scores = _gaps(log_scores(warm, outcomes), log_scores(cold, outcomes), cold, "horizon")
    table = pd.concat(
        [parameters.assign(kind=PARAMETER), scores.dropna(subset="gap").assign(kind=LOG_SCORE)],
        ignore_index=True,
    )
    small = (table["gap_in_sds"].abs() <= SMALL_PARAMETER_GAP).where(
        table["kind"] == PARAMETER, table["gap"].abs() <= SMALL_SCORE_GAP
    )
    chance = table["gap_in_errors"].abs() <= CHANCE_GAP
    table["verdict"] = np.select([small, chance], [AGREES, NOISY], DIFFERS)
    return table[["origin", "kind", *table.columns.drop(["origin", "kind"])]]


def worst_verdict(verdicts: pd.Series) -> str:
    return max(verdicts, key=VERDICTS.index)


def _means(predictions: xr.Dataset) -> Simulated:
    means = by_walker(predictions["parameter_mean"], "origin", "parameter")
    sizes = predictions.sizes["replicate"], predictions.sizes["walker"]
    return with_errors(lambda rows: means[rows].mean(axis=0), *sizes)


def _posterior_sds(predictions: xr.Dataset) -> Floats:
    means = by_walker(predictions["parameter_mean"], "origin", "parameter")
    sds = by_walker(predictions["parameter_sd"], "origin", "parameter")
    return np.sqrt((sds**2).mean(axis=0) + means.var(axis=0))


def _gaps(warm: Simulated, cold: Simulated, labels: xr.Dataset, dimension: str) -> pd.DataFrame:
    columns = {
        "warm": warm.value,
        "warm_mc_se": warm.se,
        "cold": cold.value,
        "cold_mc_se": cold.se,
        "gap": warm.value - cold.value,
    }
    levels = [labels[name].to_numpy().astype(str) for name in ("origin", dimension)]
    index = pd.MultiIndex.from_product(levels, names=["origin", "name"])
    table = pd.DataFrame({name: cells.ravel() for name, cells in columns.items()}, index)
    table["gap_in_errors"] = table["gap"] / np.hypot(table["warm_mc_se"], table["cold_mc_se"])
    return table.reset_index()
