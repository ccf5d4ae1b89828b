"""Series built from a table's columns, by formulas such as `diff(log(gdp / population))`."""

import ast
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.columns import plain_name

MAX_LENGTH, MAX_LAG = 400, 40
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_ALLOWED = (
    "Use columns, numbers, + - * / ^, log(x), exp(x), diff(x), diff(x, 4), lag(x), lag(x, 4) and "
    "demean(x). Put a column's name in quotation marks if it is not a single word."
)


def apply_formulas(
    table: pd.DataFrame, formulas: Mapping[str, str], sample: pd.Index | None, origin: str
) -> pd.DataFrame:
    """The table with those series added. Every formula sees the columns as the file has them.

    Values must exist, and `demean` takes its mean, over the quarters of `sample`.
    """
    used = np.ones(len(table), bool) if sample is None else table.index.isin(sample)
    built = {}
    for name, text in formulas.items():
        formula = _Formula(table, used, f"data.formulas, {name}", origin, sample is not None)
        with np.errstate(all="ignore"):
            built[name] = formula.value(_parse(text, formula.place))
    taken = [own for own in table if plain_name(str(own)) in map(plain_name, built)]
    return pd.concat([table.drop(columns=taken), pd.DataFrame(built)], axis=1)


def _parse(text: str, place: str) -> ast.expr:
    if len(text) > MAX_LENGTH:
        raise InputError(f"{place}: longer than the limit of {MAX_LENGTH} characters. Shorten it.")
    try:
        return ast.parse(" ".join(text.replace("^", "**").split()), mode="eval").body
    except (SyntaxError, ValueError):
        raise InputError(f"{place}: {text[:60]!r} is not a formula. {_ALLOWED}") from None


@dataclass(frozen=True)
class _Formula:
    table: pd.DataFrame
    used: np.ndarray
    place: str
    origin: str
    is_checked: bool

    def value(self, node: ast.expr) -> pd.Series:
        match node:
            case ast.Name(name) | ast.Constant(str(name)):
                return self._column(name)
            case ast.Constant(int(number) | float(number)) if abs(number) < 1e300:
                return pd.Series(float(number), self.table.index)
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                return self._applied(node, _OPERATORS[type(sign)], operand)
            case ast.BinOp(left, sign, right) if type(sign) in _OPERATORS:
                return self._applied(node, _OPERATORS[type(sign)], left, right)
            case ast.Call(ast.Name(name), [inner], []) if name.lower() in ("log", "ln", "exp"):
                return self._applied(node, np.exp if name.lower() == "exp" else np.log, inner)
            case ast.Call(ast.Name(name), [inner], []) if name.lower() == "demean":
                return (values := self.value(inner)) - values[self.used].mean()
            case ast.Call(ast.Name(name), [inner, *more], []) if name.lower() in ("diff", "lag"):
                earlier = (values := self.value(inner)).shift(self._lag(more))
                return values - earlier if name.lower() == "diff" else earlier
        raise InputError(f"{self.place}: cannot read {ast.unparse(node)[:60]!r}. {_ALLOWED}")

    def _applied(self, node: ast.expr, function: Callable[..., Any], *parts: ast.expr) -> pd.Series:
        values = [self.value(part) for part in parts]
        is_given = pd.concat(values, axis=1).notna().all(axis=1)
        result = function(*values).where(is_given)
        faulty = is_given & ~np.isfinite(result)
        if self.is_checked and (faulty & self.used).any():
            raise InputError(
                f"{self.origin}, {result.index[faulty & self.used][0]}: {ast.unparse(node)[:60]} "
                f"has no finite value. Correct the data, or {self.place}."
            )
        return result.mask(faulty)

    def _lag(self, arguments: list[ast.expr]) -> int:
        match arguments:
            case []:
                return 1
            case [ast.Constant(int(quarters))] if 1 <= quarters <= MAX_LAG:
                return quarters
        raise InputError(f"{self.place}: a lag must be a whole number from 1 to {MAX_LAG}.")

    def _column(self, name: str) -> pd.Series:
        found = [own for own in self.table if own == name]
        found = found or [own for own in self.table if plain_name(own) == plain_name(name)]
        if len(found) != 1:
            raise InputError(
                f"{self.place}: {self.origin} has no single column named {name[:60]!r}. It has: "
                f"{', '.join(list(self.table)[:30])}."
            )
        return self.table[found[0]]
