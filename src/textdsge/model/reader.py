"""Read a model file's statements in order, and decide what to do with each."""

import re
from pathlib import Path

from textdsge.errors import InputError
from textdsge.model import blocks
from textdsge.model.definition import Definition
from textdsge.model.estimated import read_estimated
from textdsge.model.graph import Node
from textdsge.model.keywords import DECLARATIONS, REFUSED, SKIPPED
from textdsge.model.macros import expand_macros
from textdsge.model.matlab import MatlabLines
from textdsge.model.statements import ASSIGNMENT, MATLAB, Statement, split_statements

_ESTIMATED = ("estimated_params", "estimated_params_init", "estimated_params_bounds")
_FOR_ESTIMATION = ("varobs", "observation_trends", *_ESTIMATED)
_OPTION = re.compile(r"[(,]\s*(\w+)\s*(?:=\s*([\w.]+))?")

# Options of `estimation` that change the likelihood, each with its harmless value.
_LIKELIHOOD_OPTIONS = {
    "order": "1",
    "prefilter": "0",
    "presample": "0",
    "lik_init": "1",
    "diffuse_filter": None,
    "dsge_var": None,
    "endogenous_prior": None,
    "heteroskedastic_filter": None,
}


def read_definition(path: Path) -> Definition:
    """The model as it stands at the first `estimation`, or else the first `stoch_simul`."""
    statements = split_statements(expand_macros(path))
    keywords = [statement.keyword for statement in statements]
    command = "estimation" if "estimation" in keywords else "stoch_simul"
    last = keywords.index(command) if command in keywords else len(statements)
    for statement in statements[:last]:  # first, since these explain errors further up
        if statement.keyword in REFUSED:
            raise statement.error(f"`{statement.keyword}`: {REFUSED[statement.keyword]}.")
    reader = _Reader(Definition(str(path)))
    for statement in statements[:last]:
        reader.read(statement)
    if last < len(statements):
        _read_options(reader.model, statements[last])
    for statement in statements[last + 1 :]:
        if command != "estimation" and statement.keyword in _FOR_ESTIMATION:
            reader.read(statement)
        else:
            reader.skip(statement, f", which follows the first {command}")
    read_estimated(reader.model, reader.estimated)
    _check_complete(reader.model, path)
    return reader.model


class _Reader:
    def __init__(self, model: Definition) -> None:
        self.model = model
        self.matlab = MatlabLines(model)
        self.local: dict[str, Node] = {}
        self.estimated: list[Statement] = []

    def read(self, statement: Statement) -> None:
        keyword = statement.keyword
        if keyword == MATLAB:
            if not self.matlab.read(statement):
                self.skip(statement)
        elif keyword in SKIPPED or keyword == "stoch_simul":
            self.skip(statement)
        else:
            self.matlab.require_unconditional(statement)
            self._define(statement)

    def skip(self, statement: Statement, why: str = "") -> None:
        what = {MATLAB: "a MATLAB line", ASSIGNMENT: "an assignment"}.get(statement.keyword)
        self.model.notes.append(f"{statement.place}: skipped {what or statement.keyword}{why}.")

    def _define(self, statement: Statement) -> None:
        model, keyword = self.model, statement.keyword
        if keyword in DECLARATIONS:
            blocks.read_declaration(model, statement)
        elif keyword == ASSIGNMENT:
            blocks.read_parameter_value(model, statement)
        elif keyword == "model":
            blocks.read_model(model, statement, self.local)
        elif keyword == "steady_state_model":
            blocks.read_steady_state(model, statement)
        elif keyword == "initval":
            blocks.read_initial_values(model, statement)
        elif keyword == "shocks":
            blocks.read_shocks(model, statement)
        elif keyword == "predetermined_variables":
            model.predetermined.update(blocks.listed_variables(model, statement))
        elif keyword == "varobs":
            if model.observables:
                raise statement.error("a second varobs. List all the observables in one.")
            model.observables = blocks.listed_variables(model, statement)
        elif keyword == "observation_trends":
            model.likelihood_obstacles.append(
                f"{statement.place}: observation_trends is not supported. Observe growth rates."
            )
        elif keyword in _ESTIMATED:
            self.estimated.append(statement)


def _read_options(model: Definition, command: Statement) -> None:
    options = {key.lower(): value for key, value in _OPTION.findall(command.text)}
    model.loglinear = "loglinear" in options
    note = f"{command.place}: skipped {command.keyword}"
    if "partial_information" in options:
        raise command.error("`partial_information` is not supported. Remove it.")
    if command.keyword == "estimation":
        note += "; the data and the sample are those you supply"
        model.takes_logs_of_data = model.loglinear and "logdata" not in options
        model.likelihood_obstacles += [
            f"{command.place}: the option `{key}` changes the likelihood and is not supported. "
            "Remove it to use the exact likelihood of the whole sample."
            for key, harmless in _LIKELIHOOD_OPTIONS.items()
            if options.get(key, harmless) != harmless
        ]
    elif options.get("order") != "1":
        note += "; the solution here is of first order"
    model.notes.append(note + ("; its loglinear option is honoured." if model.loglinear else "."))


def _check_complete(model: Definition, path: Path) -> None:
    variables, equations = len(model.names("variable")), len(model.equations)
    if not equations:
        raise InputError(f"{path}: no equations. Put them between `model;` and `end;`.")
    if equations != variables:
        raise InputError(
            f"{model.equations[0].place}: the model has {equations} equations for {variables} "
            "variables. Give one equation for each."
        )
    companion = path.with_name(f"{path.stem}_steadystate.m")
    if companion.exists():
        raise InputError(
            f"{path}: Dynare would take its steady state from {companion.name}, but MATLAB "
            "files are never run. Replace that file with a steady_state_model or initval block."
        )
    for name, place in model.noisy.items():
        if name not in model.observables:
            raise InputError(f"{place}: `{name}` has a measurement error. Add it to varobs.")
    for name in (*model.names("shock"), *model.observables):
        if (taken := f"stderr_{name}") in model.symbols:
            raise InputError(
                f"{model.places[taken]}: `{taken}` is the name of {name}'s standard deviation. "
                "Choose another."
            )
