"""The steady state from MATLAB: a `_steadystate.m` file, or a helper in steady_state_model."""

from pathlib import Path

import numpy as np

from textdsge.model.dynare.definition import Definition
from textdsge.model.dynare.mfiles.formulas import Formulas
from textdsge.model.dynare.mfiles.syntax import Function
from textdsge.model.dynare.mfiles.values import SubsetError, Value, column, scalar, vector
from textdsge.model.dynare.statements import Statement
from textdsge.model.graph import ZERO, Node


def call_helper(
    formulas: Formulas, row: Statement, name: str, inputs: list[Node], count: int = 1
) -> list[Node]:
    """The first `count` outputs of one of MATLAB's functions, or of one in the model's folder."""
    if not formulas.is_function(name):
        raise row.error(
            f"`{name}` is not a supported function, and {name}.m is not beside the model. "
            "Put it there, or write the function out."
        )
    outputs = (formulas.call_named(row, name, inputs) + [None] * count)[:count]
    try:
        return [scalar(output) for output in outputs]
    except SubsetError:
        raise row.error(f"{name}.m does not give one number for each name. Correct it.") from None


def read_steady_state_file(model: Definition) -> None:
    """Dynare's `[ys, params, check] = f(ys, exo, M_, options_)`, or its older `[ys, check]`."""
    formulas, name = Formulas(model), f"{Path(model.origin).stem}_steadystate"
    function = formulas.find(name)
    if function is None:
        return
    if len(function.outputs) not in (2, 3):
        raise function.header.error("the outputs are not Dynare's. Give `[ys, params, check]`.")
    variables, parameters = model.names("variable"), model.names("parameter")
    guesses, means = (
        column([model.graph.constant(model.initial.get(name, 0.0)) for name in names])
        for names in (variables, model.names("shock"))
    )
    symbols = [model.graph.symbol(model.symbols[name]) for name in parameters]
    description = formulas.globals["M_"] = describe(model, symbols)
    inputs = [guesses, means, description, {}][: len(function.inputs)]
    steady, *updated, flag = formulas.call(function, inputs, flag=function.outputs[-1])
    if not np.array_equal(np.ravel(flag), [ZERO]):
        raise function.header.error(
            f"`{function.outputs[-1]}` does not come out as 0. Set it to 0 at the top, and to 1 "
            "only under an `if`."
        )
    model.steady_state = _by_name(function, variables, steady, "variable")
    final = updated[0] if updated else formulas.globals["M_"]["params"]
    for parameter, node in _by_name(function, parameters, final, "parameter").items():
        if node != model.graph.symbol(model.symbols[parameter]):
            model.steady_state[parameter] = node
    model.steady_state_source = f"{name}.m"


def describe(model: Definition, parameters: list[Node]) -> dict[str, Value]:
    """The fields of Dynare's `M_` that calibrations and steady-state files use."""
    graph = model.graph
    fields: dict[str, Value] = {"params": column(parameters)}
    for prefix, kind in (("param", "parameter"), ("endo", "variable"), ("exo", "shock")):
        fields[f"{prefix}_names"] = tuple(model.names(kind))
        fields[f"{prefix}_nbr"] = graph.constant(len(model.names(kind)))
    return fields | {"orig_endo_nbr": fields["endo_nbr"]}


def _by_name(function: Function, names: list[str], output: Value, kind: str) -> dict[str, Node]:
    try:
        return dict(zip(names, vector(output), strict=True))
    except (SubsetError, ValueError):
        raise function.header.error(
            f"this does not give one number for each of the {len(names)} {kind}s. Correct it."
        ) from None
