"""All that the filter needs before it sees the observables' values."""

from typing import NamedTuple

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import subkernel
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.kalman.start import Diffuse, Origin, find_diffuse, find_origin
from textdsge.kernels.kalman.steps import one_step_noise
from textdsge.kernels.kalman.stretches import Stretches, find_stretches
from textdsge.kernels.linalg.lanes import LaneArray, broadcast, empty
from textdsge.kernels.linalg.matrices import add_product, add_to, copy_to, scaled, transposed, zeros
from textdsge.kernels.measurement.collapse import Collapsed, collapse
from textdsge.kernels.measurement.evidence import (
    Evidence,
    ShockMoments,
    condition_shocks,
    split_patterns,
)
from textdsge.kernels.solve.solver import System


class Gains(NamedTuple):
    system: System  # with the collapsed series as further observables
    evidence: Evidence  # about the shocks
    collapsed: Collapsed
    shocks: ShockMoments
    impact: LaneArray  # of the shocks g_t
    opening: LaneArray  # as in `Start`, with room for the collapsed series
    origin: Origin
    stretches: Stretches
    diffuse: Diffuse


@subkernel
def _with_room(opening: Floats, observables: int, collapsed: int) -> LaneArray:
    size = len(opening) and len(opening) + collapsed
    out = zeros(size, size)
    for i in range(len(opening)):
        for j in range(len(opening)):
            row, column = i + collapsed * (i >= observables), j + collapsed * (j >= observables)
            out[row, column] = broadcast(opening[i, j])
    return out


@subkernel
def find_gains(system: System, sample: Sample, evidence: Evidence, with_runs: bool) -> Gains:
    """Without runs, the ordinary recursion serves every period."""
    system, present, evidence, collapsed = collapse(system, sample.present, evidence)
    evidence, volatility = split_patterns(evidence, sample.regime, sample.volatility)
    shocks = condition_shocks(evidence, system.shock_covariance, volatility)
    impact, start, pattern = scaled(system.impact, 1.0), sample.start, evidence.pattern
    for i in range(len(impact)):
        for j in range(impact.shape[1]):
            impact[i, j] *= shocks.scale[0, j]
    noise = empty((len(shocks.covariance), len(impact), len(impact)))
    for p in range(len(noise)):
        copy_to(noise[p], one_step_noise(system, impact, shocks.covariance[p]))
    opening = _with_room(start.opening, sample.values.shape[1], collapsed.values.shape[1])
    add_to(noise[pattern[0]], opening, 1.0)
    origin = find_origin(system, impact, shocks.unconditional, start)
    while True:
        stretches, accurate = find_stretches(
            system, noise, present, pattern, origin.covariance, with_runs
        )
        if accurate:
            break
        with_runs = False
    diffuse = find_diffuse(system.response, stretches, origin.roots, start)
    return Gains(system, evidence, collapsed, shocks, impact, opening, origin, stretches, diffuse)


@subkernel
def last_covariance(gains: Gains) -> LaneArray:
    """Of the last state, given all the data."""
    covariance, effects = scaled(gains.stretches.filtered[-1], 1.0), gains.diffuse.effects
    if len(effects):
        add_product(covariance, effects[-1], transposed(effects[-1]))
    return covariance
