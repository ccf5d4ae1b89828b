"""Impulse responses and decompositions, over a few hundred posterior draws."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.inference.decompositions import shock_contributions, variance_shares
from textdsge.inference.summaries import spread_evenly, summarise
from textdsge.kernels.program import Floats
from textdsge.model.likelihood import observed_sample
from textdsge.model.model import Model
from textdsge.model.solution import Solution
from textdsge.model.states import parse_state
from textdsge.sources.series import read_series
from textdsge.studies.text_dsge.exhibits.catalogue import AS_GIVEN
from textdsge.studies.text_dsge.exhibits.estimates import Estimate

SOLVED_DRAWS = 300
RESPONSE_HORIZON = 20
VARIANCE_HORIZONS = (1, 4, 8, 40)
PAPER_SHOCKS = ("e_phi", "e_a", "e_m", "e_mu", "e_d", "e_g")  # Figure 8's, then Figure D.3's
MEASUREMENT_ERROR = "Measurement error"
REMAINDER = "Initial state and measurement error"

_DEMAND = "y"
_RESPONDING = [_DEMAND, "inflation", "interest_rate"]
_ANNUALISED = (400.0, "Points, annual rate")
_SCALES = {
    "inflation": _ANNUALISED,
    "interest_rate": _ANNUALISED,
    "wage_growth": _ANNUALISED,
    "output_growth": _ANNUALISED,
    "investment_price_growth": _ANNUALISED,
    "hours": (100.0, "Percent"),
}


@dataclass(frozen=True)
class Solved:
    estimate: Estimate
    rows: list[int]  # which of the estimate's draws
    solutions: list[Solution]

    def responses(self, names: Sequence[str], horizon: int, own_units: bool = False) -> Floats:
        """(draws, horizon + 1, names, shocks), to shocks of one sd or, in `own_units`, of one."""
        model = self.estimate.model
        columns = [model.variables.index(name) for name in names]
        unit = np.eye(len(model.shocks))
        solutions = (replace(s, shock_covariance=unit) if own_units else s for s in self.solutions)
        paths = np.array([solution.responses(horizon)[..., columns] for solution in solutions])
        return np.moveaxis(paths, 1, -1)

    def steady_state(self, names: Sequence[str]) -> Floats:
        columns = [self.estimate.model.variables.index(name) for name in names]
        return np.array([solution.steady_state[columns] for solution in self.solutions])


def solve_draws(estimate: Estimate) -> Solved:
    """Solve the model at draws spread evenly over all chains."""
    model = estimate.model
    draws = np.column_stack([estimate.draws(name) for name in model.estimated])
    rows = spread_evenly(len(draws), SOLVED_DRAWS)
    solutions, failures = {}, []
    for row in rows.tolist():
        try:
            solutions[row] = model.solve(dict(zip(model.estimated, draws[row], strict=True)))
        except InputError as failure:  # on the very edge, QZ and the sampler's solver can disagree
            failures.append(failure)
    if len(failures) > 0.02 * len(rows):
        raise failures[0]
    if failures:
        message = f"{estimate.spec}: {len(failures)} of {len(rows)} draws left out of the figures"
        warnings.warn(f"{message}. {failures[0]}", stacklevel=2)
    return Solved(estimate, list(solutions), list(solutions.values()))


def is_paper_model(model: Model) -> bool:
    """Whether names mean what they do in the paper: `inflation` may be in any units elsewhere."""
    return {*PAPER_SHOCKS} <= {*model.shocks} and {*_RESPONDING} <= {*model.variables}


def shock_groups(model: Model) -> dict[str, list[str]]:
    """The shocks, shared out between the paper's two figures."""
    known = PAPER_SHOCKS if is_paper_model(model) else ()
    ordered = list(dict.fromkeys([*known, *model.shocks]))
    return {"main": ordered[:3], "other": ordered[3:]}


