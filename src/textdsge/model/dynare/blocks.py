"""Read declarations and the blocks that define a model."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from textdsge.errors import InputError
from textdsge.model.dynare.definition import Definition, Equation
from textdsge.model.dynare.expressions import (
    FUNCTIONS,
    MATLAB_FUNCTIONS,
    MAX_SHIFT,
    RESERVED,
    Resolver,
    build,
    call_function,
)
from textdsge.model.dynare.mfiles.formulas import Formulas
from textdsge.model.dynare.mfiles.steady_state import call_helper
from textdsge.model.dynare.statements import Statement
from textdsge.model.dynare.syntax import parse
from textdsge.model.graph import ZERO, Node, Symbol

_KINDS: dict[str, Any] = {"var": "variable", "varexo": "shock", "parameters": "parameter"}
_EXPECTATION = re.compile(r"\bexpectation(\s*\([^()]*)\)(\s*)\(", re.I)
_REFUSED_TAGS = ("static", "dynamic", "mcp", "bind", "relax")


def read_declaration(model: Definition, statement: Statement) -> None:
    _, settings, *entries = _children(parse(statement, "declaration"))
    for name, tex, tags in map(_children, entries):
        kind = _KINDS.get(statement.keyword, "trend")
        if name in model.symbols and model.symbols[name].kind == kind != "trend":
            place = statement.places[name.line - 1]
            model.notes.append(
                f"{place}: `{name}` is declared again. As in Dynare, it counts once."
            )
            continue
        if name in model.symbols or name.lower() in RESERVED:
            raise statement.error(f"the name `{name}` is already taken. Choose another.", name.line)
        line, name = name.line, str(name)
        model.symbols[name] = Symbol(kind, name)
        model.places[name] = statement.places[line - 1]
        model.labels[name] = _tags(tags).get("long_name", name)
        if tex:
            model.tex[name] = tex[1:-1]
    names = [str(entry.children[0]) for entry in entries]
    for key, tree in map(_children, settings.children if settings else []):
        option = (statement.keyword, key.lower())
        if tree is None or option not in _TREND_OPTIONS:
            raise statement.error(f"the option `{key}` is not supported. Write the model without.")
        target = model.deflators if statement.keyword == "var" else model.trend_growth
        node = _model_expression(model, statement, tree, {})
        target.update(dict.fromkeys(names, (node, key.lower().startswith("log_"))))
    if statement.keyword not in _KINDS and not settings:
        raise statement.error("a trend needs its growth factor. Add it in brackets.")


_TREND_OPTIONS = {
    ("var", "deflator"),
    ("var", "log_deflator"),
    ("trend_var", "growth_factor"),
    ("log_trend_var", "log_growth_factor"),
}


def listed_variables(model: Definition, statement: Statement) -> list[str]:
    entries = _children(parse(statement, "declaration"))[2:]
    names = [model.require(statement, entry.children[0], "variable") for entry in entries]
    if len(set(names)) < len(names):
        raise statement.error("a variable is listed twice. List each once.")
    return names


def read_parameter_value(model: Definition, statement: Statement) -> tuple[str, float | InputError]:
    """The parameter, and its value or the reason why it has none."""
    if re.match(r"\w+\s*\.", statement.text):
        raise statement.error("this form of prior or option is not read. Use estimated_params.")
    name, tree = _children(parse(statement, "assignment"))
    name = model.require(statement, name, "parameter")
    try:
        return name, model.number(statement, tree)
    except InputError as error:
        return name, error


def check_external_function(model: Definition, statement: Statement) -> None:
    """Those of MATLAB's own functions that have a formula here need no declaration."""
    named = re.search(r"\bname\s*=\s*'?(\w+)", statement.text, re.I)
    if not (named and _is_matlabs(model, named[1])):
        raise statement.error(
            "`external_function`: MATLAB functions are never run. Write the function out."
        )


def _is_matlabs(model: Definition, name: str) -> bool:
    if name not in MATLAB_FUNCTIONS or name in model.symbols:
        return False
    return not Path(model.origin).with_name(f"{name}.m").exists()


def read_model(model: Definition, block: Statement, local: dict[str, Node]) -> None:
    for row in block.body:
        tree = parse(
            replace(row, text=_EXPECTATION.sub(r"EXPECTATION\1,\2", row.text)), "model_row"
        )
        if tree.data == "local":
            name, expression = _children(tree)
            if name in model.symbols or name in local or name.lower() in RESERVED:
                raise row.error(f"the name `{name}` is already taken. Choose another.")
            local[str(name)] = _model_expression(model, row, expression, local)
            continue
        tag_tree, *sides = _children(tree)
        tags = _tags(tag_tree)
        for tag in set(tags).intersection(_REFUSED_TAGS):
            raise row.error(f"the tag `{tag}` is not supported. Give one equation for all uses.")
        left, right = (_model_expression(model, row, s, local) if s else ZERO for s in sides)
        residual = model.graph.subtract(left, right)
        model.equations.append(Equation(residual, row.place, tags.get("name", "")))


