"""The functions of MATLAB that calibrations and steady states use."""

import math
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
from scipy import special

from textdsge.model.dynare.expressions import FUNCTIONS, MATLAB_FUNCTIONS, OPERATORS
from textdsge.model.dynare.mfiles.values import (
    SOLVER_OPTIONS,
    SubsetError,
    Value,
    binary,
    check_size,
    concatenate,
    constants,
    each,
    extents,
    matrix,
    negation,
    numbers,
    truth,
    vector,
    whole,
)
from textdsge.model.graph import ONE, ZERO, Graph, Node


def _remainder(rounding: Callable[[float], float], a: float, b: float) -> float:
    """As in MATLAB, a quotient within rounding of a whole number leaves none."""
    quotient = a / b
    is_whole = b % 1 and abs(quotient - np.rint(quotient)) <= 2.0**-52 * abs(quotient)
    return 0.0 if is_whole else a - b * rounding(quotient)


def _round(a: float) -> float:
    """Halves go away from zero."""
    return np.trunc(a) + np.trunc(2 * (a - np.trunc(a)))


_OF_NUMBERS: dict[str, Callable[..., Any]] = {
    "norminv": lambda p, mean=0, sd=1: mean + sd * special.ndtri(p),
    "logninv": lambda p, mean=0, sd=1: np.exp(mean + sd * special.ndtri(p)),
    "gamcdf": lambda x, shape, scale=1: special.gammainc(shape, max(x, 0) / scale),
    "gaminv": lambda p, shape, scale=1: scale * special.gammaincinv(shape, p),
    "betacdf": lambda x, a, b: special.betainc(a, b, np.clip(x, 0, 1)),
    "betainv": lambda p, a, b: special.betaincinv(a, b, p),
    "chi2cdf": lambda x, freedom: special.chdtr(freedom, max(x, 0)),
    "chi2inv": lambda p, freedom: 2 * special.gammaincinv(freedom / 2, p),
    "tcdf": lambda x, freedom: special.stdtr(freedom, x),
    "tinv": lambda p, freedom: special.stdtrit(freedom, p),
    **{
        name: getattr(special, name)
        for name in ("erfc", "erfinv", "erfcinv", "gamma", "gammaln", "beta", "betaln", "psi")
    },
    **{name: getattr(np, name) for name in ("floor", "ceil", "fix", "log1p", "expm1", "log2")},
    "factorial": lambda n: special.gamma(n + 1),
    "round": _round,
    "mod": lambda a, b: _remainder(np.floor, a, b) if b else a,
    "rem": partial(_remainder, np.trunc),
    "nthroot": lambda a, n: -(abs(a) ** (1 / n)) if a < 0 and n % 2 == 1 else a ** (1 / n),
}


def _special(name: str, graph: Graph, *inputs: Node) -> Node:
    """From scipy for fixed numbers, and otherwise from a formula if there is one."""
    if name in MATLAB_FUNCTIONS and None in map(graph.value, inputs):
        return MATLAB_FUNCTIONS[name](graph, *inputs)
    with np.errstate(all="ignore"):
        return graph.constant(_OF_NUMBERS[name](*(numbers(graph, x)[0, 0] for x in inputs)))


def _filled(fill: Callable[[int, int], np.ndarray], graph: Graph, *sizes: Value) -> Value:
    given = [whole(graph, node) for size in sizes for node in vector(size)] or [1]
    rows, columns = given * 2 if len(given) == 1 else given
    check_size(rows * columns)
    return constants(graph, fill(rows, columns))


def _full(number: float) -> Callable[..., Value]:
    return partial(_filled, lambda *shape: np.full(shape, number))


def _extreme(name: str, graph: Graph, a: Value, b: Value = None) -> Value:
    if b is None:
        return reduce(partial(FUNCTIONS[name], graph), vector(a))
    return each(FUNCTIONS[name], graph, a, b)


def _is_number(graph: Graph, a: Node) -> Node:
    """What would be complex in MATLAB is NaN here."""
    below, above = (OPERATORS["<"](graph, *pair) for pair in ((a, ONE), (ZERO, a)))
    return truth(graph, graph.add(below, above))


