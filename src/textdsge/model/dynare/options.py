"""The options of `estimation` and `stoch_simul` that bear on the answer."""

import re

from textdsge.model.dynare.definition import Definition
from textdsge.model.dynare.statements import Statement

_OPTION = re.compile(r"[(,]\s*(\w+)\s*(?:=\s*([\w.]+|\[[^\]]*\]))?")
_WHOLE_SAMPLE = "Remove it to use the exact likelihood of the whole sample."

# Options of `estimation` that change the likelihood: their harmless values, and the remedy.
_LIKELIHOOD_OPTIONS: dict[str, tuple[tuple[str, ...], str]] = {
    "order": (("1",), "Set it to 1."),
    "prefilter": (("0",), "Remove it, and take the means out of the data yourself."),
    "presample": (("0",), _WHOLE_SAMPLE),
    "lik_init": (("1", "3"), "Remove it to start from the stationary distribution."),
    **dict.fromkeys(
        ("dsge_var", "endogenous_prior", "heteroskedastic_filter", "conditional_likelihood"),
        ((), _WHOLE_SAMPLE),
    ),
}


def read_options(model: Definition, command: Statement, earlier: list[Statement]) -> None:
    """In Dynare `loglinear` stays in force after the command that sets it."""
    options = _options(command)
    simulations = [_options(s) for s in earlier if s.keyword == "stoch_simul"]
    model.loglinear = any("loglinear" in given for given in (*simulations, options))
    note = f"{command.place}: skipped {command.keyword}"
    if "partial_information" in options:
        raise command.error("`partial_information` is not supported. Remove it.")
    if command.keyword == "estimation":
        note += "; the data and the sample are those you supply"
        _read_estimation(model, command.place, options)
    elif options.get("order") != "1":
        note += "; the solution here is of first order"
    model.notes.append(note + ("; the loglinear option is honoured." if model.loglinear else "."))


def _options(command: Statement) -> dict[str, str]:
    return {key.lower(): value for key, value in _OPTION.findall(command.text)}


def _read_estimation(model: Definition, place: str, options: dict[str, str]) -> None:
    model.takes_logs_of_data = model.loglinear and "logdata" not in options
    model.likelihood_obstacles += [
        f"{place}: the option `{key}` changes the likelihood and is not supported. {remedy}"
        for key, (harmless, remedy) in _LIKELIHOOD_OPTIONS.items()
        if key in options and options[key] not in harmless
    ]
    filters = (options.get("lik_init"), options.get("kalman_algo"))
    if "diffuse_filter" in options or "3" in filters or "4" in filters[1:]:
        model.diffuse_filter = place
    chosen = {key: options[key] for key in ("first_obs", "nobs", "last_obs") if key in options}
    if chosen and chosen != {"first_obs": "1"}:
        wording = ", ".join(f"{key}={value}" for key, value in chosen.items())
        length = int(chosen["nobs"]) if chosen.get("nobs", "").isdecimal() else 0
        model.sample_choice = f"{place}: `{wording}`", length
