"""Read the blocks that bear on the likelihood alone: trends in the data, and changing variances."""

import math
import re
from dataclasses import replace

from textdsge.errors import InputError
from textdsge.model.dynare.definition import Definition, Volatility
from textdsge.model.dynare.expressions import build
from textdsge.model.dynare.statements import NAME, Statement
from textdsge.model.dynare.syntax import parse
from textdsge.model.graph import Node

_PERIOD = r"[0-9]{4}Q[1-4]|[0-9]{1,9}"
_SPAN = re.compile(rf"({_PERIOD})(?::({_PERIOD}))?")
_FORM = "Write `var SHOCK; periods 81:84; scales 10;`, or `values` for standard deviations."


def read_trends(model: Definition, block: Statement) -> None:
    def resolve(name: str, shift: int) -> Node:
        if name in model.names("parameter"):
            return model.graph.symbol(model.symbols[name])
        if name in model.constants:
            return model.graph.constant(model.constants[name])
        raise LookupError(f"`{name}` is not a parameter. Write the trend in parameters alone.")

    for row in block.body:
        assignment = replace(row, text=re.sub(rf"^({NAME})", r"\1 =", row.text))
        name, tree = parse(assignment, "assignment").children
        observable = model.require(row, str(name), "variable")
        if observable in model.trends:
            raise row.error(f"`{name}` has a trend already. Give it one.")
        model.trends[observable] = build(model.graph, row, tree, resolve)


def read_volatilities(model: Definition, block: Statement) -> None:
    if "overwrite" in block.text.lower():
        model.volatilities.clear()
    for first in range(0, len(block.body), 3):
        rows = block.body[first : first + 3]
        keywords = [row.keyword for row in rows]
        if keywords not in (["var", "periods", "scales"], ["var", "periods", "values"]):
            raise rows[0].error(f"this entry is not complete. {_FORM}")
        shock, periods, sizes = (row.text[len(row.keyword) :].strip() for row in rows)
        shock = model.require(rows[0], shock, "shock")
        spans, numbers = _spans(rows[1], periods), _numbers(model, rows[2], sizes)
        if len(spans) != len(numbers):
            raise rows[2].error(
                f"{len(numbers)} {keywords[2]} for {len(spans)} spans of periods. Give one a span."
            )
        for span, number in zip(spans, numbers, strict=True):
            size = (number, 0.0) if keywords[2] == "scales" else (0.0, number)
            model.volatilities.append(Volatility(rows[1].place, shock, *span, *size))


def check_measurement(model: Definition) -> None:
    for name in sorted(model.trends.keys() - model.observables):
        raise InputError(f"{model.origin}: `{name}` has an observation trend. Add it to varobs.")
    if model.volatilities and not model.options.heteroskedastic_filter:
        model.notes.append(
            f"{model.volatilities[0].place}: skipped heteroskedastic_shocks, as Dynare does "
            "without the option heteroskedastic_filter."
        )
        model.volatilities.clear()


def _spans(row: Statement, text: str) -> list[tuple[str, str]]:
    words = re.sub(r"\s*:\s*", ":", text.upper()).replace(",", " ").split()
    spans = [(span[1], span[2] or span[1]) for word in words if (span := _SPAN.fullmatch(word))]
    if len(spans) < max(len(words), 1):
        raise row.error(f"these are not numbers of observations or quarters. {_FORM}")
    return spans


def _numbers(model: Definition, row: Statement, text: str) -> list[float]:
    """Commas and spaces separate them, except within brackets."""
    items, depth = [""], 0
    for letter in text:
        depth += (letter == "(") - (letter == ")")
        if not depth and (letter == "," or letter.isspace()):
            items.append("")
        else:
            items[-1] += letter
    rows = [replace(row, text=f"size = {item}") for item in items if item]
    numbers = [abs(model.number(one, parse(one, "assignment").children[1])) for one in rows]
    if not all(map(math.isfinite, numbers)):
        raise row.error("a size is not a finite number. Correct it.")
    return numbers
