"""A likelihood given the first periods' observables is the whole one over theirs alone.

Theirs does not involve the non-core series, so the steps that draw the block need no change.
"""

import numpy as np

from textdsge.kernels.jit import subkernel
from textdsge.kernels.kalman.filter import log_density, log_likelihood, smooth
from textdsge.kernels.kalman.gains import Gains, find_gains
from textdsge.kernels.kalman.gradient import system_gradient
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.linalg.lanes import Lanes, greater, where
from textdsge.kernels.linalg.matrices import add_to, zeros
from textdsge.kernels.measurement.evidence import no_evidence
from textdsge.kernels.solve.solver import System
from textdsge.kernels.solve.solver_gradient import SystemGradient


@subkernel
def _first_periods(system: System, sample: Sample) -> tuple[Gains, Sample]:
    values, present, start, centre, first_time, periods, regime, volatility = sample
    first = Sample(
        values[:periods],
        present[:periods],
        start,
        centre,
        first_time,
        0,
        regime[:periods],
        volatility,
    )
    evidence = no_evidence(periods, len(system.shock_covariance))
    return find_gains(system, first, evidence, True), first


@subkernel
def _less(whole: Lanes, part: Lanes) -> Lanes:
    return where(greater(part, -np.inf), whole - part, -np.inf)


@subkernel
def given_presample(system: System, sample: Sample, whole: Lanes) -> Lanes:
    """From a log density `whole` that includes the presample's."""
    if not sample.presample:
        return whole
    gains, first = _first_periods(system, sample)
    return _less(whole, log_likelihood(gains, first))


@subkernel
def gradient_given_presample(
    system: System, sample: Sample, whole: Lanes, gradient: SystemGradient
) -> Lanes:
    """The same, and `gradient` follows in place. It may have rows for collapsed series."""
    if not sample.presample:
        return whole
    gains, first = _first_periods(system, sample)
    smoothed, observables = smooth(gains, first), first.values.shape[1]
    own = system_gradient(gains, first, smoothed, zeros(1, len(system.shock_covariance)))
    add_to(gradient.mean, own.mean, -1.0)
    add_to(gradient.shock_covariance, own.shock_covariance, -1.0)
    add_to(gradient.error_covariance, own.error_covariance, -1.0)
    for total, part in (gradient.response, own.response), (gradient.impact, own.impact):
        add_to(total, part[:observables], -1.0)
        add_to(total[len(gradient.error_covariance) :], part[observables:], -1.0)
    return _less(whole, log_density(gains, first, smoothed.quadratic))
