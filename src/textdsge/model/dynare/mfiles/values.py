"""MATLAB's values, with formulas in place of numbers.

A number is a node of the graph, a row or column a list of nodes, text a str, a list of names a
tuple, and a struct a dict. Lists have no orientation, so nothing that depends on one is read.
"""

import math
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from textdsge.model.dynare.expressions import FUNCTIONS, OPERATORS
from textdsge.model.graph import ONE, ZERO, Graph, Node

MAX_ITEMS = 10_000  # of a vector or a text

Value = Any
COLON = slice(None)
SOLVER_OPTIONS = object()


class SubsetError(Exception):
    """What is outside the subset, and the remedy; the caller adds the place."""


def scalar(value: Value) -> Node:
    if isinstance(value, list) and len(value) == 1:
        value = value[0]
    if not isinstance(value, Node):
        raise SubsetError("a single number is needed here. Write the elements out one by one.")
    return value


def vector(value: Value) -> list[Node]:
    return value if isinstance(value, list) else [scalar(value)]


def whole(graph: Graph, value: Value) -> int:
    number = graph.value(scalar(value))
    if number is None or not number.is_integer() or abs(number) > MAX_ITEMS:
        raise SubsetError(f"a fixed whole number up to {MAX_ITEMS} is needed here. Write it out.")
    return int(number)


def truth(graph: Graph, value: Value) -> Node:
    return OPERATORS["!="](graph, scalar(value), ZERO)


def negation(graph: Graph, value: Value) -> Node:
    return graph.subtract(ONE, truth(graph, value))


def binary(graph: Graph, a: Value, symbol: str, b: Value) -> Value:
    if symbol[0] in "|&":
        join = graph.add if symbol[0] == "|" else graph.multiply
        return truth(graph, join(truth(graph, a), truth(graph, b)))
    apply = partial(OPERATORS[symbol.lstrip(".").replace("~", "!")], graph)
    if len(vector(a)) != 1 and symbol != "^":
        return [apply(item, scalar(b)) for item in a]
    if len(vector(b)) != 1 and symbol not in ("^", "/"):
        return [apply(scalar(a), item) for item in b]
    return apply(scalar(a), scalar(b))


def concatenate(items: list[Value]) -> Value:
    is_text = bool(items) and all(isinstance(item, str) for item in items)
    parts = items if is_text else [vector(item) for item in items]
    if not is_text and len(parts) > 1 and len(set(map(len, parts))) == 1 and len(parts[0]) > 1:
        raise SubsetError("this could be a matrix, which is not read. List the elements.")
    if sum(map(len, parts)) > MAX_ITEMS:
        raise SubsetError(f"this is over the limit of {MAX_ITEMS} items. Shorten it.")
    return "".join(items) if is_text else [node for part in parts for node in part]


def position(graph: Graph, indices: list[Value]) -> int:
    """From `(i)` or `(i, 1)`, counting from 0."""
    if indices[1:] not in ([], [ONE]) or whole(graph, indices[0]) < 1:
        raise SubsetError("this index is not read. Write `x(i)`, with `i` from 1.")
    return whole(graph, indices[0]) - 1


def element(graph: Graph, items: Value, indices: list[Value]) -> Value:
    if isinstance(items, tuple) and indices[1:] == [COLON]:  # names were once a matrix of letters
        indices = indices[:1]
    items, at = items if isinstance(items, tuple) else vector(items), position(graph, indices)
    if at >= len(items):
        raise SubsetError(f"the index {at + 1} is out of range. Use 1 to {len(items)}.")
    return items[at]


def _filled(number: float, graph: Graph, *sizes: Value) -> Value:
    shape = sorted(whole(graph, size) for size in (*sizes, *sizes, ONE, ONE)[:2])
    if shape[0] != 1 or len(sizes) > 2:
        raise SubsetError("matrices are not read. Use numbers, or one row or column of them.")
    return [graph.constant(number)] * shape[1]


def _each(function: Callable[..., Node], graph: Graph, a: Value, *others: Value) -> Value:
    return [function(graph, item, *map(scalar, others)) for item in vector(a)]


def _extreme(name: str, graph: Graph, a: Value, b: Value = None) -> Node:
    items = vector(a) if b is None else [scalar(a), scalar(b)]
    return reduce(partial(FUNCTIONS[name], graph), items)


def _is_number(graph: Graph, a: Node) -> Node:
    """What would be complex in MATLAB is NaN here."""
    below, above = (OPERATORS["<"](graph, *pair) for pair in ((a, ONE), (ZERO, a)))
    return truth(graph, graph.add(below, above))


def _sum(graph: Graph, items: list[Node]) -> Node:
    return reduce(graph.add, items, ZERO)


def _length(graph: Graph, items: Value) -> Node:
    return graph.constant(len(items if isinstance(items, tuple | str) else vector(items)))


def _rows(graph: Graph, names: Value, axis: Value) -> Node:
    if not isinstance(names, tuple) or axis != ONE:
        raise SubsetError("`size` is read only for lists of names. Use `length`.")
    return _length(graph, names)


def _place_in(graph: Graph, name: Value, names: Value, manner: Value) -> Node:
    if not isinstance(names, tuple) or manner != "exact" or name not in names:
        raise SubsetError("this is not read. Write `strmatch(NAME, M_.endo_names, 'exact')`.")
    return graph.constant(names.index(name) + 1)


_ELEMENTWISE = "exp log log10 sqrt sin cos tan asin acos atan erf abs sign normcdf normpdf"
BUILT_IN: dict[str, Callable[..., Value]] = {
    **{name: partial(_each, FUNCTIONS[name]) for name in _ELEMENTWISE.split()},
    **{name: partial(_extreme, name) for name in ("min", "max")},
    **dict.fromkeys(("NaN", "nan"), partial(_filled, math.nan)),
    **dict.fromkeys(("Inf", "inf"), partial(_filled, math.inf)),
    **dict.fromkeys(("zeros", "false"), partial(_filled, 0)),
    **dict.fromkeys(("ones", "true"), partial(_filled, 1)),
    **dict.fromkeys(("length", "numel"), _length),
    **dict.fromkeys(("int2str", "num2str"), lambda g, a: str(whole(g, a))),
    "deblank": lambda g, text: str.rstrip(text),
    **dict.fromkeys(("optimset", "optimoptions"), lambda g, *_: SOLVER_OPTIONS),
    "pi": lambda g: g.constant(math.pi),
    "eps": lambda g: g.constant(2.0**-52),
    "size": _rows,
    "strmatch": _place_in,
    "real": lambda g, a: vector(a),
    "sum": lambda g, a: _sum(g, vector(a)),
    "norm": lambda g, a: FUNCTIONS["sqrt"](g, _sum(g, [g.multiply(x, x) for x in vector(a)])),
    "any": lambda g, a: truth(g, _sum(g, _each(truth, g, a))),
    "isnan": partial(_each, lambda g, a: negation(g, _is_number(g, a))),
    "isreal": lambda g, a: _is_number(g, _sum(g, vector(a))),
    # Files ask these two only to choose among solvers.
    "isoctave": lambda g: ZERO,
    "user_has_matlab_license": lambda g, _: ONE,
}