def read_steady_state(model: Definition, block: Statement) -> None:
    if model.steady_state is not None:
        raise block.error("a second steady_state_model block. Join the two.")
    assigned = model.steady_state = {}
    model.steady_state_source = "steady_state_model"
    formulas = Formulas(model)

    def resolve(name: str, shift: int) -> Node:
        if name in assigned:
            return assigned[name]
        if name not in model.symbols:
            raise model.unknown(name, assigned)
        if model.symbols[name].kind not in ("parameter", "shock"):
            raise LookupError(f"`{name}` has no steady state yet. Assign it on an earlier line.")
        return model.graph.symbol(model.symbols[name])

    for row in block.body:
        for name, node in _steady_state_row(formulas, row, resolve):
            if name in model.symbols:
                model.require(row, name, "variable", "parameter")
            assigned[str(name)] = node


def _steady_state_row(
    formulas: Formulas, row: Statement, resolve: Resolver
) -> list[tuple[str, Node]]:
    def helper(name: str, inputs: list[Node]) -> Node | None:
        is_declared = name in formulas.model.symbols
        return None if is_declared else call_helper(formulas, row, name, inputs)[0]

    if not row.text.startswith("["):
        name, tree = _children(parse(row, "assignment"))
        return [(name, build(formulas.graph, row, tree, resolve, helper))]
    names, function, *trees = _children(parse(row, "outputs"))
    inputs = [build(formulas.graph, row, tree, resolve, helper) for tree in trees]
    outputs = call_helper(formulas, row, str(function), inputs, len(names.children))
    return list(zip(names.children, outputs, strict=True))


def read_initial_values(model: Definition, block: Statement) -> None:
    late_uses = dict(model.late_uses)  # a guess may rest on any value
    for row in block.body:
        name, tree = _children(parse(row, "assignment"))
        model.initial[model.require(row, name, "variable", "shock")] = model.number(row, tree)
    model.late_uses = late_uses


def read_shocks(model: Definition, block: Statement) -> None:
    if "overwrite" in block.text.lower():
        model.covariances.clear()
        for name in set(model.values) - set(model.symbols):
            del model.values[name]
    rows = iter(block.body)
    for row in rows:
        tree = parse(row, "shock_row")
        if tree.data == "stderr":
            raise row.error("`stderr` of what? Put `var NAME;` before it.")
        if tree.data != "shock":
            _read_moment(model, row, tree.data == "correlation", *_children(tree))
            continue
        following = next(rows, row)
        if following.keyword != "stderr":
            raise following.error("deterministic shocks are not supported. Give a `stderr`.")
        value = model.number(following, parse(following, "shock_row").children[0])
        model.values[model.stderr_name(row, _children(tree)[0])] = abs(value)


def _read_moment(
    model: Definition, row: Statement, correlation: bool, first: str, second: str | None, tree: Any
) -> None:
    value = model.number(row, tree)
    if second is None or (second == first and not correlation):
        if not value >= 0:
            raise row.error(f"the variance is {value:g}. It must not be negative.")
        model.values[model.stderr_name(row, first)] = math.sqrt(value)
        return
    name, pair = model.correlation_name(row, first, second), frozenset((str(first), str(second)))
    if not correlation:
        model.values.pop(name, None)
        model.covariances[pair] = value
    elif abs(value) <= 1:
        model.values[name] = value
    else:
        raise row.error(f"the correlation is {value:g}. It must lie between -1 and 1.")


def _model_expression(model: Definition, row: Statement, tree: Any, local: dict[str, Node]) -> Node:
    def resolve(name: str, shift: int) -> Node:
        if name in local:
            if shift:
                raise LookupError(f"the local `{name}` cannot take a lead or lag. Define another.")
            return local[name]
        if name not in model.symbols:
            raise model.unknown(name, local)
        symbol = model.symbols[name]
        return model.graph.symbol(symbol._replace(shift=shift * (symbol.kind != "parameter")))

    def helper(name: str, inputs: list[Node]) -> Node | None:
        if name == "EXPECTATION" and len(inputs) == 2:
            return _expectation(model, row, *inputs)
        if name not in local and _is_matlabs(model, name):
            return call_function(model.graph, name, MATLAB_FUNCTIONS[name], inputs)
        return None

    return build(model.graph, row, tree, resolve, helper)


def _expectation(model: Definition, row: Statement, date: Node, subject: Node) -> Node:
    """E_{t-k} x_t is the k-th lag of a new variable, which equals E_t x_{t+k}."""
    graph, shift = model.graph, model.graph.value(date)
    if shift is None or not shift.is_integer() or abs(shift) > MAX_SHIFT:
        raise LookupError(f"EXPECTATION needs a whole number of quarters, at most {MAX_SHIFT}.")
    if shift >= 0:  # to first order, every equation holds in today's expectation already
        return subject
    if model.trend_growth or model.deflators:
        raise LookupError("EXPECTATION is not supported with deflators. Detrend the equations.")
    name, steady = (
        f"EXPECTATION {len(model.expected) + 1}",
        FUNCTIONS["steady_state"](graph, subject),
    )
    model.expected[name] = graph.subtract(graph.shifted(subject, -int(shift)), steady)
    model.places[name] = row.place
    return graph.add(steady, graph.symbol(Symbol("variable", name, int(shift))))


def _tags(tree: Any) -> dict[str, str]:
    pairs = map(_children, tree.children if tree else [])
    return {key.lower(): text[1:-1] if text else "" for key, text in pairs}


def _children(tree: Any) -> list[Any]:
    return tree.children