def _sum(graph: Graph, items: Value) -> Node:
    return reduce(graph.add, vector(items), ZERO)


def _shape(items: Value) -> tuple[int, ...]:
    return (1, len(items)) if isinstance(items, str) else extents(items, 2)


def _size(graph: Graph, items: Value, axis: Value = None) -> Value:
    shape = constants(graph, _shape(items))
    return shape if axis is None else shape[:, [(1, 2).index(whole(graph, axis))]]


def _diagonal(_: Graph, a: Value) -> np.ndarray:
    if min(matrix(a).shape) > 1:
        return np.diag(a)[:, None]
    check_size(matrix(a).size ** 2)
    return np.diag(vector(a))  # the node of zero is 0


def _place_in(graph: Graph, name: Value, names: Value, manner: Value) -> Node:
    if not isinstance(names, tuple) or manner != "exact" or name not in names:
        raise SubsetError("this is not read. Write `strmatch(NAME, M_.endo_names, 'exact')`.")
    return graph.constant(names.index(name) + 1)


def _text(value: Value) -> str:
    if not isinstance(value, str):
        raise SubsetError("a single piece of text is needed here. Write it out.")
    return value


_ELEMENTWISE = "exp log log10 sqrt sin cos tan asin acos atan erf abs sign normcdf normpdf"
BUILT_IN: dict[str, Callable[..., Value]] = {
    **{name: partial(each, FUNCTIONS[name]) for name in _ELEMENTWISE.split()},
    **{name: partial(each, formula) for name, formula in MATLAB_FUNCTIONS.items()},
    **{name: partial(each, partial(_special, name)) for name in _OF_NUMBERS},
    **{name: partial(_extreme, name) for name in ("min", "max")},
    **dict.fromkeys(("NaN", "nan"), _full(math.nan)),
    **dict.fromkeys(("Inf", "inf"), _full(math.inf)),
    **dict.fromkeys(("zeros", "false"), _full(0)),
    **dict.fromkeys(("ones", "true"), _full(1)),
    "eye": partial(_filled, np.eye),
    "diag": _diagonal,
    "inv": lambda g, a: binary(g, a, "^", g.constant(-1)),
    "pi": lambda g: g.constant(math.pi),
    "eps": lambda g: g.constant(2.0**-52),
    "size": _size,
    "length": lambda g, a: g.constant(max(_shape(a)) * all(_shape(a))),
    "numel": lambda g, a: g.constant(math.prod(_shape(a))),
    "isempty": lambda g, a: g.constant(not all(_shape(a))),
    "real": lambda g, a: matrix(a),
    "sum": _sum,
    "mean": lambda g, a: g.divide(_sum(g, a), g.constant(matrix(a).size)),
    "prod": lambda g, a: reduce(g.multiply, vector(a), ONE),
    "norm": lambda g, a: FUNCTIONS["sqrt"](g, _sum(g, each(Graph.multiply, g, a, a))),
    "any": lambda g, a: truth(g, _sum(g, each(truth, g, a))),
    "isnan": partial(each, lambda g, a: negation(g, _is_number(g, a))),
    "isreal": lambda g, a: _is_number(g, _sum(g, a)),
    **dict.fromkeys(("int2str", "num2str"), lambda g, a: str(whole(g, a))),
    "char": lambda g, a: _text(a),
    "deblank": lambda g, a: _text(a).rstrip(),
    "strtrim": lambda g, a: _text(a).strip(),
    "strcat": lambda g, *parts: concatenate([_text(part).rstrip() for part in parts], 1),
    "strcmp": lambda g, a, b: g.constant(_text(a) == _text(b)),
    "strmatch": _place_in,
    "isfield": lambda g, struct, name: g.constant(_text(name) in dict.keys(struct)),
    "fieldnames": lambda g, struct: tuple(dict.keys(struct)),
    **dict.fromkeys(("optimset", "optimoptions"), lambda g, *_: SOLVER_OPTIONS),
    # Files ask these only to choose among solvers and their options.
    "isoctave": lambda g: ZERO,
    "matlab_ver_less_than": lambda g, _: ZERO,
    "user_has_matlab_license": lambda g, _: ONE,
}
