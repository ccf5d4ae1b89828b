"""A benchmark without economics: an autoregression for each series, with correlated errors."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from textdsge.forecast.scores import CELL
from textdsge.kernels.arrays import Floats

LAGS = 2


def predict_autoregressions(
    data: pd.DataFrame, origins: Sequence[str], horizon: int
) -> xr.Dataset | None:
    """In the layout of a model's predictions, with one walker and one draw.

    Each origin uses `data` up to it alone. None if some origin has too few complete quarters.
    """
    moments = []
    for origin in origins:
        history = data.reindex(pd.period_range(data.index[0], origin, freq="Q"))
        if (found := forecast_moments(history.to_numpy(), horizon)) is None:
            return None
        moments.append(found)
    return _labelled(moments, origins, np.arange(horizon) + 1, list(data.columns))


def predict_from_vintages(known: Mapping[str, pd.DataFrame], horizon: int) -> xr.Dataset | None:
    """Likewise from the data as known at each origin, with its own quarter as horizon 0."""
    moments = []
    for data in known.values():
        now, later = (
            forecast_moments(data.to_numpy()[:-1], 1),
            forecast_moments(data.to_numpy(), horizon),
        )
        if now is None or later is None:
            return None
        moments.append((np.vstack([now[0], later[0]]), np.vstack([now[1], later[1]])))
    return _labelled(moments, list(known), np.arange(horizon + 1), list(data.columns))


def _labelled(
    moments: list[tuple[Floats, Floats]],
    origins: Sequence[str],
    horizons: np.ndarray,
    names: list[str],
) -> xr.Dataset:
    mean, covariance = map(np.array, zip(*moments, strict=True))
    sd = np.sqrt(np.diagonal(covariance, 0, -2, -1))
    return xr.Dataset(
        {
            "mean": (CELL, mean),
            "covariance": ((*CELL, "other"), covariance),
            "draw_mean": (("draw", *CELL), mean[None]),
            "draw_sd": (("draw", *CELL), sd[None]),
        },
        {"origin": list(origins), "horizon": horizons, "observable": names},
    ).expand_dims(replicate=1, walker=1)


def forecast_moments(history: Floats, horizon: int) -> tuple[Floats, Floats] | None:
    """Means (horizon, k) and covariances (horizon, k, k) after `history` (quarters, k).

    Least squares on the quarters without gaps. The covariance holds both the shocks to come and,
    by the delta method, the error in the coefficients.
    """
    if len(history) <= LAGS:
        return None
    windows = sliding_window_view(history, LAGS + 1, axis=0)[..., ::-1]  # newest first
    complete = np.flatnonzero(~np.isnan(windows).any(axis=(1, 2)))
    if len(complete) <= (LAGS + 1) * (history.shape[1] + 1):
        return None
    coefficients, shocks, sampling = _fit(windows[complete])
    if np.linalg.matrix_rank(shocks) < len(shocks):
        return None
    skipped = len(windows) - 1 - complete[-1]  # gaps just before the origin are forecast too
    means, responses, slopes = _iterate(
        coefficients, windows[complete[-1], :, :LAGS], skipped + horizon
    )
    covariances = np.einsum("hi,ij,hj->hij", responses, shocks, responses).cumsum(axis=0)
    covariances += np.einsum("hia,iajb,hjb->hij", slopes, sampling, slopes)
    return means[skipped:], covariances[skipped:]


def _fit(windows: Floats) -> tuple[Floats, Floats, Floats]:
    """Coefficients (k, constant and lags), the shocks' covariance, and the coefficients'."""
    current = windows[..., 0].T
    regressors = np.insert(windows[..., 1:], 0, 1.0, axis=-1).transpose(1, 0, 2)
    projection = np.linalg.pinv(regressors)
    coefficients = np.einsum("iat,it->ia", projection, current)
    residuals = current - np.einsum("ita,ia->it", regressors, coefficients)
    shocks = residuals @ residuals.T / (len(windows) - LAGS - 1)
    return coefficients, shocks, np.einsum("iat,ij,jbt->iajb", projection, shocks, projection)


def _iterate(coefficients: Floats, recent: Floats, steps: int) -> tuple[Floats, Floats, Floats]:
    """At each step: the mean, the response to a shock at the first, and the mean's gradient."""
    count, own = len(coefficients), coefficients[:, 1:].T
    means = list(recent.T[::-1])
    responses = [np.zeros(count)] * (LAGS - 1) + [np.ones(count)]
    slopes = [np.zeros_like(coefficients)] * LAGS

    def lags(path: list[Floats]) -> Floats:
        return np.array(path[: -LAGS - 1 : -1])

    for _ in range(steps):
        regressors = np.insert(lags(means).T, 0, 1.0, axis=1)
        means.append((coefficients * regressors).sum(axis=1))
        responses.append((own * lags(responses)).sum(axis=0))
        slopes.append(regressors + (own[..., None] * lags(slopes)).sum(axis=0))
    return np.array(means[LAGS:]), np.array(responses[LAGS - 1 : -1]), np.array(slopes[LAGS:])
