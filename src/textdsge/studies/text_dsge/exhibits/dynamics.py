"""A posterior's responses and decompositions, in the words and units of the exhibits."""

import pandas as pd

from textdsge.analysis.decompositions import INITIAL_STATE, MEASUREMENT_ERROR
from textdsge.interface.posterior import Posterior
from textdsge.model.model import Model
from textdsge.stages.units import PAPER_SHOCKS, display_scale, is_paper_model

REMAINDER = "Initial state and measurement error"
MOST_SHOWN = 8
_DEMAND = "log(y)"  # a detrended level, where the other two are logs already
_MOMENTS = ["mean", "q05", "q95"]


def shock_groups(model: Model) -> dict[str, list[str]]:
    """The shocks, shared out between the paper's two figures."""
    known = PAPER_SHOCKS if is_paper_model(model) else ()
    ordered = list(dict.fromkeys([*known, *model.shocks]))
    return {"main": ordered[:3], "other": ordered[3:]}


def response_table(spec: str, model: Model, fit: Posterior) -> pd.DataFrame:
    """Demand, inflation and the interest rate; in another model, its first few observables."""
    names = (
        ["inflation", "interest_rate"] if is_paper_model(model) else model.observables[:MOST_SHOWN]
    )
    shown = {name: (name, model.labels[name], *display_scale(model, name)) for name in names}
    if is_paper_model(model):
        shown = {_DEMAND: ("y", "Aggregate demand", 100.0, "Percent from trend")} | shown
    table = fit.impulse_responses(variables=list(shown))
    words = pd.DataFrame(map(shown.get, table["variable"]), columns=["name", "label", "by", "unit"])
    keys = {
        "spec": spec,
        "shock": table["shock"],
        "variable": words["name"],
        "shock_label": table["shock"].map(model.labels) + " shock",
        "variable_label": words["label"],
        "unit": words["unit"],
        "horizon": table["horizon"],
    }
    return pd.DataFrame(keys).join(table[_MOMENTS].mul(words["by"], axis=0))


def variance_table(spec: str, model: Model, fit: Posterior) -> pd.DataFrame:
    """Each source's percent of each observable's forecast-error variance."""
    table, labels = fit.variance_decomposition(), model.labels
    table.insert(0, "spec", spec)
    sources = table["source"].map(labels | {MEASUREMENT_ERROR: MEASUREMENT_ERROR.capitalize()})
    return table.assign(variable=table["variable"].map(labels), source=sources)


def history_table(spec: str, model: Model, fit: Posterior, observed: pd.DataFrame) -> pd.DataFrame:
    """Each observable less its steady state (`data`), then a column for each source of it."""
    table = fit.historical_decomposition().set_index(["variable", "quarter", "source"])["mean"]
    parts = []
    for name in model.observables:
        scale, unit = display_scale(model, name)
        sources = scale * table[name].unstack()
        keys = {"spec": spec, "variable": model.labels[name], "unit": unit}
        data = sources.sum(axis=1).where(observed.loc[sources.index, name].notna())
        total = pd.DataFrame({**keys, "quarter": sources.index.astype(str), "data": data})
        rest = (sources[INITIAL_STATE] + sources[MEASUREMENT_ERROR]).rename(REMAINDER)
        shocks = sources[model.shocks].rename(columns=model.labels)
        parts.append(pd.concat([total, shocks, rest], axis=1))
    return pd.concat(parts, ignore_index=True)
