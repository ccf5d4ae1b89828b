"""Turn a model's definition into a `Program`: its steady state and its Jacobian there."""

import math
from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import numpy as np

from textdsge.errors import InputError
from textdsge.kernels.arrays import Indices
from textdsge.kernels.solve.program import Op, Program
from textdsge.model.compile.guess import with_workable_guess
from textdsge.model.compile.timing import System, standard_form
from textdsge.model.dynare.definition import Definition, Equation
from textdsge.model.graph import ONE, ZERO, Graph, Node, Operation, Symbol

Row = dict[Symbol, Node]  # an equation's derivatives


class Compiled(NamedTuple):
    program: Program
    registers: dict[str, int]  # of each parameter that a user may set
    variables: list[str]  # with those that carry long leads and lags
    equations: list[Equation]
    residuals: Indices  # the register of each equation's residual at the steady state
    conditions: list[tuple[int, str]]  # a register that must hold zero, and the message if not


class _Problem(NamedTuple):
    """What goes into a program. Each variable is in either `start` or `derived`."""

    variables: list[str]
    start: dict[str, Node]  # the steady state or, with `static`, the guess for Newton's method
    derived: dict[str, Node]  # steady states that follow from those which Newton's method finds
    residuals: list[Node]
    rows: list[Row]
    static: list[Row]


def compile_model(model: Definition) -> Compiled:
    graph, system = model.graph, standard_form(model)
    start = _starting_point(model, system)
    residuals = [equation.residual for equation in system.equations]
    if model.loglinear:
        residuals, start = _in_logs(model, system, residuals, start)
    rows = [graph.gradient(r, lambda s: s.kind in ("variable", "shock")) for r in residuals]
    _check_all_appear(model, rows)

    at_start = _at_rest(model, residuals, start)
    newton = model.steady_state is None and any(residual != ZERO for residual in at_start)
    steady = {name: graph.symbol(Symbol("steady", name)) for name in system.variables}
    # Without Newton steps the equations can share subexpressions with the steady state.
    point = steady if newton else start
    rows = _rows_at_rest(model, rows, point)
    _eliminate_known_leads(graph, rows)
    residuals = _at_rest(model, residuals, point)
    if not model.checks_steady_state:
        residuals = [ZERO] * len(residuals)
    static = [graph.gradient(r, lambda s: s.kind == "steady") for r in residuals if newton]
    problem = _Problem(list(system.variables), start, {}, residuals, rows, static)
    failures = _at_shock_means(model, [condition.failure for condition in model.conditions])
    if model.unknowns:
        problem = _with_unknowns(model, problem)
        problem = _guarded(graph, problem, [*failures, *map(model.is_off, residuals)])
    elif failures:
        problem = _guarded(graph, problem, failures)
    trends = _at_rest(model, [model.trends.get(name, ZERO) for name in model.observables], point)
    program, parameters, register = _assemble(model, problem, residuals + failures, trends)
    program = with_workable_guess(program)
    conditions = [(register[n], c.message) for n, c in zip(failures, model.conditions, strict=True)]
    checked = _indices(register[node] for node in residuals)
    return Compiled(program, parameters, problem.variables, system.equations, checked, conditions)


def _with_unknowns(model: Definition, problem: _Problem) -> _Problem:
    """Newton's method solves only what a MATLAB solver would, and the formulas give the rest.

    A program solves for its variables, so each unknown becomes one, which never moves.
    """
    graph, known = model.graph, problem.variables
    guesses: dict[str, Node] = {}
    for name, unknown in model.unknowns.items():
        (guess,) = _at_shock_means(model, [unknown.guess])
        (guesses[name],) = graph.substitute([guess], lambda symbol: guesses.get(symbol.name))
    equations = _at_shock_means(model, [unknown.residual for unknown in model.unknowns.values()])
    return _Problem(
        variables=[*known, *guesses],
        start=guesses,
        derived=problem.start,
        residuals=[ZERO] * len(known) + equations,
        rows=problem.rows + [{Symbol("variable", name): ONE} for name in guesses],
        static=[{Symbol("steady", name): ONE} for name in known]
        + [graph.gradient(equation, lambda s: s.kind == "steady") for equation in equations],
    )


def _guarded(graph: Graph, problem: _Problem, failures: list[Node]) -> _Problem:
    """After any failure the Jacobian is NaN, so that the parameters are rejected."""
    zero_or_nan = graph.apply(Op.SQRT, graph.negate(reduce(graph.add, failures)))
    rows = [{s: graph.add(node, zero_or_nan) for s, node in row.items()} for row in problem.rows]
    return problem._replace(rows=rows)


