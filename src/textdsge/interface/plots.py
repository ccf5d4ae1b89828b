"""The figures of `Posterior` and `TopicModel`: their tables in words, drawn as in the report."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from textdsge.analysis.densities import POSTERIOR, PRIOR, prior_and_posterior
from textdsge.analysis.draws import Draws
from textdsge.report.captions import Caption
from textdsge.report.figures import make_figure
from textdsge.report.plots.decompositions import draw_history, draw_variances
from textdsge.report.plots.loadings import draw_links, draw_loadings
from textdsge.report.plots.panels import draw_densities, draw_responses
from textdsge.report.plots.paths import draw_paths, draw_points
from textdsge.report.plots.style import BLUE, GREY, Look

UNIT = "Units of the model"
_LOOKS = {"": Look("", BLUE)}
_WIDEST = 4  # panels in a row of responses


def prior_curves(draws: Draws) -> pd.DataFrame:
    model = draws.model
    curves = [
        prior_and_posterior(draws.values(name), model.priors[name]).assign(
            parameter=name, label=label
        )
        for name, label in _labels(draws, model.estimated).items()
    ]
    return pd.concat(curves, ignore_index=True)[
        ["parameter", "label", "spec", "value", "density", "mean"]
    ]


def draw_prior_curves(figure: Figure, curves: pd.DataFrame) -> None:
    looks = {PRIOR: Look(PRIOR, GREY, (3, 1.5)), POSTERIOR: Look(POSTERIOR, BLUE)}
    draw_densities(figure, curves.assign(unit="Value", published=np.nan), looks)
    figure.supylabel("Density")


def plot_densities(draws: Draws, notes: Sequence[str]) -> Figure:
    height = _rows(len(draws.model.estimated), 1.5)
    return _figure(draw_prior_curves, prior_curves(draws), notes, height)


def plot_responses(table: pd.DataFrame, draws: Draws, notes: Sequence[str]) -> Figure:
    data = table.assign(
        shock_label="Shock: " + _in_words(table["shock"], draws),
        variable_label=_in_words(table["variable"], draws),
        unit="",
        spec="",
    )
    count = table["variable"].nunique()
    columns = count if count <= _WIDEST else 3
    height = 0.5 + 1.6 * table["shock"].nunique() * math.ceil(count / columns)
    return _figure(partial(draw_responses, looks=_LOOKS, columns=columns), data, notes, height)


def plot_paths(
    table: pd.DataFrame, draws: Draws, notes: Sequence[str], observed: pd.DataFrame | None = None
) -> Figure:
    names, keys = list(table["variable"].unique()), ["variable", "quarter"]
    if observed is not None and (seen := [name for name in names if name in observed]):
        data = observed[seen].rename_axis(index="quarter", columns="variable").unstack()
        table = table.merge(data.rename("observed").reset_index(), "outer", keys, sort=True)
        table = table.sort_values("variable", key=lambda own: own.map(names.index), kind="stable")
    table = table.assign(label=_in_words(table["variable"], draws))
    return _figure(partial(draw_paths, unit=UNIT), table, notes, _rows(len(names), 1.7))


def plot_variances(table: pd.DataFrame, draws: Draws, notes: Sequence[str]) -> Figure:
    words = {name: _in_words(table[name], draws) for name in ("variable", "source")}
    height = 0.9 + (0.5 + 0.2 * table["horizon"].nunique()) * math.ceil(
        words["variable"].nunique() / 2
    )
    return _figure(
        partial(draw_variances, looks=_LOOKS), table.assign(spec="", **words), notes, height
    )


def plot_history(table: pd.DataFrame, draws: Draws, notes: Sequence[str]) -> Figure:
    words = {name: _in_words(table[name], draws) for name in ("variable", "source")}
    parts = table.assign(**words).pivot_table("mean", ["variable", "quarter"], "source", sort=False)
    # A model without measurement errors needs no place for them in the legend.
    parts = parts.loc[:, parts.abs().max() > 1e-12 * parts.abs().max(axis=None)]
    data = parts.index.to_frame(index=False).assign(spec="", unit=UNIT)
    data = pd.concat(
        [data.assign(data=parts.sum(axis=1).to_numpy()), parts.reset_index(drop=True)], axis=1
    )
    height = 1.1 + 1.35 * words["variable"].nunique()
    return _figure(partial(draw_history, looks=_LOOKS), data, notes, height)


def plot_loadings(table: pd.DataFrame, kind: str, notes: Sequence[str]) -> Figure:
    height = 1.0 + 0.18 * max(10, table["series"].nunique())
    return _figure(partial(draw_loadings, kind=kind), table, notes, height)


def plot_links(table: pd.DataFrame, notes: Sequence[str]) -> Figure:
    return _figure(draw_links, table, notes, 1.0 + 0.25 * len(table))


def plot_evidence(table: pd.DataFrame, notes: Sequence[str]) -> Figure:
    data = table.set_axis(["label", "value", "reach"], axis=1).eval("reach = 2 * reach")
    return _figure(partial(draw_points, unit="Log marginal likelihood"), data, notes, 2.0)


def plot_shares(shares: pd.DataFrame) -> Figure:
    data = (100 * shares).rename_axis(columns="label").unstack().rename("observed").reset_index()
    draw = partial(draw_paths, unit="Percent of words")
    return _figure(draw, data, [], _rows(shares.shape[1], 1.4))


def _figure(
    draw: Callable[[Figure, pd.DataFrame], None],
    data: pd.DataFrame,
    notes: Sequence[str],
    height: float,
) -> Figure:
    return make_figure(draw, data, Caption("", notes=notes), height)


def _rows(panels: int, height: float) -> float:
    return 0.7 + height * math.ceil(panels / 3)


def _in_words(names: pd.Series, draws: Draws) -> pd.Series:
    return names.map(_labels(draws, list(names.unique())))


def _labels(draws: Draws, names: Sequence[str]) -> dict[str, str]:
    """The model file's long names. Where two are the same, each keeps its own name as well."""
    labels = {
        name: draws.model.labels.get(name, str(name)[:1].upper() + str(name)[1:]) for name in names
    }
    labels |= {name: name for name in names if str(name).startswith("log(")}
    every = list(labels.values())
    return {
        name: f"{text} ({name})" if every.count(text) > 1 else text for name, text in labels.items()
    }
