"""The shocks and states given the data, callable from Python. See `filter` for the equations."""

from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel, subkernel
from textdsge.kernels.kalman.filter import draw_smoothed, smooth, target_paths
from textdsge.kernels.kalman.gains import find_gains, last_covariance
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.linalg.matrices import product, split_columns, unpack
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.measurement.noncore import Panel, Regressions, summarise
from textdsge.kernels.solve.program import Program
from textdsge.kernels.solve.solver import System, solve_model


class Smoothing(NamedTuple):
    """Means given all the data, unless named as a draw. Each is (WIDTH, periods or 1, .)."""

    shocks: Floats  # g_t, which has unit variance if `standardised`, and is otherwise e_t
    scale: Floats  # e_t / g_t
    loaded: Floats  # the panel's targets; without any, g_t
    errors: Floats  # the observables' measurement errors
    first_state: Floats  # s_0, or s_1 if the start is an opening
    last_state: Floats
    last_covariance: Floats
    shocks_draw: Floats
    first_state_draw: Floats


@kernel
def smooth_shocks(
    program: Program,
    sample: Sample,
    panel: Panel,
    regressions: Regressions,
    theta: Floats,
    standardised: bool,
    rng: np.random.Generator,
) -> Smoothing:
    evidence = summarise(panel, regressions, standardised)
    return smooth_given(solve_model(program, theta), sample, evidence, rng)


@subkernel
def smooth_given(
    system: System, sample: Sample, evidence: Evidence, rng: np.random.Generator
) -> Smoothing:
    gains = find_gains(system, sample, evidence, True)
    means, (shocks, first_state) = smooth(gains, sample), draw_smoothed(gains, sample, rng)
    in_errors = split_columns(means.gradient[1:], sample.values.shape[1])[0]
    return Smoothing(
        unpack(means.shocks),
        unpack(gains.shocks.scale),
        unpack(target_paths(gains, evidence.targets, means.shocks, means.first_state)),
        unpack(product(in_errors, system.error_covariance)),
        unpack(means.first_state),
        unpack(means.last_state),
        unpack(last_covariance(gains)),
        unpack(shocks),
        unpack(first_state),
    )
