"""A call of fsolve, fzero or csolve becomes unknowns of the model, with an equation for each."""

from collections.abc import Callable

from textdsge.model.dynare.definition import Condition, Definition, Unknown
from textdsge.model.dynare.expressions import OPERATORS
from textdsge.model.dynare.mfiles.values import SubsetError, Value, vector
from textdsge.model.graph import ONE, ZERO, Node, Symbol

# How many arguments each takes for itself. It hands any others on to the function.
SOLVERS = {"fsolve": 3, "fzero": 3, "csolve": 5}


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
    residuals = vector(function(roots))
    if len(residuals) != len(roots):
        raise SubsetError(
            f"{solver} has {len(residuals)} equations for {len(roots)} unknowns. Give one for each."
        )
    for name, guess, residual in zip(names, guesses, residuals, strict=True):
        model.unknowns[name] = Unknown(guess, residual)
    failures = [model.is_off(residual) for residual in residuals]
    failures += [_is_outside(model, roots[0], *interval)] if interval else []
    message = f"{place}: no steady state: no root is found from the starting value of {solver}."
    model.conditions += [Condition(failure, message) for failure in failures]
    return [roots, ZERO] if solver == "csolve" else [roots, residuals, ONE, {}]


def _is_outside(model: Definition, root: Node, one_end: Node, other_end: Node) -> Node:
    graph = model.graph
    product = graph.multiply(graph.subtract(root, one_end), graph.subtract(root, other_end))
    return OPERATORS[">"](graph, product, ZERO)
