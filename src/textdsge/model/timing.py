"""Rewrite a model so that it is stationary and has leads and lags of one quarter only."""

from typing import NamedTuple

from textdsge.errors import InputError
from textdsge.kernels.program import Op
from textdsge.model.definition import Definition, Equation
from textdsge.model.graph import ONE, ZERO, Graph, Node, Symbol

MAX_VARIABLES = 2000


class System(NamedTuple):
    """The declared variables and equations come first, then those that carry longer shifts."""

    equations: list[Equation]
    variables: dict[str, Symbol]  # each with the declared variable or shock that it stands for


def standard_form(model: Definition) -> System:
    graph = model.graph

    def retime(symbol: Symbol) -> Node | None:
        if symbol.kind != "variable" or symbol.name not in model.predetermined:
            return None
        return graph.symbol(symbol._replace(shift=symbol.shift - 1))

    residuals = graph.substitute([equation.residual for equation in model.equations], retime)
    residuals = _detrend(model, residuals)
    system = System([], {name: model.symbols[name] for name in model.names("variable")})
    residuals = graph.substitute(residuals, lambda symbol: _shorten(model, system, symbol))
    declared = [e._replace(residual=r) for e, r in zip(model.equations, residuals, strict=True)]
    if len(system.variables) > MAX_VARIABLES:
        raise InputError(
            f"{model.origin}: {len(system.variables)} variables, counting those for long leads "
            f"and lags, is over the limit of {MAX_VARIABLES}. Use a smaller model."
        )
    return system._replace(equations=declared + system.equations)


def _shorten(model: Definition, system: System, symbol: Symbol) -> Node | None:
    """x(-3) becomes the lag of a variable named x(-2), itself the lag of one named x(-1)."""
    graph = model.graph
    if symbol.kind == "shock" and symbol.shift > 0:
        return graph.symbol(Symbol("steady", symbol.name))  # it is expected to be at its mean
    if symbol.kind not in ("variable", "shock") or symbol.shift == 0:
        return None
    step = 1 if symbol.shift > 0 else -1
    is_shock = symbol.kind == "shock"
    carried = symbol._replace(shift=0 if is_shock else step)
    for shift in range(carried.shift, symbol.shift, step):
        name = f"{symbol.name}({shift:+d})"
        if name not in system.variables:
            system.variables[name] = symbol._replace(shift=0)
            residual = graph.subtract(graph.symbol(Symbol("variable", name)), graph.symbol(carried))
            system.equations.append(Equation(residual, model.places[symbol.name], name))
        carried = Symbol("variable", name, step)
    return graph.symbol(carried)


def _detrend(model: Definition, residuals: list[Node]) -> list[Node]:
    """Multiply each variable by its deflator, then measure trends against this quarter's."""
    graph = model.graph
    for name, (deflator, in_logs) in reversed(model.deflators.items()):

        def inflate(
            symbol: Symbol, name: str = name, deflator: Node = deflator, in_logs: bool = in_logs
        ) -> Node | None:
            if symbol.kind != "variable" or symbol.name != name:
                return None
            op = Op.ADD if in_logs else Op.MULTIPLY
            return graph.apply(op, graph.symbol(symbol), _shifted(graph, deflator, symbol.shift))

        residuals = graph.substitute(residuals, inflate)
    return graph.substitute(residuals, lambda s: _trend(model, s) if s.kind == "trend" else None)


def _trend(model: Definition, symbol: Symbol) -> Node:
    growth, in_logs = model.trend_growth[symbol.name]
    forward, back = (Op.ADD, Op.SUBTRACT) if in_logs else (Op.MULTIPLY, Op.DIVIDE)
    level = ZERO if in_logs else ONE
    for shift in range(1, symbol.shift + 1):
        level = model.graph.apply(forward, level, _shifted(model.graph, growth, shift))
    for shift in range(0, symbol.shift, -1):
        level = model.graph.apply(back, level, _shifted(model.graph, growth, shift))
    return level


def _shifted(graph: Graph, node: Node, quarters: int) -> Node:
    def shift(symbol: Symbol) -> Node | None:
        if symbol.kind in ("parameter", "steady"):
            return None
        return graph.symbol(symbol._replace(shift=symbol.shift + quarters))

    return graph.substitute([node], shift)[0]