def _starting_point(model: Definition, system: System) -> dict[str, Node]:
    """The steady state in terms of the parameters, or else the guess in initval."""
    given = model.steady_state or {}
    nodes = [
        given.get(symbol.name, model.graph.constant(model.initial.get(symbol.name, 0.0)))
        for symbol in system.variables.values()
    ]
    return dict(zip(system.variables, _at_shock_means(model, nodes), strict=True))


def _at_shock_means(model: Definition, nodes: list[Node]) -> list[Node]:
    return model.graph.substitute(nodes, lambda symbol: _shock_mean(model, symbol))


def _shock_mean(model: Definition, symbol: Symbol) -> Node | None:
    declared = model.symbols.get(symbol.name)
    if declared is None or declared.kind != "shock":
        return None
    return model.graph.constant(model.initial.get(symbol.name, 0.0))


def _in_logs(
    model: Definition, system: System, residuals: list[Node], start: dict[str, Node]
) -> tuple[list[Node], dict[str, Node]]:
    graph = model.graph
    logged = {name for name, symbol in system.variables.items() if symbol.kind == "variable"}
    logged -= model.derived.keys()
    residuals = graph.substitute(
        residuals, lambda s: graph.apply(Op.EXP, graph.symbol(s)) if s.name in logged else None
    )
    return residuals, start | {name: graph.apply(Op.LOG, start[name]) for name in sorted(logged)}


def _at_rest(model: Definition, nodes: list[Node], point: dict[str, Node]) -> list[Node]:
    """The nodes with every variable at `point`, and the parameters of steady_state_model."""
    given = model.steady_state or {}

    def replace(symbol: Symbol) -> Node | None:
        if symbol.kind == "parameter" and symbol.name in given:
            return _at_shock_means(model, [given[symbol.name]])[0]
        return point.get(symbol.name, _shock_mean(model, symbol))

    return model.graph.substitute(nodes, replace)


def _rows_at_rest(model: Definition, rows: list[Row], point: dict[str, Node]) -> list[Row]:
    nodes = iter(_at_rest(model, [node for row in rows for node in row.values()], point))
    return [{symbol: node for symbol in row if (node := next(nodes)) != ZERO} for row in rows]


def _check_all_appear(model: Definition, rows: list[Row]) -> None:
    used = {symbol.name for row in rows for symbol in row}
    for name in model.names("variable"):
        if name not in used:
            raise InputError(f"{model.places[name]}: `{name}` is in no equation. Remove it.")


def _eliminate_known_leads(graph: Graph, rows: list[Row]) -> None:
    """Replace a lead by its expectation wherever the past alone gives it: E d(+1) = rho d.

    The solver's cost is cubic in the number of leads, and exogenous processes need none.
    """
    expected: dict[str, Row] = {}
    backward = [row for row in rows if all(symbol.shift <= 0 for symbol in row)]
    known = -1
    while known < len(expected):
        known = len(expected)
        for row in backward:
            ahead = {s._replace(shift=s.shift + 1): row[s] for s in row if s.kind == "variable"}
            _substitute_leads(graph, ahead, expected)
            leads = [symbol for symbol in ahead if symbol.shift == 1]
            if len(leads) == 1:
                pivot = graph.negate(ahead.pop(leads[0]))
                expected[leads[0].name] = {s: graph.divide(n, pivot) for s, n in ahead.items()}
    for row in rows:
        _substitute_leads(graph, row, expected)


def _substitute_leads(graph: Graph, row: Row, expected: dict[str, Row]) -> None:
    for lead in [symbol for symbol in row if symbol.shift == 1 and symbol.name in expected]:
        weight = row.pop(lead)
        for symbol, node in expected[lead.name].items():
            row[symbol] = graph.add(row.get(symbol, ZERO), graph.multiply(weight, node))


def _covariance(model: Definition, names: list[str]) -> list[Node]:
    """The matrix, row by row. A covariance stays fixed when standard deviations change."""
    graph = model.graph
    undeclared = (model.values.keys() | model.priors.keys()) - model.symbols.keys()

    def parameter(name: str) -> Node:
        return graph.symbol(Symbol("parameter", name))

    def entry(first: str, second: str) -> Node:
        found = {f"corr_{first}_{second}", f"corr_{second}_{first}"} & undeclared
        if first != second and not found:
            return graph.constant(model.covariances.get(frozenset((first, second)), 0.0))
        scale = graph.multiply(parameter(f"stderr_{first}"), parameter(f"stderr_{second}"))
        return graph.multiply(scale, ONE if first == second else parameter(min(found)))

    return [entry(first, second) for first in names for second in names]


