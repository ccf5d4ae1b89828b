"""A Bayesian VAR with a prior on its steady state (Villani 2009)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg.lapack import dtrtri

from textdsge.kernels.arrays import Floats

LAGS = 4
TIGHTNESS = 0.2  # the Minnesota prior's sd of a variable's own first lag
WARMUP = 20


def forecast_steady_state_var(
    history: Floats,
    steady_mean: Floats,
    steady_sd: Floats,
    horizon: int,
    draws: int,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Each draw's predictive means and sds, (draws, horizon, k), after `history` (periods, k).

    Periods with a gap among their lags are left out. A gap in the last LAGS gives NaN.
    """
    windows = sliding_window_view(history, LAGS + 1, axis=0)[..., ::-1].transpose(0, 2, 1)
    windows = windows[~np.isnan(windows).any(axis=(1, 2))]  # (periods, newest first, k)
    sampled = _sample(windows, steady_mean, steady_sd, draws, rng)
    steady, coefficients, root = map(np.array, zip(*sampled, strict=True))
    count = history.shape[1]
    # Row 0 carries the deviation from the steady state, and the others a response to each shock.
    state = np.zeros((draws, 1 + count, LAGS * count))
    state[:, 0] = (history[: -LAGS - 1 : -1] - steady[:, None]).reshape(draws, -1)
    path = []
    for step in range(horizon):
        new = state @ coefficients
        if step == 0:
            new[:, 1:] = root
        state = np.concatenate([new, state[..., :-count]], axis=-1)
        path.append(new)
    paths = np.stack(path, axis=1)
    return steady[:, None] + paths[:, :, 0], np.sqrt((paths[:, :, 1:] ** 2).sum(axis=2).cumsum(1))


def _sample(
    windows: Floats, steady_mean: Floats, steady_sd: Floats, draws: int, rng: np.random.Generator
) -> list[tuple[Floats, Floats, Floats]]:
    """The steady state, the coefficients (LAGS k, k), and R with shock covariance R'R."""
    periods, _, count = windows.shape
    size = LAGS * count
    own_lag, variances = _autoregressions(windows)
    precision = np.outer(np.arange(1, LAGS + 1) ** 2 / TIGHTNESS**2, variances).ravel()
    # The normal-inverse-Wishart prior, as the cross products of dummy observations [lags, current].
    dummies = np.sqrt(precision)[:, None] * np.c_[np.eye(size), np.eye(size, count) * own_lag]
    prior = dummies.T @ dummies + np.diag(np.r_[np.zeros(size), variances])
    flat = np.roll(windows, -1, axis=1).reshape(periods, -1)
    centre = flat.mean(axis=0)
    moments = prior + (flat - centre).T @ (flat - centre)

    steady, kept = steady_mean, []
    for _ in range(WARMUP + draws):
        shift = centre - np.tile(steady, LAGS + 1)
        factor = np.linalg.cholesky(moments + periods * np.outer(shift, shift))
        bartlett = np.tril(rng.standard_normal((count, count)), -1)
        bartlett += np.diag(np.sqrt(rng.chisquare(periods + count + 2 - np.arange(count))))
        root = _inverse(bartlett) @ factor[size:, size:].T
        noise = rng.standard_normal((size, count)) @ root
        coefficients = _inverse(factor[:size, :size]).T @ (factor[size:, :size].T + noise)

        whiten = bartlett.T @ _inverse(factor[size:, size:])
        loading = whiten @ (np.eye(count) - coefficients.reshape(LAGS, count, count).sum(axis=0).T)
        residual = whiten @ (centre[size:] - centre[:size] @ coefficients)
        spread = _inverse(
            np.linalg.cholesky(periods * loading.T @ loading + np.diag(steady_sd**-2))
        )
        pull = periods * loading.T @ residual + steady_mean / steady_sd**2
        steady = spread.T @ (spread @ pull + rng.standard_normal(count))
        kept.append((steady, coefficients, root))
    return kept[WARMUP:]


def _autoregressions(windows: Floats) -> tuple[Floats, Floats]:
    """Each variable's AR(1) coefficient and residual variance, which centre and scale the prior."""
    current, lagged = (windows - windows.mean(axis=0))[:, :2].transpose(1, 0, 2)
    slope = (current * lagged).sum(axis=0) / (lagged**2).sum(axis=0)
    return slope, (current - slope * lagged).var(axis=0)


def _inverse(lower: Floats) -> Floats:
    return dtrtri(lower, lower=1)[0]
