"""MATLAB's values, with formulas in place of numbers.

A number is a node of the graph, a vector or matrix an array of nodes in two dimensions, text a
str, a list of names a tuple, and a struct a dict. An InputError stands for a value that only
MATLAB could give, and is raised where the value is used.
"""

from collections.abc import Callable
from functools import cache, partial, reduce
from typing import Any

import numpy as np

from textdsge.errors import InputError
from textdsge.model.dynare.expressions import OPERATORS
from textdsge.model.graph import ONE, ZERO, Graph, Node

MAX_ITEMS = 10_000  # of a matrix or a text, and terms in a product of matrices
MAX_FORMULA_ROWS = 6  # of a matrix of formulas that is inverted

Value = Any
COLON = slice(None)
SOLVER_OPTIONS = object()


class SubsetError(Exception):
    """What is outside the subset, and the remedy; the caller adds the place."""


def scalar(value: Value) -> Node:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if not isinstance(value, Node):
        raise SubsetError("a single number is needed here. Write the elements out one by one.")
    return value


def matrix(value: Value) -> np.ndarray:
    return value if isinstance(value, np.ndarray) else np.array([[scalar(value)]])


def vector(value: Value) -> list[Node]:
    if min(matrix(value).shape) > 1:
        raise SubsetError("a matrix is not read here. Give one row or column.")
    return matrix(value).ravel().tolist()


def column(nodes: list[Node]) -> np.ndarray:
    return np.array(nodes, dtype=int).reshape(-1, 1)


def check_size(items: int) -> None:
    if items > MAX_ITEMS:
        raise SubsetError(f"this is over the limit of {MAX_ITEMS} items. Shorten it.")


def numbers(graph: Graph, value: Value) -> np.ndarray:
    found = [graph.value(node) for node in matrix(value).flat]
    if None in found:
        raise SubsetError(
            "this is worked out only for fixed numbers, and not as a formula in the parameters. "
            "Assign its result to a parameter in the model file."
        )
    return np.array(found, dtype=float).reshape(matrix(value).shape)


def constants(graph: Graph, array: Any) -> np.ndarray:
    check_size(np.size(array))
    nodes = [graph.constant(number) for number in np.ravel(array)]
    return np.array(nodes, dtype=int).reshape(np.atleast_2d(array).shape)


def usable(graph: Graph, value: Value) -> Value:
    """A value as it is taken from a variable. Loaded numbers enter the graph only now."""
    if isinstance(value, InputError):
        raise value
    is_loaded = isinstance(value, np.ndarray) and value.dtype == float
    return constants(graph, value) if is_loaded else value


def whole(graph: Graph, value: Value) -> int:
    number = graph.value(scalar(value))
    if number is None or not number.is_integer() or abs(number) > MAX_ITEMS:
        raise SubsetError(f"a fixed whole number up to {MAX_ITEMS} is needed here. Write it out.")
    return int(number)


def truth(graph: Graph, value: Value) -> Node:
    return OPERATORS["!="](graph, scalar(value), ZERO)


def negation(graph: Graph, value: Value) -> Node:
    return graph.subtract(ONE, truth(graph, value))


def each(function: Callable[..., Node], graph: Graph, *operands: Value) -> Value:
    if all(isinstance(operand, Node) for operand in operands):
        return function(graph, *operands)
    together = np.broadcast(*map(matrix, operands))
    check_size(together.size)
    nodes = [function(graph, *map(int, items)) for items in together]
    return np.array(nodes, dtype=int).reshape(together.shape)


def binary(graph: Graph, a: Value, symbol: str, b: Value) -> Value:
    if symbol[0] in "|&":
        join = graph.add if symbol[0] == "|" else graph.multiply
        return truth(graph, join(truth(graph, a), truth(graph, b)))
    is_single = [matrix(a).size == 1, matrix(b).size == 1]
    if symbol == "*" and not any(is_single):
        return _product(graph, a, b)
    if symbol == "\\":
        return binary(graph, binary(graph, a, "^", graph.constant(-1)), "*", b)
    if symbol == "/" and not is_single[1]:
        return binary(graph, a, "*", binary(graph, b, "^", graph.constant(-1)))
    if symbol == "^" and not all(is_single):
        return _power(graph, matrix(a), whole(graph, b))
    return each(OPERATORS[symbol.lstrip(".").replace("~", "!")], graph, a, b)


