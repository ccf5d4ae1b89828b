"""The data that the filter sees, and what is known before them."""

from typing import NamedTuple

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.jit import inlined
from textdsge.kernels.linalg.lanes import LaneArray, Lanes
from textdsge.kernels.measurement.collapse import Present


class Start(NamedTuple):
    """The normal distribution of s_0. With every array empty, it is the stationary one."""

    mean: Floats  # (WIDTH, 1, states)
    covariance: Floats  # (WIDTH, states, states)
    # The covariance of [y_1 - u_1; s_1], in place of any s_0. The first regime must have no shocks.
    opening: Floats
    # Rows that roughly span the directions of the unit roots. Along these, s_0 is diffuse.
    unit_roots: Floats
    norm: Floats  # (states, states): those directions have length one in this norm
    is_steady: bool  # s_0 has the covariance of the filter's own steady state


class Sample(NamedTuple):
    values: Floats  # (periods, observables) less `centre`, and zero in gaps
    present: Present
    start: Start
    centre: Floats  # (observables,)
    first_time: float  # what a trend multiplies in the first period
    presample: int  # the likelihood is conditional on so many first periods
    regime: Indices  # (periods,) rows of `volatility`; empty if it never changes
    # (regimes, shocks, 2): a shock's standard deviation is its own times one, plus the other.
    volatility: Floats


@inlined
def mean_at(mean: LaneArray, time: float, i: int) -> Lanes:
    """Of observable i, from the `mean` of a `System`."""
    return mean[0, i] + mean[1, i] * time if len(mean) > 1 else mean[0, i]
