"""Describe a model in words: its steady state, its solution, its priors and its data."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.model.identification import identification_warnings
from textdsge.model.inputs import find_datafile, find_mode_file
from textdsge.model.load import load_model
from textdsge.model.model import Model, numerical_doubt, observed_data
from textdsge.model.priors import has_no_priors
from textdsge.model.sample import special_options
from textdsge.model.solution import Solution


def describe(name_or_path: str | Path) -> tuple[str, bool]:
    """The description, and whether the model solves at the file's values and can be estimated.

    A file that cannot be read at all raises InputError.
    """
    model = load_model(name_or_path)
    sections = [_overview(model)]
    try:
        sections.append(_steady_state(model))
        solution = model.solve()
    except InputError as error:
        sections.append(f"The model does not solve at the file's values.\n{error}")
        solution = None
    fault = model._observer.fault
    is_refused = bool(fault and (model.estimated or model._definition.options.place))
    if solution is not None:
        sections += [_determinacy(solution), _wandering(model), *_warnings(model)]
    if fault:
        sections.append(f"{'The model cannot be estimated.' if is_refused else 'Warning:'} {fault}")
    sections += [*_data(model), _identification(model), _priors(model), "\n".join(model.notes)]
    return "\n\n".join(filter(None, sections)), solution is not None and not is_refused


def _overview(model: Model) -> str:
    return (
        f"{model.origin}\n"
        f"Variables: {len(model.variables)}. Estimated parameters: {len(model.estimated)}.\n"
        f"Shocks: {', '.join(model.shocks) or 'none'}.\n"
        f"Observables: {', '.join(model.observables) or 'none (add varobs to estimate)'}."
    )


def _steady_state(model: Model) -> str:
    rows = [
        [
            name,
            f"{round(value, 12) + 0:.6g}",
            "" if model.labels[name] == name else model.labels[name],
        ]
        for name, value in model.steady_state().items()
    ]
    how = f"from {model.steady_state_source}, checked against every equation"
    if model.steady_state_source == "initval":
        how = "found numerically" if model.program.newton else "checked against every equation"
    if not model._definition.checks_steady_state:
        how = f"from {model.steady_state_source}, and not checked, as the file asks"
    return f"Steady state at the file's values ({how}):\n{_table(rows)}"


def _determinacy(solution: Solution) -> str:
    return (
        "The solution is unique and stable, because the Blanchard-Kahn conditions hold: there are "
        f"as many stable roots as predetermined variables ({len(solution.states)}), and the rank "
        "condition holds.\n"
        f"The largest stable root has modulus {solution.largest_root:.4f}."
    )


def _wandering(model: Model) -> str:
    names = ", ".join(model.wandering)
    return names and f"A unit root moves {names}, but no observable, so the likelihood ignores it."


def _warnings(model: Model) -> list[str]:
    found = [*model.likelihood_obstacles, *model.estimation_obstacles]
    if not model.observables and not model.is_stationary:
        found.append("With a unit root, a likelihood needs the option diffuse_filter.")
    changing = {change.shock for change in model._definition.volatilities}
    if idle := [
        name
        for name in model.shocks
        if not (
            model.values[f"stderr_{name}"] or f"stderr_{name}" in model.priors or name in changing
        )
    ]:
        found.append(
            f"Shocks without a variance move nothing: {', '.join(idle)}. "
            "Give them one in a shocks block."
        )
    options = model._definition.options
    if options.mode_file and not find_mode_file(model._definition):
        found.append(f"{options.place}: there is no mode_file {options.mode_file} to start from.")
    found += filter(None, [numerical_doubt(model)])
    return [f"Warning: {warning}" for warning in found]


def _data(model: Model) -> list[str]:
    if not model._definition.options.datafile or model.likelihood_obstacles:
        return []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            data = observed_data(model, model.read_data())
        except InputError as error:
            return [f"Warning: {error}"]
    path, (first, last) = find_datafile(model._definition), data.index[[0, -1]]
    undated = "" if isinstance(data.index, pd.PeriodIndex) else "undated, numbered "
    text = f"Data: {len(data)} observations in {path.name}, {undated}from {first} to {last}."
    if asked := special_options(model._definition):
        text += f" The likelihood follows {', '.join(asked)}."
    return [text, *(f"Warning: {warning.message}" for warning in caught)]


def _identification(model: Model) -> str:
    if not (model.estimated and model.observables and model._trials.nearby):
        return ""
    if found := identification_warnings(model.identification()):
        return "\n".join(f"Warning: {warning}" for warning in found)
    return "Every estimated parameter is locally identified, by Iskrev's rank test."


def _priors(model: Model) -> str:
    if not model.priors:
        return "No parameter is estimated."
    rows = [["parameter", "prior", "mean", "sd", "5%", "median", "95%", "lower", "upper", "value"]]
    for name, prior in model.priors.items():
        flat = prior.family == "flat"
        spread = [] if flat else [prior.mean, prior.sd, *prior.quantiles([0.05, 0.5, 0.95])]
        numbers = [f"{round(x, 12) + 0:.4g}" for x in (*spread, *prior.bounds, model.values[name])]
        outside = not prior.bounds[0] <= model.values[name] <= prior.bounds[1]
        numbers[-1] += " (outside the bounds)" * outside
        rows.append([name, prior.family, *["-"] * (5 - len(spread)), *numbers])
    if has_no_priors(model.priors):
        rows = [[row[0], *row[-3:]] for row in rows]
        return f"There are no priors, so the model suits maximum likelihood:\n{_table(rows)}"
    return f"Priors (mean and sd before truncation, quantiles within the bounds):\n{_table(rows)}"


def _table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows)
