"""Read a model file's statements in order, and decide what to do with each."""

import re
from pathlib import Path

from textdsge.errors import InputError
from textdsge.model.dynare import blocks
from textdsge.model.dynare.definition import Definition
from textdsge.model.dynare.estimated import read_estimated
from textdsge.model.dynare.keywords import DECLARATIONS, REFUSED, SKIPPED
from textdsge.model.dynare.macros import expand_macros
from textdsge.model.dynare.matlab import MatlabLines
from textdsge.model.dynare.measurement import check_measurement, read_trends, read_volatilities
from textdsge.model.dynare.mfiles.steady_state import read_steady_state_file
from textdsge.model.dynare.options import DIFFUSE, read_options
from textdsge.model.dynare.statements import ASSIGNMENT, MATLAB, Statement, split_statements
from textdsge.model.graph import Node

_ESTIMATED = ("estimated_params", "estimated_params_init", "estimated_params_bounds")
_FOR_ESTIMATION = ("varobs", "observation_trends", "heteroskedastic_shocks", *_ESTIMATED)
_COMPUTE_STEADY_STATE = ("steady", "check", "resid", "stoch_simul")
_PRIOR_RESTRICTIONS = ("irf_calibration", "moment_calibration")


def read_definition(path: Path) -> Definition:
    """The model as it stands at the first `estimation`, or else the first `stoch_simul`."""
    lines, included = expand_macros(path)
    statements = split_statements(lines)
    keywords = [statement.keyword for statement in statements]
    command = "estimation" if "estimation" in keywords else "stoch_simul"
    last = keywords.index(command) if command in keywords else len(statements)
    for statement in statements[:last]:  # first, since these explain errors further up
        if statement.keyword in REFUSED:
            raise statement.error(f"`{statement.keyword}`: {REFUSED[statement.keyword]}.")
    reader = _Reader(Definition(str(path), included))
    reader.model.notes += [
        f"{line.place}: as in Dynare, `%{{` comments out only its own line. Use /* and */."
        for line in lines
        if line.text.strip() == "%{"
    ]
    for statement in statements[:last]:
        reader.read(statement)
    reader.matlab.close()
    if last < len(statements):
        read_options(reader.model, statements[last], statements[:last])
    for statement in statements[last + 1 :]:
        if command != "estimation" and statement.keyword in _FOR_ESTIMATION:
            reader.read(statement)
        else:
            reader.skip(statement, f", which follows the first {command}")
    _read_companions(reader.model, path)
    _check_late_uses(reader.model)
    read_estimated(reader.model, reader.estimated)
    reader.matlab.check_parameters()
    _check_complete(reader.model, path)
    _note_unchecked(reader.model)
    reader.model.look_up = None
    return reader.model


class _Reader:
    def __init__(self, model: Definition) -> None:
        self.model = model
        self.matlab = MatlabLines(model)
        model.look_up = self.matlab.look_up
        self.local: dict[str, Node] = {}
        self.estimated: list[Statement] = []

    def read(self, statement: Statement) -> None:
        keyword = statement.keyword
        if keyword == MATLAB:
            self.matlab.read(statement)
        elif keyword in _PRIOR_RESTRICTIONS:
            self.model.estimation_obstacles.append(
                f"{statement.place}: `{keyword}` restricts the prior, which is not supported. "
                "Remove it to estimate without the restriction."
            )
        elif keyword in SKIPPED or keyword == "stoch_simul":
            self.model.is_computed |= keyword in _COMPUTE_STEADY_STATE
            if keyword == "steady" and re.search(r"\bnocheck\b", statement.text, re.I):
                self.model.checks_steady_state = False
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
            self.matlab.workspace.set_both(*blocks.read_parameter_value(model, statement))
        elif keyword == "external_function":
            blocks.check_external_function(model, statement)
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
            read_trends(model, statement)
        elif keyword == "heteroskedastic_shocks":
            read_volatilities(model, statement)
        elif keyword in _ESTIMATED:
            self.estimated.append(statement)


def _read_companions(model: Definition, path: Path) -> None:
    """The MATLAB files that Dynare finds by their names."""
    if model.steady_state is None:
        read_steady_state_file(model)
    elif (ignored := path.with_name(f"{path.stem}_steadystate.m")).exists():
        model.notes.append(f"{ignored}: skipped, as in Dynare, for the steady_state_model block.")
    if (restrictions := path.with_name(f"{path.stem}_prior_restrictions.m")).exists():
        model.files.append(restrictions)
        model.estimation_obstacles.append(
            f"{restrictions}: Dynare would add this to the prior, which is not supported. "
            "Rename the file to estimate without it."
        )


def _note_unchecked(model: Definition) -> None:
    """As in Dynare, only a steady state that the file gives can go unchecked."""
    why = "diffuse_filter" if model.checks_steady_state else "steady(nocheck)"
    is_waived = model.options.lik_init == DIFFUSE or not model.checks_steady_state
    model.checks_steady_state = not is_waived or model.steady_state is None
    if not model.checks_steady_state:
        model.notes.append(
            f"{model.origin}: with {why}, the steady state is not checked against the equations."
        )


def _check_late_uses(model: Definition) -> None:
    """Once Dynare has found the steady state, these names no longer mean what the file gave."""
    replaced = set(model.symbols).intersection(model.steady_state or {})
    replaced.update(model.names("variable"))
    for name, place in model.late_uses.items():
        if name in replaced:
            raise InputError(
                f"{place}: here Dynare would use the value that the steady state gives `{name}`, "
                "which is not supported outside the model. Write the value out."
            )


def _check_complete(model: Definition, path: Path) -> None:
    variables, equations = len(model.names("variable")), len(model.equations)
    if not equations:
        raise InputError(f"{path}: no equations. Put them between `model;` and `end;`.")
    if equations != variables:
        raise InputError(
            f"{model.equations[0].place}: the model has {equations} equations for {variables} "
            "variables. Give one equation for each."
        )
    for name, place in model.noisy.items():
        if name not in model.observables:
            raise InputError(f"{place}: `{name}` has a measurement error. Add it to varobs.")
    check_measurement(model)
    for name in (*model.names("shock"), *model.observables):
        if (taken := f"stderr_{name}") in model.symbols:
            raise InputError(
                f"{model.places[taken]}: `{taken}` is the name of {name}'s standard deviation. "
                "Choose another."
            )
