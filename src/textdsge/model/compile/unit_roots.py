"""Unit roots that no observable depends on, such as the price level's in `pi = p - p(-1)`.

They have no bearing on the likelihood, but they leave the filter without a stationary start.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csgraph, csr_array

from textdsge.kernels.arrays import Indices
from textdsge.kernels.solve.interpreter import evaluate
from textdsge.kernels.solve.program import Program


class Stationary(NamedTuple):
    program: Program
    wandering: set[int]  # the variables that `program` no longer describes


def without_unobserved_unit_roots(program: Program) -> Stationary:
    """Each such variable loses its own lag, which moves that root to zero and no other."""
    dropped, wandering = [], set()
    for now, past, followers in _unobserved_recursions(program):
        if _has_unit_root(program, *program.jacobian[[now, past], 2]):
            dropped.append(past)
            wandering.update(followers.tolist())
    jacobian = np.delete(program.jacobian, dropped, axis=0) if dropped else program.jacobian
    return Stationary(program._replace(jacobian=jacobian), wandering)


def _unobserved_recursions(program: Program) -> list[tuple[int, int, Indices]]:
    """Variables that follow their own lag without feedback, and that reach no observable.

    Each comes as the Jacobian's entries for it and its lag, and all the variables that it moves.
    """
    n, states = len(program.steady), len(program.lagged)
    dated = np.concatenate([np.arange(n), program.lagged, program.leading])
    entries = np.flatnonzero(program.jacobian[:, 1] < len(dated))
    rows, columns = program.jacobian[entries, :2].T
    variables = dated[columns]
    determined = csgraph.maximum_bipartite_matching(_links(rows, variables, n), "column")
    if not len(program.observed) or (determined < 0).any():
        return []
    moves = _links(variables, determined[rows], n)
    block = csgraph.connected_components(moves, connection="strong")[1]
    found = []
    for variable in program.lagged[np.bincount(block)[block[program.lagged]] == 1]:
        own = np.flatnonzero((variables == variable) & (determined[rows] == variable))
        if len(own) == 2 and columns[own[0]] < n <= columns[own[1]] < n + states:
            followers = csgraph.breadth_first_order(moves, variable, return_predecessors=False)
            if not np.isin(program.observed, followers).any():
                found.append((entries[own[0]], entries[own[1]], followers))
    return found


def _links(sources: Indices, targets: Indices, size: int) -> csr_array:
    pairs = (sources.astype(np.int32), targets.astype(np.int32))
    return csr_array((np.ones(len(sources)), pairs), shape=(size, size))


def _has_unit_root(program: Program, now: int, past: int) -> bool:
    """At the file's values and beside them, so that an estimated root does not count."""
    nudged = program.registers.copy()
    nudged[program.estimated] += 1e-4 * np.linspace(1, 2, len(program.estimated))
    points = (evaluate(program), evaluate(program._replace(registers=nudged)))
    return all(abs(point[now] + point[past]) < 1e-10 * abs(point[now]) for point in points)
