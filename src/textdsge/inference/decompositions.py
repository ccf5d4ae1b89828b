"""Variance and historical decompositions, from impulse responses.

Throughout, `responses` is (..., horizons, variables, shocks), with the impact at horizon 0.
Leading axes, such as draws, are kept.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def variance_shares(responses: Floats, error_variance: Floats, horizons: Sequence[int]) -> Floats:
    """Shares of forecast-error variance, (..., len(horizons), variables, shocks + 1).

    The impulses are uncorrelated shocks of one standard deviation. The last share is measurement
    error's, whose variance is (..., variables). Horizon 1 is the quarter of impact. A variable that
    nothing moves by some horizon has NaN shares there.
    """
    if min(horizons) < 1 or max(horizons) > responses.shape[-3]:
        raise ValueError(f"Horizons must lie between 1 and {responses.shape[-3]}.")
    explained = np.cumsum(responses**2, axis=-3)[..., np.subtract(horizons, 1), :, :]
    error = np.broadcast_to(error_variance[..., None, :, None], (*explained.shape[:-1], 1))
    parts = np.concatenate([explained, error], axis=-1)
    with np.errstate(invalid="ignore"):
        return parts / parts.sum(axis=-1, keepdims=True)


def shock_contributions(responses: Floats, shocks: Floats) -> Floats:
    """What each shock's history adds to each variable, (..., periods, variables, shocks).

    `shocks` is (..., periods, shocks), in multiples of the impulse. What the contributions leave of
    a variable's deviation from its steady state is due to the initial state and measurement error.
    """
    periods = shocks.shape[-2]
    if responses.shape[-3] < periods:
        raise ValueError(f"{periods} periods need responses at as many horizons.")
    # A convolution over time, by FFT. Padding to twice the length stops it wrapping around.
    spectrum = np.fft.rfft(responses[..., :periods, :, :], 2 * periods, axis=-3)
    spectrum *= np.fft.rfft(shocks[..., None, :], 2 * periods, axis=-3)
    return np.fft.irfft(spectrum, axis=-3)[..., :periods, :, :]
