"""Describe a model in words: its steady state, whether it has a unique solution, and its priors."""

from collections.abc import Sequence
from pathlib import Path

from textdsge.errors import InputError
from textdsge.model.load import load_model
from textdsge.model.model import Model
from textdsge.model.solution import Solution


def describe(name_or_path: str | Path) -> tuple[str, bool]:
    """The description, and whether the model solves at the file's values.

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
    if solution is not None:
        sections += [_determinacy(solution), _wandering(model), *_warnings(model)]
    sections += [_priors(model), "\n".join(model.notes)]
    return "\n\n".join(filter(None, sections)), solution is not None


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
    return f"Steady state at the file's values ({how}):\n{_table(rows)}"


def _determinacy(solution: Solution) -> str:
    return (
        "The solution is unique and stable: there are as many stable roots as predetermined "
        f"variables ({len(solution.states)}), and the rank condition holds.\n"
        f"The largest stable root has modulus {solution.largest_root:.4f}."
    )


def _wandering(model: Model) -> str:
    names = ", ".join(model.wandering)
    return names and f"A unit root moves {names}, but no observable, so the likelihood ignores it."


def _warnings(model: Model) -> list[str]:
    warnings = [*model.likelihood_obstacles, *model.estimation_obstacles]
    if not model.is_stationary:
        warnings.append("With a unit root there are impulse responses, but no likelihood.")
    active = [
        name
        for name in (*model.shocks, *model.observables)
        if model.values[f"stderr_{name}"] > 0 or f"stderr_{name}" in model.priors
    ]
    if idle := [name for name in model.shocks if name not in active]:
        warnings.append(
            f"Shocks without a variance move nothing: {', '.join(idle)}. "
            "Give them one in a shocks block."
        )
    sources = len(active)
    if sources < len(model.observables):
        warnings.append(
            f"There are more observables ({len(model.observables)}) than shocks and measurement "
            f"errors ({sources}), so the likelihood is singular. Add one, or observe less."
        )
    return [f"Warning: {warning}" for warning in warnings]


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
    return f"Priors (mean and sd before truncation, quantiles within the bounds):\n{_table(rows)}"


def _table(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(f"  {'  '.join(map(str.ljust, row, widths))}".rstrip() for row in rows)