def response_table(solved: Solved) -> pd.DataFrame:
    """Demand, inflation and the interest rate; in another model, its first three observables."""
    model = solved.estimate.model
    names = _RESPONDING if is_paper_model(model) else model.observables[:3]
    responses = solved.responses(names, RESPONSE_HORIZON)
    parts = []
    for column, name in enumerate(names):
        paths, label, (scale, unit) = (
            responses[:, :, column],
            model.labels[name],
            display_scale(model, name),
        )
        # Demand is a detrended level, where the others are logs.
        if is_paper_model(model) and name == _DEMAND:
            paths = paths / solved.steady_state([name])[..., None]
            label, scale, unit = "Aggregate demand", 100.0, "Percent from trend"
        for place, shock in enumerate(model.shocks):
            keys = {"spec": solved.estimate.spec, "shock": shock, "variable": name}
            words = {"shock_label": f"{model.labels[shock]} shock", "variable_label": label}
            path = {"horizon": range(paths.shape[1]), **summarise(scale * paths[..., place])}
            parts.append(pd.DataFrame({**keys, **words, "unit": unit, **path}))
    return pd.concat(parts, ignore_index=True)


def variance_table(solved: Solved) -> pd.DataFrame:
    """Each source's percent of each observable's forecast-error variance."""
    model = solved.estimate.model
    shares = 100 * variance_shares(
        solved.responses(model.observables, max(VARIANCE_HORIZONS)),
        np.array([np.diag(solution.error_covariance) for solution in solved.solutions]),
        VARIANCE_HORIZONS,
    )
    levels = {
        "spec": [solved.estimate.spec],
        "horizon": VARIANCE_HORIZONS,
        "variable": [model.labels[name] for name in model.observables],
        "source": [*(model.labels[shock] for shock in model.shocks), MEASUREMENT_ERROR],
    }
    index = pd.MultiIndex.from_product(list(levels.values()), names=list(levels))
    columns = {name: values.ravel() for name, values in summarise(shares).items()}
    return pd.DataFrame(columns, index).reset_index()


def history_table(solved: Solved, observed: pd.DataFrame) -> pd.DataFrame:
    """Each observable less its steady state (`data`), then a column for each source of it."""
    estimate, model = solved.estimate, solved.estimate.model
    quarters = estimate.names("quarter")
    shocks = estimate.draws("shocks", "quarter", "shock")[solved.rows]
    responses = solved.responses(model.observables, len(quarters) - 1, own_units=True)
    contributions = shock_contributions(responses, shocks).mean(axis=0)
    data = observed.reindex(pd.PeriodIndex(quarters, freq="Q"))[model.observables].to_numpy()
    deviations = data - solved.steady_state(model.observables).mean(axis=0)
    parts = []
    for column, name in enumerate(model.observables):
        scale, unit = display_scale(model, name)
        keys = {"spec": estimate.spec, "variable": model.labels[name], "unit": unit}
        total = pd.DataFrame({**keys, "quarter": quarters, "data": scale * deviations[:, column]})
        sources = pd.DataFrame(
            scale * contributions[:, column], columns=[model.labels[s] for s in model.shocks]
        )
        sources[REMAINDER] = total["data"] - sources.sum(axis=1)
        parts.append(pd.concat([total, sources], axis=1))
    return pd.concat(parts, ignore_index=True)


def state_sizes(solved: Solved, names: Sequence[str]) -> Floats:
    """The mean standard deviation of each shock, or of each variable's furthest forecast error."""
    estimate, names = solved.estimate, [parse_state(name).variable for name in names]
    variables = [name for name in names if name not in estimate.model.shocks]
    responses = solved.responses(variables, max(VARIANCE_HORIZONS) - 1)
    sizes = dict(zip(variables, np.sqrt((responses**2).sum(axis=(1, 3))).T, strict=True))
    return np.array(
        [(sizes[n] if n in sizes else estimate.draws(f"stderr_{n}")).mean() for n in names]
    )


def read_outcomes(model: Model, path: Path) -> pd.DataFrame:
    """The observables as the model explains them: in logs, if its file asks for that."""
    data = read_series(path)
    values, seen = observed_sample(model, data)
    return pd.DataFrame(np.where(seen, values, np.nan), data.index, model.observables)


def display_scale(model: Model, name: str) -> tuple[float, str]:
    return _SCALES[name] if name in _SCALES and is_paper_model(model) else AS_GIVEN
