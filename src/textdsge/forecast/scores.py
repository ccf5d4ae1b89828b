"""Score a set of predictions against what happened (Supplement C.2)."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.forecast.mixtures import mixture_cdf, mixture_crps, normal_log_density, pool_moments
from textdsge.forecast.monte_carlo import Simulated, by_walker, with_errors
from textdsge.kernels.arrays import Floats

CELL = ("origin", "horizon", "observable")


@dataclass(frozen=True)
class Scores:
    # `log_score` by origin and horizon; `error`, `crps` and `pit` also by observable.
    # NaN where there is no outcome.
    terms: xr.Dataset
    log_score: Simulated  # by horizon, summed over origins
    rmse: Simulated  # by horizon and observable
    crps: Simulated  # likewise, averaged over origins


def outcomes_of(predictions: xr.Dataset, data: pd.DataFrame) -> Floats:
    """(origin, horizon, observable), from `data` on a quarterly index."""
    origins = pd.PeriodIndex(predictions["origin"].to_numpy(), freq="Q")
    columns = data[list(predictions["observable"].to_numpy())]
    ahead = [columns.reindex(origins + int(horizon)) for horizon in predictions["horizon"]]
    return np.stack(ahead, axis=1)


def log_scores(predictions: xr.Dataset, outcomes: Floats, summed: bool = False) -> Simulated:
    """The normal log density with the pooled moments, by origin (unless `summed`) and horizon."""
    means = by_walker(predictions["mean"], *CELL)
    covariances = by_walker(predictions["covariance"], *CELL, "other")

    def score(rows: np.ndarray) -> Floats:
        terms = normal_log_density(outcomes, *pool_moments(means[rows], covariances[rows]))
        return np.nansum(terms, axis=0) if summed else terms

    return with_errors(score, predictions.sizes["replicate"], predictions.sizes["walker"])


def score_predictions(predictions: xr.Dataset, data: pd.DataFrame) -> Scores:
    return score_against(predictions, outcomes_of(predictions, data))


def score_against(predictions: xr.Dataset, outcomes: Floats) -> Scores:
    errors = outcomes - by_walker(predictions["mean"], *CELL)
    means, sds = (by_walker(predictions[name], "draw", *CELL) for name in ("draw_mean", "draw_sd"))
    pooled = means.reshape(-1, *outcomes.shape), sds.reshape(-1, *outcomes.shape)
    crps = mixture_crps(outcomes, *pooled)
    # To first order, the pooled CRPS varies as the mean of the walkers' own does.
    own_crps = np.array(
        [_mean(mixture_crps(outcomes, *own)) for own in zip(means, sds, strict=True)]
    )
    simulated = partial(
        with_errors, replicates=predictions.sizes["replicate"], walkers=predictions.sizes["walker"]
    )
    terms = {
        "log_score": (CELL[:2], log_scores(predictions, outcomes).value),
        "error": (CELL, errors.mean(axis=0)),
        "crps": (CELL, crps),
        "pit": (CELL, mixture_cdf(outcomes, *pooled)),
    }
    return Scores(
        terms=xr.Dataset(terms, {name: predictions[name].to_numpy() for name in CELL}),
        log_score=log_scores(predictions, outcomes, summed=True),
        rmse=simulated(lambda rows: np.sqrt(_mean(errors[rows].mean(axis=0) ** 2))),
        crps=simulated(lambda rows: own_crps[rows].mean(axis=0))._replace(value=_mean(crps)),
    )


def _mean(terms: Floats) -> Floats:
    """Over the origins that have an outcome."""
    return np.ma.masked_invalid(terms).mean(axis=0).filled(np.nan)
