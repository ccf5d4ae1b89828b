"""Expressions as a graph in which equal subexpressions are one node, with exact derivatives.

A node is a position in the graph, and comes after its operands. Every walk is therefore a loop
in order of position, however deep the expression.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np

from textdsge.kernels.solve.program import Op

Node = int
ZERO, ONE = 0, 1
MAX_EXPANDED_POWER = 4


class Symbol(NamedTuple):
    kind: Literal["parameter", "variable", "shock", "steady", "trend", "expected"]
    name: str
    shift: int = 0  # quarters ahead


class Operation(NamedTuple):
    op: Op
    a: Node
    b: Node  # equals `a` if the operation is unary


_FOLD: dict[Op, Callable[[Any, Any], Any]] = {
    Op.ADD: np.add,
    Op.SUBTRACT: np.subtract,
    Op.MULTIPLY: np.multiply,
    Op.DIVIDE: np.divide,
    Op.POWER: np.power,
    Op.LESS: np.less,
    Op.EXP: lambda a, _: np.exp(a),
    Op.LOG: lambda a, _: np.log(a),
    Op.SQRT: lambda a, _: np.sqrt(a),
    Op.ERF: lambda a, _: math.erf(a),
    Op.SIN: lambda a, _: np.sin(a),
    Op.COS: lambda a, _: np.cos(a),
    Op.ATAN: lambda a, _: np.arctan(a),
}


class Graph:
    def __init__(self) -> None:
        self.nodes: list[float | Symbol | Operation] = [0.0, 1.0]
        self._positions: dict[float | Symbol | Operation, Node] = {0.0: ZERO, 1.0: ONE}

    def constant(self, value: float) -> Node:
        return self._intern(float(value))

    def symbol(self, symbol: Symbol) -> Node:
        return self._intern(symbol)

    def value(self, node: Node) -> float | None:
        """The number that a node is, if it is one."""
        content = self.nodes[node]
        return content if isinstance(content, float) else None

    def apply(self, op: Op, a: Node, b: Node | None = None) -> Node:
        b = a if b is None else b
        if self.value(a) is not None and self.value(b) is not None:
            with np.errstate(all="ignore"):
                return self.constant(_FOLD[op](self.value(a), self.value(b)))
        if op in (Op.ADD, Op.MULTIPLY) and a > b:
            a, b = b, a
        simpler = self._simplify(op, a, b)
        return self._intern(Operation(op, a, b)) if simpler is None else simpler

    def add(self, a: Node, b: Node) -> Node:
        return self.apply(Op.ADD, a, b)

    def subtract(self, a: Node, b: Node) -> Node:
        return self.apply(Op.SUBTRACT, a, b)

    def multiply(self, a: Node, b: Node) -> Node:
        return self.apply(Op.MULTIPLY, a, b)

    def divide(self, a: Node, b: Node) -> Node:
        return self.apply(Op.DIVIDE, a, b)

    def negate(self, a: Node) -> Node:
        return self.subtract(ZERO, a)

    def reachable(self, roots: Iterable[Node]) -> list[Node]:
        """The roots and all that they are computed from, operands first."""
        seen: set[Node] = set()
        pending = list(roots)
        while pending:
            node = pending.pop()
            if node not in seen:
                seen.add(node)
                if isinstance(content := self.nodes[node], Operation):
                    pending += (content.a, content.b)
        return sorted(seen)

    def symbols(self, roots: Iterable[Node]) -> list[Symbol]:
        contents = (self.nodes[node] for node in self.reachable(roots))
        return [content for content in contents if isinstance(content, Symbol)]

    def substitute(self, roots: list[Node], replace: Callable[[Symbol], Node | None]) -> list[Node]:
        """The roots with symbols replaced. A symbol for which `replace` gives None stays."""
        image: dict[Node, Node] = {}
        for node in self.reachable(roots):
            content = self.nodes[node]
            if isinstance(content, Operation):
                image[node] = self.apply(content.op, image[content.a], image[content.b])
            else:
                replacement = replace(content) if isinstance(content, Symbol) else None
                image[node] = node if replacement is None else replacement
        return [image[root] for root in roots]

    def shifted(self, root: Node, quarters: int) -> Node:
        """The same expression, some quarters later."""

        def shift(symbol: Symbol) -> Node | None:
            if symbol.kind in ("parameter", "steady"):
                return None
            return self.symbol(symbol._replace(shift=symbol.shift + quarters))

        return self.substitute([root], shift)[0]

    def evaluate(self, root: Node, point: Mapping[Symbol, float]) -> float:
        value = self.value(self.substitute([root], lambda symbol: self.constant(point[symbol]))[0])
        assert value is not None, "every symbol was replaced by a number"
        return value

    def gradient(self, root: Node, wanted: Callable[[Symbol], bool]) -> dict[Symbol, Node]:
        """Derivatives with respect to the wanted symbols, by the chain rule from the root down."""
        varying: dict[Node, Node] = {}  # each node that a wanted symbol moves, and d root / d node
        for node in self.reachable([root]):
            content = self.nodes[node]
            if isinstance(content, Operation):
                if content.a in varying or content.b in varying:
                    varying[node] = ZERO
            elif isinstance(content, Symbol) and wanted(content):
                varying[node] = ZERO
        if root in varying:
            varying[root] = ONE
        derivatives = {}
        for node in reversed(varying):
            content = self.nodes[node]
            if isinstance(content, Symbol):
                derivatives[content] = varying[node]
            elif isinstance(content, Operation):
                for operand, partial in self._partials(node, content, varying):
                    term = self.multiply(varying[node], partial)
                    varying[operand] = self.add(varying[operand], term)
        return derivatives

    def _partials(
        self, node: Node, operation: Operation, varying: dict[Node, Node]
    ) -> Iterable[tuple[Node, Node]]:
        op, a, b = operation
        if a in varying:
            yield a, self._by_first(node, op, a, b)
        if b in varying:
            yield b, self._by_second(node, op, a, b)

    def _by_first(self, node: Node, op: Op, a: Node, b: Node) -> Node:
        match op:
            case Op.ADD | Op.SUBTRACT:
                return ONE
            case Op.MULTIPLY:
                return b
            case Op.DIVIDE:
                return self.divide(ONE, b)
            case Op.POWER:
                return self._power_slope(node, a, b)
            case Op.EXP:
                return node
            case Op.LOG:
                return self.divide(ONE, a)
            case Op.SQRT:
                return self.divide(self.constant(0.5), node)
            case Op.ERF:
                bell = self.apply(Op.EXP, self.negate(self.multiply(a, a)))
                return self.multiply(self.constant(2 / math.sqrt(math.pi)), bell)
            case Op.SIN:
                return self.apply(Op.COS, a)
            case Op.COS:
                return self.negate(self.apply(Op.SIN, a))
            case Op.ATAN:
                return self.divide(ONE, self.add(ONE, self.multiply(a, a)))
        return ZERO

    def _by_second(self, node: Node, op: Op, a: Node, b: Node) -> Node:
        match op:
            case Op.ADD:
                return ONE
            case Op.SUBTRACT:
                return self.constant(-1)
            case Op.MULTIPLY:
                return a
            case Op.DIVIDE:
                return self.negate(self.divide(node, b))
            case Op.POWER:
                return self.multiply(node, self.apply(Op.LOG, a))
        return ZERO

    def _power_slope(self, power: Node, a: Node, b: Node) -> Node:
        """b a^(b-1) as b a^b / a, which saves a costly call. At a = 0 it is 0/0, so there a^(b-1)
        is put in by hand: 0, 1 or infinite as b is above, at or below 1.
        """
        at_zero = self.subtract(ONE, self.apply(Op.LESS, ZERO, self.multiply(a, a)))
        top = self.multiply(at_zero, self.subtract(ONE, self.apply(Op.LESS, ONE, b)))
        bottom = self.multiply(at_zero, self.subtract(ONE, self.apply(Op.LESS, b, ONE)))
        return self.multiply(b, self.divide(self.add(power, top), self.add(a, bottom)))

    def _simplify(self, op: Op, a: Node, b: Node) -> Node | None:
        match op:
            case Op.ADD if a == ZERO:
                return b
            case Op.SUBTRACT if b in (ZERO, a):
                return a if b == ZERO else ZERO
            case Op.MULTIPLY if a in (ZERO, ONE):
                return ZERO if a == ZERO else b
            case Op.DIVIDE if a == ZERO or b == ONE:
                return a
            case Op.DIVIDE if a == b:
                return ONE
            case Op.POWER if a == ONE or b == ZERO:
                return ONE
            case Op.POWER if (exponent := self.value(b)) in range(1, MAX_EXPANDED_POWER + 1):
                assert exponent is not None
                return self.multiply(a, self.apply(Op.POWER, a, self.constant(exponent - 1)))
            case Op.EXP if isinstance(inner := self.nodes[a], Operation) and inner.op == Op.LOG:
                # Undefined for a negative number, like the logarithm, but far cheaper.
                root = self.apply(Op.SQRT, inner.a)
                return self.multiply(root, root)
        return None

    def _intern(self, content: float | Symbol | Operation) -> Node:
        node = self._positions.setdefault(content, len(self.nodes))
        if node == len(self.nodes):
            self.nodes.append(content)
        return node