def _product(graph: Graph, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    check_size(a.size * b.shape[1])
    if a.shape[1] != len(b):
        raise SubsetError("the sizes of these matrices do not fit. Check them.")
    terms = (each(Graph.multiply, graph, a[:, [k]], b[[k]]) for k in range(len(b)))
    return reduce(partial(each, Graph.add, graph), terms)


def _power(graph: Graph, a: np.ndarray, exponent: int) -> np.ndarray:
    if len(a) != a.shape[1]:
        raise SubsetError("only a square matrix has a power or an inverse here. Check its size.")
    if exponent != -1 or len(a) > MAX_FORMULA_ROWS or not graph.symbols(a.ravel().tolist()):
        return constants(graph, np.linalg.matrix_power(numbers(graph, a), exponent))
    everything = frozenset(range(len(a)))

    # Cramer's rule needs no pivots, whose choice would depend on the parameters.
    @cache
    def minor(rows: frozenset[int], columns: frozenset[int]) -> Node:
        total = ZERO if rows else ONE
        for k, j in enumerate(sorted(columns)):
            rest = minor(rows - {min(rows)}, columns - {j})
            term = graph.multiply(int(a[min(rows), j]), rest)
            total = (graph.subtract if k % 2 else graph.add)(total, term)
        return total

    def entry(i: int, j: int) -> Node:
        ratio = graph.divide(minor(everything - {j}, everything - {i}), minor(*[everything] * 2))
        return graph.negate(ratio) if (i + j) % 2 else ratio

    return np.array([[entry(i, j) for j in range(len(a))] for i in range(len(a))])


def concatenate(items: list[Value], axis: int) -> Value:
    if len(items) == 1:
        return items[0]
    if axis == 1 and all(isinstance(item, str) for item in items):
        check_size(sum(map(len, items)))
        return "".join(items)
    parts = [matrix(item) for item in items if matrix(item).size]
    check_size(sum(part.size for part in parts))
    if len({part.shape[1 - axis] for part in parts}) > 1:
        raise SubsetError("the rows or columns of this matrix differ in length. Check them.")
    return np.concatenate(parts, axis) if parts else np.zeros((0, 0), int)


def extents(items: Value, indices: int) -> tuple[int, ...]:
    """How far each of one or two indices can go."""
    shape = (len(items), 1) if isinstance(items, tuple) else matrix(items).shape
    if indices not in (1, 2):
        raise SubsetError("this index is not read. Write `x(i)` or `x(i, j)`.")
    return shape if indices == 2 else (shape[0] * shape[1],)


def _positions(graph: Graph, index: Value, extent: int) -> list[int]:
    """Counting from 0. A mask of true and false has zeros or repeats, so it is refused."""
    if index is COLON:
        return list(range(extent))
    found = [whole(graph, node) - 1 for node in vector(index)]
    if min(found, default=0) < 0 or len(set(found)) < len(found):
        raise SubsetError("this index is not read. Give distinct whole numbers from 1.")
    return found


def element(graph: Graph, items: Value, indices: list[Value]) -> Value:
    limits = extents(items, len(indices))
    at = [_positions(graph, *pair) for pair in zip(indices, limits, strict=True)]
    for chosen, limit in zip(at, limits, strict=True):
        if max(chosen, default=-1) >= limit:
            raise SubsetError(f"the index {max(chosen) + 1} is out of range. Use 1 to {limit}.")
    if isinstance(items, tuple):  # names were once a matrix of letters, so (i, :) is one name
        (only,) = at[0]
        return items[only]
    items = matrix(items)
    if len(at) == 2:
        return items[np.ix_(*at)]
    taken = column(items.ravel("F")[at[0]].tolist())
    if indices[0] is COLON:
        return taken
    return taken.T if len(items if min(items.shape) == 1 else matrix(indices[0])) == 1 else taken


def with_elements(graph: Graph, old: Value, indices: list[Value], new: Value) -> np.ndarray:
    """A copy of `old` with these elements replaced, grown with zeros where it is too small."""
    old = np.zeros((0, 0), int) if old is None else matrix(old)
    limits = extents(old, len(indices))
    at = [_positions(graph, *pair) for pair in zip(indices, limits, strict=True)]
    shape = [max(max(chosen) + 1, limit) for chosen, limit in zip(at, limits, strict=True)]
    check_size(int(np.prod(shape)))
    if len(at) == 1 and shape[0] > old.size:
        shape = [shape[0], 1] if len(vector(old)) == len(old) > 1 else [1, shape[0]]
    grown = np.full(shape if len(shape) == 2 else old.shape, ZERO)
    grown[: len(old), : old.shape[1]] = old
    if len(at) == 1:
        grown.T.flat[at[0]] = np.broadcast_to(vector(new), len(at[0]))
    else:
        block = grown[np.ix_(*at)].shape
        grown[np.ix_(*at)] = np.reshape(new, block) if matrix(new).size > 1 else scalar(new)
    return grown
