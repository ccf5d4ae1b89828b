"""Dynare's operators and functions, built from the few that the interpreter knows."""

import inspect
import math
from collections.abc import Callable
from functools import partial
from typing import Any

from lark import Token, Transformer_NonRecursive, Tree, v_args
from lark.exceptions import VisitError

from textdsge.kernels.solve.program import Op
from textdsge.model.dynare.statements import Statement
from textdsge.model.graph import ONE, ZERO, Graph, Node, Symbol

MAX_SHIFT = 200

# The node for a name, some quarters ahead. It raises LookupError with the reason if there is none.
Resolver = Callable[[str, int], Node]
# What a name with brackets gives, or None if it is neither a function nor an array.
Helper = Callable[[str, list[Node]], Node | None]


def build(
    graph: Graph, statement: Statement, tree: Any, resolve: Resolver, helper: Helper | None = None
) -> Node:
    """The node of a parsed expression."""
    builder = _Builder(graph, statement, resolve, helper)
    try:
        return builder.transform(Tree("whole", [tree])).children[0]
    except VisitError as error:
        raise error.orig_exc from None


def call_function(
    graph: Graph, name: str, function: Callable[..., Node], arguments: list[Node]
) -> Node:
    try:
        inspect.signature(function).bind(graph, *arguments)
    except TypeError:
        reason = f"`{name}` has the wrong number of arguments. Correct the call."
        raise LookupError(reason) from None
    return function(graph, *arguments)


@v_args(inline=True)
class _Builder(Transformer_NonRecursive[Token, Any]):
    def __init__(
        self, graph: Graph, statement: Statement, resolve: Resolver, helper: Helper | None
    ) -> None:
        super().__init__(visit_tokens=False)
        self.graph, self.statement, self.resolve, self.helper = graph, statement, resolve, helper

    def number(self, token: Token) -> Node:
        return self.graph.constant(float(token.lower().replace("d", "e")))

    def name(self, token: Token, shift: int = 0) -> Node:
        if token.lower() in ("inf", "nan"):
            return self.graph.constant(float(token))
        try:
            return self.resolve(str(token), shift)
        except LookupError as error:
            raise self._error(token, error.args[0]) from None

    def unary(self, sign: Token, a: Node) -> Node:
        return self.graph.negate(a) if sign == "-" else a

    def binary(self, a: Node, operator: Token, b: Node) -> Node:
        return OPERATORS[operator](self.graph, a, b)

    def call(self, token: Token, *arguments: Node) -> Node:
        try:
            if function := FUNCTIONS.get(token.lower()):
                return call_function(self.graph, token, function, list(arguments))
            if self.helper and (value := self.helper(str(token), list(arguments))) is not None:
                return value
        except LookupError as error:
            raise self._error(token, error.args[0]) from None
        shift = self.graph.value(arguments[0])
        if len(arguments) > 1 or shift is None or not shift.is_integer():
            raise self._error(
                token,
                f"`{token}(...)` is neither a supported function nor a lead or lag by a whole "
                "number. Write the function out, or add the missing `*`.",
            )
        if abs(shift) > MAX_SHIFT:
            raise self._error(token, f"leads and lags are limited to {MAX_SHIFT}. Shorten it.")
        return self.name(token, int(shift))

    def _error(self, token: Token, message: str) -> Exception:
        return self.statement.error(message, token.line or 1)


def _less(g: Graph, a: Node, b: Node) -> Node:
    return g.apply(Op.LESS, a, b)


def _differ(g: Graph, a: Node, b: Node) -> Node:
    if None not in (g.value(a), g.value(b)):  # NaN differs from everything
        return g.constant(g.value(a) != g.value(b))
    return g.add(_less(g, a, b), _less(g, b, a))


def _choose(g: Graph, condition: Node, a: Node, b: Node) -> Node:
    return g.add(g.multiply(condition, a), g.multiply(g.subtract(ONE, condition), b))


def _sign(g: Graph, a: Node) -> Node:
    return g.subtract(_less(g, ZERO, a), _less(g, a, ZERO))


def _abs(g: Graph, a: Node) -> Node:
    return g.multiply(_sign(g, a), a)


def _arcsine(g: Graph, a: Node) -> Node:
    return g.apply(Op.ATAN, g.divide(a, g.apply(Op.SQRT, g.subtract(ONE, g.multiply(a, a)))))


def _normal_cdf(g: Graph, a: Node, mean: Node = ZERO, sd: Node = ONE) -> Node:
    z = g.divide(g.subtract(a, mean), g.multiply(sd, g.constant(math.sqrt(2))))
    return g.multiply(g.constant(0.5), g.add(ONE, g.apply(Op.ERF, z)))


def _normal_pdf(g: Graph, a: Node, mean: Node = ZERO, sd: Node = ONE) -> Node:
    z = g.divide(g.subtract(a, mean), sd)
    bell = g.apply(Op.EXP, g.multiply(g.constant(-0.5), g.multiply(z, z)))
    return g.divide(bell, g.multiply(sd, g.constant(math.sqrt(2 * math.pi))))


