"""Rewrite a model so that it is stationary and has leads and lags of one quarter only."""

import math
from random import Random
from typing import NamedTuple

from textdsge.errors import InputError
from textdsge.kernels.solve.program import Op
from textdsge.model.dynare.definition import Definition, Equation
from textdsge.model.graph import ONE, ZERO, Node, Symbol

MAX_VARIABLES = 1000
MAX_SHOCKS = 1000


class System(NamedTuple):
    """The declared variables and equations come first, then those that carry longer shifts."""

    equations: list[Equation]
    variables: dict[str, Symbol]  # each with the declared variable or shock that it stands for


def standard_form(model: Definition) -> System:
    if (shocks := len(model.names("shock"))) > MAX_SHOCKS:
        raise InputError(
            f"{model.origin}: {shocks} shocks is over the limit of {MAX_SHOCKS}. Use fewer."
        )
    graph = model.graph

    def retime(symbol: Symbol) -> Node | None:
        if symbol.kind != "variable" or symbol.name not in model.predetermined:
            return None
        return graph.symbol(symbol._replace(shift=symbol.shift - 1))

    residuals = graph.substitute([equation.residual for equation in model.equations], retime)
    residuals, equations = _detrend(model, residuals), list(model.equations)
    for name, formula in model.derived.items():
        residuals.append(graph.subtract(graph.symbol(model.symbols[name]), formula))
        equations.append(Equation(residuals[-1], model.places[name], name))
    system = System([], {name: model.symbols[name] for name in model.names("variable")})
    formulas = graph.substitute(list(model.expected.values()), retime)
    for name, formula in zip(model.expected, formulas, strict=True):
        system.variables[name] = Symbol("expected", name)
        residuals.append(graph.subtract(graph.symbol(Symbol("variable", name)), formula))
        equations.append(Equation(residuals[-1], model.places[name], name))
    _check_size(model, system)
    residuals = graph.substitute(residuals, lambda symbol: _shorten(model, system, symbol))
    declared = [e._replace(residual=r) for e, r in zip(equations, residuals, strict=True)]
    _check_size(model, system)
    return system._replace(equations=declared + system.equations)


def _check_size(model: Definition, system: System) -> None:
    if len(system.variables) > MAX_VARIABLES:
        raise InputError(
            f"{model.origin}: {len(system.variables)} variables, counting those for long leads "
            f"and lags, is over the limit of {MAX_VARIABLES}. Use a smaller model."
        )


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
            system.variables[name] = system.variables.get(symbol.name, symbol._replace(shift=0))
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
            return graph.apply(op, graph.symbol(symbol), graph.shifted(deflator, symbol.shift))

        residuals = graph.substitute(residuals, inflate)
    residuals = graph.substitute(residuals, lambda symbol: _trend_from_today(model, symbol))
    for trend in model.trend_growth:
        for equation, residual in zip(model.equations, residuals, strict=True):
            if not _is_balanced(model, residual, Symbol("trend", trend)):
                raise InputError(
                    f"{equation.place}: the trend `{trend}` does not cancel from this equation. "
                    "Check the deflators."
                )
    today = {name: ZERO if in_logs else ONE for name, (_, in_logs) in model.trend_growth.items()}
    return graph.substitute(residuals, lambda symbol: today.get(symbol.name))


def _is_balanced(model: Definition, residual: Node, trend: Symbol) -> bool:
    """Whether the trend's level only rescales the equation, judged at a few arbitrary points."""
    graph, generator, ratios = model.graph, Random(0), []
    symbols = graph.symbols([residual])
    fixed = {s: model.values.get(s.name, math.nan) for s in symbols if s.kind == "parameter"}
    for _ in range(8):
        point = {symbol: generator.uniform(0.2, 1.2) for symbol in symbols} | fixed
        low, high = (graph.evaluate(residual, point | {trend: level}) for level in (1, 2))
        if low and math.isfinite(high / low):
            ratios.append(high / low)
    return all(math.isclose(ratio, ratios[0], rel_tol=1e-6) for ratio in ratios)


def _trend_from_today(model: Definition, symbol: Symbol) -> Node | None:
    if symbol.kind != "trend":
        return None
    growth, in_logs = model.trend_growth[symbol.name]
    forward, back = (Op.ADD, Op.SUBTRACT) if in_logs else (Op.MULTIPLY, Op.DIVIDE)
    level = model.graph.symbol(symbol._replace(shift=0))
    for shift in range(1, symbol.shift + 1):
        level = model.graph.apply(forward, level, model.graph.shifted(growth, shift))
    for shift in range(0, symbol.shift, -1):
        level = model.graph.apply(back, level, model.graph.shifted(growth, shift))
    return level