def _assemble(
    model: Definition, problem: _Problem, inspected: list[Node], trends: list[Node]
) -> tuple[Program, dict[str, int], dict[Node, int]]:
    """The program, and the registers of the parameters and of all nodes, `inspected` included."""
    graph, shocks = model.graph, model.names("shock")
    variables, start, derived, residuals, rows, static = problem
    present = {symbol for row in rows for symbol in row}
    lagged = [name for name in variables if Symbol("variable", name, -1) in present]
    leading = [name for name in variables if Symbol("variable", name, 1) in present]
    dated = ((variables, 0), (lagged, -1), (leading, 1))
    arguments = [Symbol("variable", name, shift) for names, shift in dated for name in names]
    column = {s: i for i, s in enumerate(arguments + [Symbol("shock", name) for name in shocks])}
    entries = sorted((i, column[s], node) for i, row in enumerate(rows) for s, node in row.items())

    covariances = [_covariance(model, names) for names in (shocks, model.observables)]
    steady = [graph.symbol(Symbol("steady", name)) for name in variables]
    first = [*start.values(), *covariances[0], *covariances[1]]
    slopes = [
        (i, column[s._replace(kind="variable")], n)
        for i, row in enumerate(static)
        for s, n in row.items()
    ]
    constants = [
        ZERO if model.options.prefilter else steady[variables.index(name)]
        for name in model.observables
    ]
    second = [*residuals, *inspected, *derived.values(), *(n for _, _, n in entries + slopes)]
    second += [*constants, *trends]
    values = _parameter_values(model, first + second)
    parameters = {name: graph.symbol(Symbol("parameter", name)) for name in values}
    nodes = graph.reachable([*first, *second, *steady, *parameters.values()])
    register = {node: i for i, node in enumerate(nodes)}

    def registers(nodes: Iterable[Node]) -> Indices:
        return _indices(register[node] for node in nodes)

    def sparse(entries: list[tuple[int, int, Node]]) -> Indices:
        return _indices(x for i, j, n in entries for x in (i, j, register[n])).reshape(-1, 3)

    def instructions(operations: Iterable[tuple[Node, object]]) -> Indices:
        table = [
            (content.op, *registers((node, content.a, content.b)))
            for node, content in operations
            if isinstance(content, Operation)
        ]
        return np.array(table, dtype=np.int64).reshape(-1, 4)

    contents = np.array([graph.value(node) or 0.0 for node in nodes])
    contents[registers(parameters.values())] = list(values.values())
    setup = {node: graph.nodes[node] for node in graph.reachable(first)}
    rest = [(node, graph.nodes[node]) for node in nodes if node not in setup]
    program = Program(
        registers=contents,
        estimated=registers(parameters[name] for name in model.priors),
        setup=instructions([*setup.items(), *_copies(graph, start)]),
        equations=instructions([*rest, *_copies(graph, derived)]),
        newton=bool(static),
        steady=registers(steady),
        residuals=registers(residuals),
        jacobian=sparse(entries),
        lagged=_indices(map(variables.index, lagged)),
        leading=_indices(map(variables.index, leading)),
        observed=_indices(map(variables.index, model.observables)),
        shock_covariance=registers(covariances[0]).reshape(len(shocks), len(shocks)),
        error_covariance=registers(covariances[1]).reshape((len(model.observables),) * 2),
        static_jacobian=sparse(slopes),
        mean=registers([*constants, *trends]).reshape(2, len(trends)),
    )
    named = {name: register[node] for name, node in parameters.items()}
    return program, named, register


def _copies(graph: Graph, steady_state: dict[str, Node]) -> list[tuple[Node, Operation]]:
    return [
        (graph.symbol(Symbol("steady", name)), Operation(Op.COPY, node, node))
        for name, node in steady_state.items()
    ]


def _parameter_values(model: Definition, roots: list[Node]) -> dict[str, float]:
    """The file's value of each parameter that steady_state_model does not simply overwrite."""
    used = dict.fromkeys(s.name for s in model.graph.symbols(roots) if s.kind == "parameter")
    for name, error in model.missing.items():
        if name in used or name in model.priors:
            raise error
    values = {
        name: value
        for name, value in model.values.items()
        if name in used
        or name in model.priors
        or not (name in (model.steady_state or {}) or (name in model.symbols and math.isnan(value)))
    }
    for name in (*model.names("shock"), *model.observables):
        values.setdefault(f"stderr_{name}", 0.0)
    for name in (*used, *model.priors):
        if name not in values:
            place = model.priors[name].place if name in model.priors else model.places[name]
            raise InputError(f"{place}: the parameter `{name}` has no value. Assign it one.")
    return values


def _indices(numbers: Iterable[int]) -> Indices:
    return np.fromiter(numbers, dtype=np.int64)
