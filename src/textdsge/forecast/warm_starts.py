"""Whether the short chains at each origin agree with long runs from scratch."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.forecast.monte_carlo import Simulated, by_walker, with_errors
from textdsge.forecast.scores import log_scores, outcomes_of
from textdsge.kernels.arrays import Floats

AGREES, NOISY, DIFFERS = VERDICTS = ("agrees", "within Monte Carlo error", "differs")
PARAMETER, LOG_SCORE = "parameter", "log_score"

SMALL_PARAMETER_GAP = 0.25  # posterior sds
SMALL_SCORE_GAP = 0.1  # points at one origin: a tenth of the predictive density
# Wide, because there are hundreds of comparisons and each error rests on a few walkers.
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
    scores = _gaps(log_scores(warm, outcomes), log_scores(cold, outcomes), cold, "horizon")
    parts = [_parameter_gaps(warm, cold), scores.dropna(subset="gap").assign(kind=LOG_SCORE)]
    return _judged(pd.concat(parts, ignore_index=True))


def compare_last_origin(predictions: xr.Dataset, posterior: xr.Dataset) -> pd.DataFrame:
    """A row for each parameter's mean. The last origin has the full sample, as `posterior` has."""
    last = predictions.isel(origin=[-1])
    draws = posterior[list(last["parameter"].to_numpy())].to_dataarray("parameter")
    moments = xr.Dataset({"parameter_mean": draws.mean("draw"), "parameter_sd": draws.std("draw")})
    full = moments.rename(chain="replicate").expand_dims(walker=1, origin=last["origin"].to_numpy())
    table = _judged(_parameter_gaps(last, full)).drop(columns="kind")
    return table.rename(
        columns=lambda name: name.replace("warm", "last_origin").replace("cold", "full_sample")
    )


def _parameter_gaps(warm: xr.Dataset, cold: xr.Dataset) -> pd.DataFrame:
    table = _gaps(_means(warm), _means(cold), cold, "parameter")
    return table.assign(gap_in_sds=table["gap"] / _posterior_sds(cold).ravel(), kind=PARAMETER)


def _judged(table: pd.DataFrame) -> pd.DataFrame:
    small = (table["gap_in_sds"].abs() <= SMALL_PARAMETER_GAP).where(
        table["kind"] == PARAMETER, table["gap"].abs() <= SMALL_SCORE_GAP
    )
    chance = table["gap_in_errors"].abs() <= CHANCE_GAP
    table["verdict"] = np.select([small, chance], [AGREES, NOISY], DIFFERS)
    return table[["origin", "kind", *table.columns.drop(["origin", "kind"])]]


def differing(tables: Mapping[str, pd.DataFrame]) -> list[str]:
    return [spec for spec, table in tables.items() if DIFFERS in set(table["verdict"])]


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
