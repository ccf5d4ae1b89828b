"""The filter of `gains` and `filter` on matrices that Python supplies, as for a model's regimes.

Arrays of floats have the lanes on their first axis.
"""

from typing import NamedTuple

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel, subkernel
from textdsge.kernels.kalman.filter import filter_then_smooth, log_density, smooth
from textdsge.kernels.kalman.gains import Gains, find_gains
from textdsge.kernels.kalman.gradient import system_gradient
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.linalg.matrices import pack, split_columns, unpack, unpack_number, zeros
from textdsge.kernels.measurement.evidence import no_evidence
from textdsge.kernels.solve.solver import System


class Matrices(NamedTuple):
    """Those of a `System`, or a function's gradient in them."""

    mean: Floats  # (WIDTH, 1, observables)
    response: Floats
    impact: Floats
    shock_covariance: Floats
    error_covariance: Floats


class Passes(NamedTuple):
    log_likelihood: Floats
    means: Floats  # of s_0, and of each s_t given the data to t: (WIDTH, 1 + periods, states)
    covariances: Floats  # likewise, one below the other
    shocks: Floats  # their means given all the data
    in_start: Floats  # the log density's gradient in the mean of s_0, (WIDTH, 1, states)


@subkernel
def _gains(matrices: Matrices, sample: Sample, with_runs: bool) -> Gains:
    mean, response, impact = pack(matrices.mean), pack(matrices.response), pack(matrices.impact)
    q, errors = pack(matrices.shock_covariance), pack(matrices.error_covariance)
    system = System(mean, response, impact, q, errors, response, mean[0])
    return find_gains(system, sample, no_evidence(len(sample.values), len(q)), with_runs)


@kernel
def likelihood_and_gradient(matrices: Matrices, sample: Sample) -> tuple[Floats, Matrices, Floats]:
    """The log likelihood, and its gradient in the matrices and in the mean of s_0."""
    gains = _gains(matrices, sample, True)
    smoothed = smooth(gains, sample)
    found = system_gradient(gains, sample, smoothed, zeros(1, gains.impact.shape[1]))
    gradient = Matrices(
        unpack(found.mean),
        unpack(found.response),
        unpack(found.impact),
        unpack(found.shock_covariance),
        unpack(found.error_covariance),
    )
    in_start = split_columns(smoothed.gradient[:1], sample.values.shape[1])[1]
    return unpack_number(log_density(gains, sample, smoothed.quadratic)), gradient, unpack(in_start)


@kernel
def filter_and_smooth(matrices: Matrices, sample: Sample, later: Floats) -> Passes:
    """`later` is the `in_start` of the data that follow, as a gradient in the last state."""
    gains, observables = _gains(matrices, sample, False), sample.values.shape[1]
    path, smoothed = filter_then_smooth(gains, sample, pack(later))
    states = gains.system.response.shape[1]
    return Passes(
        unpack_number(log_density(gains, sample, smoothed.quadratic)),
        unpack(split_columns(path, observables)[1]),
        unpack(gains.stretches.filtered.reshape(len(path) * states, states)),
        unpack(smoothed.shocks),
        unpack(split_columns(smoothed.gradient[:1], observables)[1]),
    )
