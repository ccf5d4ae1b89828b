"""Series that load on any of the model's variables, collapsed as by Jungbacker and Koopman (2015).

Their log density given the loaded quantities f_t is a constant plus b_t' f_t - f_t' O f_t / 2 (see
`evidence`). With O = U U' and U w_t = b_t, that is the density of the collapsed series
w_t = U' f_t + N(0, I). So the filter gains one observable for each loaded quantity, whatever the
number of series, and that once for each pattern of gaps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from textdsge.kernels.arrays import Indices
from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.lanes import LaneArray, broadcast, greater, where
from textdsge.kernels.linalg.matrices import (
    add_to,
    cholesky,
    identity,
    inner,
    product,
    split_columns,
    transposed,
    zeros,
)
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.solve.solver import System

Present = NDArray[np.bool_]


class Collapsed(NamedTuple):
    targets: Indices  # as in `Evidence`
    weights: LaneArray  # U' of each pattern, stacked: (collapsed series, targets)
    values: LaneArray  # (periods, collapsed series), zero outside the period's pattern


@subkernel
def target_rules(system: System, targets: Indices) -> LaneArray:
    """The response of each target to [s_{t-1}; e_t]."""
    (variables, width), states = system.rules.shape, system.response.shape[1]
    out = zeros(len(targets), width)
    for i in range(len(targets)):
        if targets[i] < variables:
            add_to(out[i:], system.rules[targets[i] : targets[i] + 1], 1.0)
        else:
            out[i, states + targets[i] - variables] = broadcast(1.0)
    return out


@subkernel
def _read(evidence: Evidence, present: Present) -> tuple[Collapsed, Present]:
    """The collapsed series, and which of them and of the observables each period has."""
    (periods, k), observables = evidence.score.shape, present.shape[1]
    first, count = np.full(len(evidence.precision), -1), 0
    for p in range(len(first)):
        if greater(inner(evidence.precision[p], evidence.precision[p]), 0.0):
            first[p], count = count, count + k
    weights, values = zeros(count, k), zeros(periods, count)
    for p in range(len(first)):
        if first[p] >= 0:
            add_to(weights[first[p] :], transposed(cholesky(evidence.precision[p])), 1.0)
    seen = np.zeros((periods, observables + count), np.bool_)
    for t in range(periods):
        for i in range(observables):
            seen[t, i] = present[t, i]
        at = first[evidence.pattern[t]]
        for i in range(k if at >= 0 else 0):
            remainder, pivot = evidence.score[t, i], weights[at + i, i]
            for j in range(i):
                remainder -= weights[at + j, i] * values[t, at + j]
            values[t, at + i] = where(greater(pivot, 0.0), remainder / pivot, 0.0)
            seen[t, observables + at + i] = True
    return Collapsed(evidence.targets, weights, values), seen


@subkernel
def _insert_rows(a: LaneArray, at: int, rows: LaneArray) -> LaneArray:
    out = add_to(zeros(len(a) + len(rows), a.shape[1]), a[:at], 1.0)
    add_to(out[at:], rows, 1.0)
    add_to(out[at + len(rows) :], a[at:], 1.0)
    return out


@subkernel
def collapse(
    system: System, present: Present, evidence: Evidence
) -> tuple[System, Present, Evidence, Collapsed]:
    """The same likelihood, from a system with more observables and no evidence on other targets."""
    periods, observables = present.shape
    if not len(evidence.targets):
        return (
            system,
            present,
            evidence,
            Collapsed(evidence.targets, zeros(0, 0), zeros(periods, 0)),
        )
    collapsed, seen = _read(evidence, present)
    rows = product(collapsed.weights, target_rules(system, evidence.targets))
    response, impact = split_columns(rows, system.response.shape[1])
    errors = add_to(identity(seen.shape[1]), identity(observables), -1.0)
    extended = System(
        system.mean,
        _insert_rows(system.response, observables, response),
        _insert_rows(system.impact, observables, impact),
        system.shock_covariance,
        add_to(errors, system.error_covariance, 1.0),
        system.rules,
        system.registers,
    )
    patterns, shocks = len(evidence.precision), impact.shape[1]
    silent = Evidence(
        evidence.pattern,
        zeros(patterns * shocks, shocks).reshape(patterns, shocks, shocks),
        zeros(periods, shocks),
        evidence.constant + 0.5 * inner(collapsed.values, collapsed.values),
        evidence.standardised,
        evidence.targets,
    )
    return extended, seen, silent, collapsed
