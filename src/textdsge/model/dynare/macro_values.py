"""Expressions of Dynare's macro language: numbers, truth values, strings, arrays and tuples."""

import math
import operator
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from lark import Lark

MAX_SIZE = 100_000  # of an array or a string, counting what is nested in it

_GRAMMAR = r"""
loop: names "in" expression ["when" expression]
names: NAME | "(" NAME ("," NAME)+ ")"

?expression: both | expression "||" both -> either
?both: equality | both "&&" equality -> both
?equality: ordering | equality EQUALITY ordering -> binary
?ordering: member | ordering ORDER member -> binary
?member: span | span "in" span -> member
?span: sum | sum ":" sum [":" sum] -> span
?sum: product | sum SIGN product -> binary
?product: signed | product TIMES signed -> binary
?signed: power | (SIGN | NOT) signed -> unary
?power: atom | atom POWER signed -> binary
?atom: NUMBER -> number
    | STRING -> string
    | NAME -> name
    | NAME "(" expression ("," expression)* ")" -> call
    | NAME "[" expression "]" -> index
    | "[" (expression ("," expression)*)? "]" -> array
    | "(" expression ("," expression)+ ")" -> tuple
    | "(" expression ")"

EQUALITY: "==" | "!="
ORDER: "<=" | ">=" | "<" | ">"
SIGN: "+" | "-"
TIMES: "*" | "/"
NOT: "!"
POWER: "^"
NAME: /[A-Za-z_][A-Za-z0-9_]*/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/
STRING: /"[^"]*"/
%ignore /\s+/
%ignore /\/\/.*/
"""

_COMPARISONS: dict[str, Callable[..., Any]] = {
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
}
_BINARY: dict[type, dict[str, Callable[..., Any]]] = {
    float: {
        "+": operator.add,
        "-": operator.sub,
        "*": operator.mul,
        "/": operator.truediv,
        "^": math.pow,
        **_COMPARISONS,
    },
    str: {"+": operator.add, **_COMPARISONS},
    list: {"+": operator.add, "-": lambda a, b: _without(a, b)},
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in ("floor", "ceil", "sqrt", "exp", "log")},
    "ln": math.log,
    "mod": math.fmod,
    "abs": abs,
    "min": min,
    "max": max,
    "sum": sum,
    "length": len,
}


class MacroError(Exception):
    """What is wrong and the remedy; the caller adds the place."""


@lru_cache(maxsize=1024)
def parse(text: str, form: str = "expression") -> Any:
    return _parser().parse(text, start=form)


def evaluate(tree: Any, scope: dict[str, Any]) -> Any:
    kind, parts = tree.data, tree.children
    if kind in ("number", "string"):
        return float(parts[0]) if kind == "number" else parts[0][1:-1]
    if kind == "name":
        return _look_up(parts[0], scope)
    if kind in ("either", "both"):
        return (any if kind == "either" else all)(truth(evaluate(part, scope)) for part in parts)
    if kind == "call" and parts[0] == "defined" and parts[1].data == "name":
        return parts[1].children[0] in scope
    values = [evaluate(part, scope) if hasattr(part, "data") else part for part in parts]
    if kind == "index":
        values[0] = _look_up(values[0], scope)
    result = _RULES[kind](*values)
    if _size(result) > MAX_SIZE:
        raise MacroError(f"this value is over the limit of {MAX_SIZE} items. Shorten it.")
    return result


def truth(value: Any) -> bool:
    if not isinstance(value, bool | float):
        raise MacroError(f"`{show(value)}` is neither true nor false. Compare it with something.")
    return bool(value)


def show(value: Any) -> str:
    if isinstance(value, list | tuple):
        items = ", ".join(map(show, value))
        return f"[{items}]" if isinstance(value, list) else f"({items})"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.15g}" if isinstance(value, float) else value


def _look_up(name: str, scope: dict[str, Any]) -> Any:
    if name in ("true", "false"):
        return name == "true"
    if name not in scope:
        raise MacroError(f"the macro variable `{name}` is not defined. Give it an @#define.")
    return scope[name]


def _size(value: Any) -> int:
    if isinstance(value, list | tuple):
        return 1 + sum(map(_size, value))
    return len(value) if isinstance(value, str) and value else 1


def _binary(a: Any, symbol: str, b: Any) -> Any:
    if symbol in ("==", "!="):
        return (type(a) is type(b) and a == b) == (symbol == "==")
    if type(a) is not type(b) or symbol not in _BINARY.get(type(a), {}):
        raise MacroError(f"`{show(a)} {symbol} {show(b)}` is not supported. Check the types.")
    return _BINARY[type(a)][symbol](a, b)


def _without(items: list[Any], removed: list[Any]) -> list[Any]:
    gone = set(map(repr, removed))
    return [item for item in items if repr(item) not in gone]


def _unary(symbol: str, a: Any) -> Any:
    return not truth(a) if symbol == "!" else _binary(0.0, symbol, a)


def _span(first: float, second: float, third: float | None) -> list[float]:
    step, last = (1.0, second) if third is None else (second, third)
    count = math.floor((last - first) / step + 1e-10) + 1
    return [first + i * step for i in range(min(count, MAX_SIZE + 1))]


def _index(items: Any, positions: Any) -> Any:
    wanted = positions if isinstance(positions, list) else [positions]
    if any(position not in range(1, len(items) + 1) for position in wanted):
        raise MacroError(f"the index `{show(positions)}` is out of range. Use 1 to {len(items)}.")
    found = [items[int(position) - 1] for position in wanted]
    if isinstance(items, str):
        return "".join(found)
    return found if wanted is positions else found[0]


def _call(name: str, *arguments: Any) -> Any:
    if name == "isempty":
        return _call("length", *arguments) == 0
    if name not in _FUNCTIONS:
        raise MacroError(f"the macro function `{name}` is not supported. Write its result out.")
    return float(_FUNCTIONS[name](*arguments))


_RULES: dict[str, Callable[..., Any]] = {
    "binary": _binary,
    "unary": _unary,
    "span": _span,
    "index": _index,
    "call": _call,
    "member": lambda item, items: item in list(items),
    "array": lambda *items: list(items),
    "tuple": lambda *items: items,
}


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", start=["expression", "loop"])