def _lognormal_cdf(g: Graph, a: Node, mean: Node = ZERO, sd: Node = ONE) -> Node:
    return _normal_cdf(g, g.apply(Op.LOG, a), mean, sd)


def _lognormal_pdf(g: Graph, a: Node, mean: Node = ZERO, sd: Node = ONE) -> Node:
    return g.divide(_normal_pdf(g, g.apply(Op.LOG, a), mean, sd), a)


def _hyperbolic(op: Op, g: Graph, a: Node) -> Node:
    both = g.apply(op, g.apply(Op.EXP, a), g.apply(Op.EXP, g.negate(a)))
    return g.multiply(g.constant(0.5), both)


def _tanh(g: Graph, a: Node) -> Node:
    return g.subtract(ONE, g.divide(g.constant(2), g.add(ONE, g.apply(Op.EXP, g.add(a, a)))))


def _inverse_hyperbolic(op: Op, g: Graph, a: Node) -> Node:
    return g.apply(Op.LOG, g.add(a, g.apply(Op.SQRT, g.apply(op, g.multiply(a, a), ONE))))


def _atanh(g: Graph, a: Node) -> Node:
    return g.multiply(g.constant(0.5), g.apply(Op.LOG, g.divide(g.add(ONE, a), g.subtract(ONE, a))))


def _steady_state(g: Graph, a: Node) -> Node:
    def at_rest(symbol: Symbol) -> Node | None:
        moves = symbol.kind in ("variable", "shock")
        return g.symbol(Symbol("steady", symbol.name)) if moves else None

    return g.substitute([a], at_rest)[0]


OPERATORS: dict[str, Callable[[Graph, Node, Node], Node]] = {
    "+": Graph.add,
    "-": Graph.subtract,
    "*": Graph.multiply,
    "/": Graph.divide,
    "^": lambda g, a, b: g.apply(Op.POWER, a, b),
    "<": _less,
    ">": lambda g, a, b: _less(g, b, a),
    "<=": lambda g, a, b: g.subtract(ONE, _less(g, b, a)),
    ">=": lambda g, a, b: g.subtract(ONE, _less(g, a, b)),
    "!=": _differ,
    "==": lambda g, a, b: g.subtract(ONE, _differ(g, a, b)),
}

FUNCTIONS: dict[str, Callable[..., Node]] = {
    "exp": lambda g, a: g.apply(Op.EXP, a),
    "log": lambda g, a: g.apply(Op.LOG, a),
    "ln": lambda g, a: g.apply(Op.LOG, a),
    "log10": lambda g, a: g.divide(g.apply(Op.LOG, a), g.constant(math.log(10))),
    "sqrt": lambda g, a: g.apply(Op.SQRT, a),
    "cbrt": lambda g, a: g.multiply(_sign(g, a), g.apply(Op.POWER, _abs(g, a), g.constant(1 / 3))),
    "sin": lambda g, a: g.apply(Op.SIN, a),
    "cos": lambda g, a: g.apply(Op.COS, a),
    "tan": lambda g, a: g.divide(g.apply(Op.SIN, a), g.apply(Op.COS, a)),
    "asin": _arcsine,
    "acos": lambda g, a: g.subtract(g.constant(math.pi / 2), _arcsine(g, a)),
    "atan": lambda g, a: g.apply(Op.ATAN, a),
    "erf": lambda g, a: g.apply(Op.ERF, a),
    "abs": _abs,
    "sign": _sign,
    "max": lambda g, a, b: _choose(g, _less(g, b, a), a, b),
    "min": lambda g, a, b: _choose(g, _less(g, a, b), a, b),
    "normcdf": _normal_cdf,
    "normpdf": _normal_pdf,
    "steady_state": _steady_state,
}
RESERVED = {*FUNCTIONS, "inf", "nan"}

# Those of MATLAB's that have a formula. Their names are not reserved.
MATLAB_FUNCTIONS: dict[str, Callable[..., Node]] = {
    "sinh": partial(_hyperbolic, Op.SUBTRACT),
    "cosh": partial(_hyperbolic, Op.ADD),
    "tanh": _tanh,
    "asinh": partial(_inverse_hyperbolic, Op.ADD),
    "acosh": partial(_inverse_hyperbolic, Op.SUBTRACT),
    "atanh": _atanh,
    "erfc": lambda g, a: g.subtract(ONE, g.apply(Op.ERF, a)),
    "logncdf": _lognormal_cdf,
    "lognpdf": _lognormal_pdf,
    "log1p": lambda g, a: g.apply(Op.LOG, g.add(ONE, a)),
    "expm1": lambda g, a: g.subtract(g.apply(Op.EXP, a), ONE),
    "log2": lambda g, a: g.divide(g.apply(Op.LOG, a), g.constant(math.log(2))),
    "power": OPERATORS["^"],
}
