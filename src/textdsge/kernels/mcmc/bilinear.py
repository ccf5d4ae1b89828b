"""A system of equations as data, and the normal conditional that it implies for a block.

`values` (variables, periods) holds data, paths and parameters alike; a parameter fills its row,
and row 0 is all ones. An equation's residual is a sum of terms, each a multiple of the product of
two lagged rows. So it is linear in any block of unknowns that never multiply each other.
"""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.jit import subkernel
from textdsge.kernels.linalg.banded import Band


class System(NamedTuple):
    """The unknowns of all blocks are numbered in one sequence. -1 stands for none."""

    terms: Indices  # (terms, 4): a variable and its lag, twice
    multiples: Floats  # (terms,)
    # (equations, 6): range of terms; range of periods; the variable that scales the variance;
    # and whether that variable is a logarithm
    equations: Indices
    precisions: Floats  # (equations, periods), before that scaling; 0 where there is no equation
    # (blocks, 8): range of links; range of unknowns; how many to draw at once; the equation whose
    # log variance the block is; and the two `variances` that move with the block integrated out
    blocks: Indices
    links: Indices  # (links, 3): an equation that a block enters, and a range of slots
    slots: Indices  # (slots, 2): the range of terms of a residual's derivative in a lagged variable
    places: Indices  # (slots, periods): which unknown that is
    unknowns: Indices  # (unknowns, 3): the variable, and the range of periods that it fills
    bounds: Floats  # (variables, 2)
    # (variables, 4): the variance of a bounded random walk's steps; the coefficient that closes a
    # simultaneous loop with this one, and from which period; and whether this unknown and the one
    # before it are the second and first lags of a stationary autoregression
    roles: Indices
    variances: Indices  # (variances, 2): the equation that each scales, and its bounded walk
    priors: Floats  # (variances, 2): the inverse gamma's shape and scale


@subkernel
def evaluate(system: System, values: Floats, span: Indices, equation: int, out: Floats) -> None:
    """The sum of the terms `span[0]` to `span[1]`, in each of the equation's periods."""
    start, stop = system.equations[equation, 2], system.equations[equation, 3]
    terms, total = system.terms, out[start:stop]
    for t in range(len(total)):
        total[t] = 0.0
    for term in range(span[0], span[1]):
        multiple = system.multiples[term]
        left = values[terms[term, 0], start - terms[term, 1] :]
        right = values[terms[term, 2], start - terms[term, 3] :]
        for t in range(len(total)):
            total[t] += multiple * left[t] * right[t]


@subkernel
def weigh(system: System, values: Floats, equation: int, weights: Floats) -> None:
    """Bring the equation's row of inverse variances up to date."""
    row = system.equations[equation]
    scales, precisions, out = values[row[4]], system.precisions[equation], weights[equation]
    if row[5]:
        for t in range(len(out)):
            out[t] = precisions[t] * math.exp(-scales[t])
    else:
        inverse = 1 / scales[0]
        for t in range(len(out)):
            out[t] = precisions[t] * inverse


@subkernel
def assemble(
    system: System,
    values: Floats,
    weights: Floats,
    block: int,
    band: Band,
    score: Floats,
    scratch: Floats,
) -> None:
    """The precision J'WJ of the block's unknowns, and the log density's gradient -J'Wr in them.

    `scratch` has a row for each slot of the largest link, and two more.
    """
    entries, offsets = band.entries, band.offsets
    row, residual, weighted = system.blocks[block], scratch[-1], scratch[-2]
    for i in range(row[2], row[3]):
        score[i] = 0.0
    cleared = entries[np.int64(offsets[row[2]]) + row[2] : np.int64(offsets[row[3] - 1]) + row[3]]
    for k in range(len(cleared)):
        cleared[k] = 0.0
    for link in range(row[0], row[1]):
        equation, low, high = system.links[link, 0], system.links[link, 1], system.links[link, 2]
        start, stop = system.equations[equation, 2], system.equations[equation, 3]
        evaluate(system, values, system.equations[equation], equation, residual)
        weight, error = weights[equation, start:stop], residual[start:stop]
        for slot in range(low, high):
            evaluate(system, values, system.slots[slot], equation, scratch[slot - low])
            slope, own = scratch[slot - low, start:stop], system.places[slot, start:stop]
            for t in range(len(own)):
                weighted[t] = weight[t] * slope[t]
                if own[t] >= 0:
                    score[np.uint64(own[t])] -= weighted[t] * error[t]
            for earlier in range(low, slot + 1):
                slope, other = (
                    scratch[earlier - low, start:stop],
                    system.places[earlier, start:stop],
                )
                for t in range(len(own)):
                    i, j = max(own[t], other[t]), min(own[t], other[t])
                    if j >= 0:
                        entries[offsets[np.uint64(i)] + np.uint64(j)] += weighted[t] * slope[t]
