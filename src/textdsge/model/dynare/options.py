"""The options of `estimation`, `data` and `stoch_simul` that bear on the answer."""

import re

from textdsge.model.dynare.definition import Definition
from textdsge.model.dynare.statements import Statement

_PIECE = re.compile(r"""'[^']*'|"[^"]*"|.""", re.S)
_OBSERVATION = re.compile(r"0*[1-9][0-9]{0,8}|[0-9]{4}Q[1-4]")
_UNSUPPORTED = ("dsge_var", "endogenous_prior", "conditional_likelihood")
DIFFUSE = 3  # as a value of lik_init


def read_options(model: Definition, command: Statement, earlier: list[Statement]) -> None:
    """In Dynare `loglinear` stays in force after the command that sets it."""
    options = _options(command)
    simulations = [_options(s) for s in earlier if s.keyword == "stoch_simul"]
    model.loglinear = any("loglinear" in given for given in (*simulations, options))
    if "partial_information" in options:
        raise command.error("`partial_information` is not supported. Remove it.")
    if command.keyword == "estimation":
        _read_estimation(model, command.place, options)
        _read_sample(model, command.place, _from_data_commands(model, earlier) | options)
        note = "read the data and the likelihood from estimation, and skipped its sampler's options"
    else:
        note = "skipped stoch_simul"
        note += "; the solution here is of first order" * (options.get("order") != "1")
    note += "; the loglinear option is honoured" * model.loglinear
    model.notes.append(f"{command.place}: {note}.")


def _options(command: Statement) -> dict[str, str]:
    """What stands in the command's first brackets, without the quotes around a value."""
    items, depth = [""], 0
    for piece in _PIECE.findall(command.text.partition("(")[2]):
        depth += (piece in ("(", "[")) - (piece in (")", "]"))
        if depth < 0:
            break
        if piece == "," and not depth:
            items.append("")
        else:
            items[-1] += piece
    pairs = (item.partition("=") for item in items)
    return {key.strip().lower(): value.strip().strip("'\"") for key, _, value in pairs}


def _from_data_commands(model: Definition, earlier: list[Statement]) -> dict[str, str]:
    options: dict[str, str] = {}
    for statement in earlier:
        if statement.keyword == "data":
            options = _options(statement)
            options["datafile"] = options.get("file", "")
        elif statement.keyword == "set_time":
            model.options.set_time = next(iter(_options(statement))).upper()
        if statement.keyword in ("data", "set_time"):
            skipped = f"{statement.place}: skipped {statement.keyword}."
            model.notes[:] = [note for note in model.notes if note != skipped]
    return options


def _read_estimation(model: Definition, place: str, given: dict[str, str]) -> None:
    def refuse(key: str, remedy: str) -> None:
        option = f"{key}={given[key]}" if given[key] else key
        model.likelihood_obstacles.append(f"{place}: `{option}` is not supported. {remedy}")

    def whole(key: str, default: int, allowed: range) -> int:
        text = given.get(key, str(default))
        if text.isdecimal() and len(text) < 10 and int(text) in allowed:
            return int(text)
        refuse(key, f"Give a whole number from {allowed[0]} to {allowed[-1]}.")
        return default

    options = model.options
    options.place, options.mode_file = place, given.get("mode_file", "")
    options.takes_logs = model.loglinear and "logdata" not in given
    options.heteroskedastic_filter = "heteroskedastic_filter" in given
    options.presample = whole("presample", 0, range(10**6 + 1))
    options.prefilter = bool(whole("prefilter", 0, range(2)))
    options.lik_init = whole("lik_init", 1, range(1, 6))
    if "diffuse_filter" in given or given.get("kalman_algo") in ("3", "4"):
        if options.lik_init not in (1, DIFFUSE):
            refuse("lik_init", "It contradicts the diffuse filter, so remove one of the two.")
        options.lik_init = DIFFUSE
    if given.get("order", "1") != "1":
        refuse("order", "Set it to 1.")
    for key in filter(given.__contains__, _UNSUPPORTED):
        refuse(key, "It changes the likelihood, so remove it to estimate the model as it is.")


def _read_sample(model: Definition, place: str, given: dict[str, str]) -> None:
    options, chosen = model.options, {}
    options.datafile = given.get("datafile", "")
    options.xls_sheet, options.xls_range = given.get("xls_sheet", ""), given.get("xls_range", "")
    for key in filter(given.__contains__, ("first_obs", "last_obs", "nobs")):
        chosen[key] = re.split(r"[\s,:]+", given[key].strip("[] "))[-1].upper()
        if not _OBSERVATION.fullmatch(chosen[key]) or (key == "nobs" and "Q" in chosen[key]):
            remedy = "Give a whole number from 1" + ", or a quarter" * (key != "nobs")
            model.likelihood_obstacles.append(
                f"{place}: `{key}={given[key]}` is not read. {remedy}."
            )
            del chosen[key]
        elif chosen[key] != given[key].upper():
            model.notes.append(f"{place}: of the samples in `{key}`, only the last is estimated.")
    options.first_obs, options.last_obs = chosen.get("first_obs", ""), chosen.get("last_obs", "")
    options.nobs = int(chosen.get("nobs", 0))
