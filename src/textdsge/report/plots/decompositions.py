"""Draw the variance and historical decompositions."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from textdsge.report.plots.panels import (
    add_legend,
    as_years,
    draw_stack,
    fill_legend,
    is_dated,
    panel_grid,
    part_fills,
    time_label,
)
from textdsge.report.plots.style import BLACK, Looks

LINE_LENGTH = 90  # characters of titles that fit across a figure


def draw_variances(figure: Figure, data: pd.DataFrame, looks: Looks) -> None:
    """A panel an observable, with a bar for each horizon and specification."""
    fills = part_fills(list(data["source"].unique()))
    panels = data.groupby("variable", sort=False)
    for axes, (variable, panel) in zip(panel_grid(figure, panels.ngroups, 2), panels, strict=True):
        bars = panel.pivot_table("mean", ["horizon", "spec"], "source", sort=False, dropna=False)
        bars = bars.sort_index(level="horizon", sort_remaining=False).fillna(0)
        horizons, specs = (bars.index.get_level_values(level) for level in ("horizon", "spec"))
        places = np.arange(len(bars)) + 0.45 * horizons.factorize()[0]
        for source, fill in fills.items():
            left = bars.cumsum(axis=1)[source] - bars[source]
            axes.barh(places, bars[source], 0.88, left, linewidth=0, **fill)
        names = [
            ", ".join(filter(None, [looks[spec].label, f"{horizon} q."]))
            for horizon, spec in zip(horizons, specs, strict=True)
        ]
        axes.set_yticks(places, names)
        axes.tick_params(axis="y", length=0)
        axes.set(title=variable, xlim=(0, 100), ylim=(places[-1] + 0.6, -0.6))
    figure.supxlabel("Percent of the variance of the forecast error")
    add_legend(figure, fill_legend(fills))


def draw_history(
    figure: Figure, data: pd.DataFrame, looks: Looks, line: str = "Data, less steady state"
) -> None:
    """A row a variable, a column a specification. The sources are the columns after `data`."""
    sources = list(data.loc[:, "data":].columns[1:])
    specs, variables = list(data["spec"].unique()), list(data["variable"].unique())
    step = 0.25 if is_dated(data["quarter"]) else 1.0
    longest = max(map(len, variables)) + max(len(looks[spec].label or "") for spec in specs)
    separator = ":\n" if longest * len(specs) > LINE_LENGTH else ": "
    grid = figure.subplots(len(variables), len(specs), sharex=True, sharey="row", squeeze=False)
    for (spec, variable, unit), panel in data.groupby(["spec", "variable", "unit"], sort=False):
        axes = grid[variables.index(variable), specs.index(spec)]
        years = as_years(panel["quarter"])
        draw_stack(axes, panel[sources].fillna(0).set_index(years), step=step)
        axes.plot(years + step / 2, panel["data"], color=BLACK, linewidth=0.7)
        axes.set_title(separator.join(filter(None, [variable, looks[spec].label])))
        if spec == specs[0]:
            axes.set_ylabel(unit)
    if data["quarter"].nunique() < 16:  # The usual ticks would fall on fractions of a year.
        grid[-1, 0].xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.supxlabel(time_label(data["quarter"]))
    total = {line: Line2D([], [], color=BLACK, linewidth=0.7)}
    add_legend(figure, {**fill_legend(part_fills(sources)), **total})
