"""Calls of fsolve, fzero and csolve.

In a steady state a call becomes unknowns of the model, with an equation for each. In a
calibration it is solved at once.
"""

from collections.abc import Callable

import numpy as np
from scipy import optimize

from textdsge.model.dynare.definition import Condition, Definition, Unknown
from textdsge.model.dynare.expressions import OPERATORS
from textdsge.model.dynare.mfiles.values import (
    SubsetError,
    Value,
    column,
    constants,
    matrix,
    numbers,
    vector,
)
from textdsge.model.graph import ONE, ZERO, Graph, Node, Symbol

# How many arguments each takes for itself. It hands any others on to the function.
SOLVERS = {"fsolve": 3, "fzero": 3, "csolve": 5}
ROOT_TOLERANCE = 1e-9


def add_unknowns(
    model: Definition, place: str, solver: str, function: Callable[[Value], Value], start: Value
) -> list[Value]:
    """The solver's outputs. Its flag reports success, since a failure rejects the parameters."""
    graph, guesses = model.graph, vector(start)
    interval = guesses if solver == "fzero" and len(guesses) == 2 else []
    if interval:
        guesses = [graph.divide(graph.add(*interval), graph.constant(2))]
    names = [f"unknown {len(model.unknowns) + i}" for i in range(len(guesses))]
    # The function may itself call a solver, whose unknowns must get other names.
    model.unknowns |= {name: Unknown(ZERO, ZERO) for name in names}
    roots = [graph.symbol(Symbol("steady", name)) for name in names]
    shaped = np.reshape(roots, (1, 1) if interval else matrix(start).shape)
    residuals = _equations(solver, function(shaped), len(roots))
    for name, guess, residual in zip(names, guesses, residuals, strict=True):
        model.unknowns[name] = Unknown(guess, residual)
    failures = [model.is_off(residual) for residual in residuals]
    failures += [_is_outside(model, roots[0], *interval)] if interval else []
    message = f"{place}: no steady state: no root is found from the starting value of {solver}."
    model.conditions += [Condition(failure, message) for failure in failures]
    return _outputs(solver, shaped, column(residuals))


def find_root(
    graph: Graph, solver: str, function: Callable[[Value], Value], start: Value
) -> list[Value]:
    """The solver's outputs, where every value is a fixed number."""
    guess = numbers(graph, start)
    shape = (1, 1) if solver == "fzero" else guess.shape

    def residuals(point: np.ndarray | float) -> np.ndarray:
        given = function(constants(graph, np.reshape(point, shape)))
        return numbers(graph, column(_equations(solver, given, np.size(point)))).ravel()

    if solver == "fzero":
        root = _root_between(lambda x: residuals(x).item(), guess.ravel().tolist())
    else:
        root = optimize.root(residuals, guess.ravel(), tol=1e-14).x
    if not np.abs(left := residuals(root)).max() < ROOT_TOLERANCE:
        raise SubsetError(f"no root is found from the starting value of {solver}. Try another.")
    shaped = constants(graph, np.reshape(root, shape))
    return _outputs(solver, shaped, constants(graph, left[:, None]))


def _root_between(function: Callable[[float], float], start: list[float]) -> float:
    """An interval, or else the narrowest around one point across which the sign changes."""
    intervals = [start]
    if len(start) == 1:
        steps = (abs(start[0]) or 1) / 50 * 2 ** (np.arange(1, 80) / 2)
        intervals = [[start[0], start[0] + side * step] for step in steps for side in (-1, 1)]
    for one_end, other_end in intervals:
        if function(one_end) * function(other_end) <= 0:
            return optimize.brentq(function, one_end, other_end, xtol=1e-16, disp=False)
    return np.nan


def _equations(solver: str, given: Value, unknowns: int) -> list[Node]:
    if len(residuals := vector(given)) != unknowns:
        raise SubsetError(
            f"{solver} has {len(residuals)} equations for {unknowns} unknowns. Give one for each."
        )
    return residuals


def _outputs(solver: str, roots: Value, residuals: Value) -> list[Value]:
    return [roots, ZERO] if solver == "csolve" else [roots, residuals, ONE, {}]


def _is_outside(model: Definition, root: Node, one_end: Node, other_end: Node) -> Node:
    graph = model.graph
    product = graph.multiply(graph.subtract(root, one_end), graph.subtract(root, other_end))
    return OPERATORS[">"](graph, product, ZERO)
