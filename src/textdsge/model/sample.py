"""The observables, and the state before them, arranged for the filter."""

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.kalman.gains import Sample
from textdsge.kernels.linalg.lanes import WIDTH


def as_sample(values: Floats) -> Sample:
    """From (periods, observables) with NaN for gaps. The first state is stationary."""
    values = np.array(values, dtype=float, order="C")
    stationary = np.zeros((WIDTH, 0, 0))
    return Sample(np.nan_to_num(values), ~np.isnan(values), stationary, stationary)


def starting_from(sample: Sample, mean: Floats, covariance: Floats) -> Sample:
    """`mean` is that of the first state, or has a row for each lane."""
    states = len(covariance)
    return sample._replace(
        start_mean=np.broadcast_to(mean, (WIDTH, states))[:, None].copy(),
        start_covariance=np.tile(covariance, (WIDTH, 1, 1)),
    )
