"""Read estimated_params, with its _init and _bounds blocks."""

import math
from dataclasses import dataclass
from typing import Any

from textdsge.errors import InputError
from textdsge.model.dynare.definition import Definition, suggest
from textdsge.model.dynare.statements import Statement
from textdsge.model.dynare.syntax import parse
from textdsge.model.priors import SHAPES, flat_prior, make_prior


@dataclass
class _Entry:
    place: str
    start: float
    bounds: list[float]
    shape: str | None
    numbers: list[float]


def read_estimated(model: Definition, blocks: list[Statement]) -> None:
    """Set the priors, and give a value to each estimated parameter that the file leaves without."""
    entries: dict[str, _Entry] = {}
    for block in sorted(blocks, key=lambda block: block.keyword != "estimated_params"):
        if "overwrite" in block.text.lower():
            entries.clear()
        for row in block.body:
            target, *fields = parse(row, "estimated_row").children
            name = _target_name(model, row, target)
            if block.keyword != "estimated_params":
                _amend(model, block, row, entries, name, fields)
            elif name in entries:
                raise row.error(f"`{name}` is estimated twice. Keep one line.")
            else:
                entries[name] = _entry(model, row, fields)
    for name, entry in entries.items():
        _add_prior(model, name, entry)


def _target_name(model: Definition, row: Statement, target: Any) -> str:
    if target.data == "stderr":
        return model.stderr_name(row, *target.children)
    if target.data == "correlation":
        return model.correlation_name(row, *target.children)
    if target.children[0] == "dsge_prior_weight":
        raise row.error(
            "a DSGE-VAR is not supported. Remove this line to estimate the model alone."
        )
    name = model.require(row, target.children[0], "parameter")
    if name in (model.steady_state or {}):
        source = model.steady_state_source
        raise row.error(f"{source} sets `{name}`, so it cannot be estimated. Drop one.")
    if name in model.switches:
        raise InputError(
            f"{model.switches[name]}: the formulas depend on this test of `{name}`, which is "
            "estimated. Keep one branch."
        )
    return name


def _entry(model: Definition, row: Statement, fields: list[Any]) -> _Entry:
    """NAME [, start [, lower, upper]] [, density, mean, sd [, third [, fourth [, scale]]]]"""
    shapes = [_shape(row, field) for field in fields]
    at = next((i for i, shape in enumerate(shapes) if shape), len(fields))
    before, after = _numbers(model, row, fields[:at]), _numbers(model, row, fields[at + 1 :])
    if len(before) not in (0, 1, 3) or (at < len(fields) and not 2 <= len(after) <= 5):
        raise row.error(
            "the wrong number of fields. Write `NAME, START, LOWER, UPPER, DENSITY, MEAN, SD;` "
            "or `NAME, DENSITY, MEAN, SD;`."
        )
    start, *bounds = (before + [math.nan] * 3)[:3]
    return _Entry(row.place, start, bounds, [*shapes, None][at], (after + [math.nan] * 4)[:4])


def _amend(
    model: Definition,
    block: Statement,
    row: Statement,
    entries: dict[str, _Entry],
    name: str,
    fields: list[Any],
) -> None:
    if name not in entries:
        raise row.error(f"`{name}` is not in estimated_params. Add it there, or remove this line.")
    numbers = _numbers(model, row, fields)
    if block.keyword.endswith("init") and len(numbers) == 1:
        entries[name].start = numbers[0]
    elif block.keyword.endswith("bounds") and len(numbers) == 2:
        entries[name].bounds = numbers
    else:
        raise row.error("the wrong number of fields. Give one starting value, or two bounds.")


def _add_prior(model: Definition, name: str, entry: _Entry) -> None:
    low, high = -math.inf, math.inf
    if name not in model.symbols:
        low, high = (0.0, math.inf) if name.startswith("stderr_") else (-1.0, 1.0)
    # A comparison with NaN is false, so an empty bound leaves the natural one.
    bounds = (max(low, entry.bounds[0]), min(high, entry.bounds[1]))
    if entry.shape:
        prior = make_prior(entry.place, entry.shape, entry.numbers, bounds)
    else:
        prior = flat_prior(entry.place, bounds)
    model.priors[name] = prior
    if not math.isnan(entry.start):
        model.starts[name] = entry.start
    for value in (entry.start, prior.mean):
        if not math.isnan(value):
            model.values.setdefault(name, value)


def _shape(row: Statement, field: Any) -> str | None:
    if not field.children or field.children[0].data != "name":
        return None
    word = field.children[0].children[0].lower()
    if word.endswith("_pdf") and word not in SHAPES:
        raise row.error(f"`{word}` is not a known density. {suggest(word, SHAPES)}")
    return word if word in SHAPES else None


def _numbers(model: Definition, row: Statement, fields: list[Any]) -> list[float]:
    return [model.number(row, f.children[0]) if f.children else math.nan for f in fields]
