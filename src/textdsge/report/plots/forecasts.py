"""How the forecast figures are drawn. Each function draws a tidy table."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from textdsge.report.plots.panels import add_legend, as_years, panel_grid
from textdsge.report.plots.style import BLACK, GREY, Looks
from textdsge.report.wording import ahead

BANDS = {90: ("q05", "q95", 0.15), 68: ("q16", "q84", 0.3)}  # percent: edges and opacity
OBSERVED = "observed"


def _lines(specs: pd.Series, looks: Looks) -> dict[str, Line2D]:
    return {looks[spec].label: Line2D([], [], **looks[spec].line) for spec in specs.unique()}


def draw_ratios(figure: Figure, data: pd.DataFrame, looks: Looks, measure: str) -> None:
    """Columns: variable, unit, spec, horizon, level, ratio and ratio_mc_se (NaN at baseline)."""
    panels = data.groupby(["variable", "unit"], sort=False)
    grid = panel_grid(figure, panels.ngroups, 3)
    is_baseline = data["ratio"].isna()
    for axes, ((variable, unit), panel) in zip(grid, panels, strict=True):
        axes.axhline(1, color=GREY, linewidth=0.5)
        for spec, path in panel.dropna(subset="ratio").groupby("spec", sort=False):
            look, reach = looks[spec], 2 * path["ratio_mc_se"]
            edges = path["ratio"] - reach, path["ratio"] + reach
            axes.fill_between(path["horizon"], *edges, color=look.colour, alpha=0.15, lw=0)
            axes.plot(path["horizon"], path["ratio"], **look.line)
        level, right = panel[panel["ratio"].isna()], axes.twinx()
        right.plot(level["horizon"], level["level"], color=BLACK, linewidth=0.9)
        right.set(ylabel=unit, ylim=(0, 1.1 * level["level"].max()))
        right.spines["right"].set_visible(True)
        right.yaxis.set_major_locator(MaxNLocator(4))
        axes.set(title=variable, xticks=panel["horizon"].unique())
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    figure.supxlabel("Quarters ahead")
    figure.supylabel(f"{measure} relative to no text")
    baseline = looks[data.loc[is_baseline, "spec"].iloc[0]].label
    level = {f"{baseline}: {measure} (right axis)": Line2D([], [], color=BLACK, linewidth=0.9)}
    add_legend(figure, _lines(data.loc[~is_baseline, "spec"], looks) | level, columns=4)


def draw_running_totals(figure: Figure, data: pd.DataFrame, looks: Looks, unit: str) -> None:
    """Columns: spec, horizon, quarter, total."""
    panels, years = data.groupby("horizon"), as_years(data["quarter"])
    grid = panel_grid(figure, panels.ngroups, 2 if panels.ngroups == 4 else 3)
    for axes, (horizon, panel) in zip(grid, panels, strict=True):
        axes.axhline(0, color=GREY, linewidth=0.5)
        for spec, path in panel.groupby("spec", sort=False):
            marker = "." if len(path) == 1 else ""
            axes.plot(as_years(path["quarter"]), path["total"], **looks[spec].line, marker=marker)
        title = ahead([horizon]) if horizon else "Nowcast"
        axes.set(title=title, xlim=(np.floor(years.min()), np.floor(years.max()) + 1))
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    figure.supxlabel("Quarter forecast")
    figure.supylabel(unit)
    add_legend(figure, _lines(data["spec"], looks), columns=4)


def draw_histograms(figure: Figure, data: pd.DataFrame, looks: Looks) -> None:
    """A row a variable, a column a horizon. Columns: those two, spec, lower, upper, density."""
    variables, horizons = list(data["variable"].unique()), sorted(data["horizon"].unique())
    grid = figure.subplots(len(variables), len(horizons), sharex=True, sharey=True, squeeze=False)
    for (variable, horizon, spec), bins in data.groupby(
        ["variable", "horizon", "spec"], sort=False
    ):
        axes, look = grid[variables.index(variable), horizons.index(horizon)], looks[spec]
        edges = np.append(bins["lower"], 1)
        axes.stairs(bins["density"], edges, **look.line, linewidth=1.1)
    for axes in grid.flat:
        axes.axhline(1, color=GREY, linewidth=0.5)
    for axes, horizon in zip(grid[0], horizons, strict=True):
        axes.set_title(ahead([horizon]))
    for axes, variable in zip(grid[:, 0], variables, strict=True):
        axes.set_ylabel(textwrap.fill(variable, 14, break_long_words=False))
    figure.supxlabel("Predicted probability of a value below the outcome")
    figure.supylabel("Density")
    add_legend(figure, _lines(data["spec"], looks))


def draw_fans(figure: Figure, data: pd.DataFrame, looks: Looks) -> None:
    """Columns: variable, unit, spec, quarter, q05, q16, q50, q84, q95. The last spec is shaded."""
    specs = data.loc[data["spec"] != OBSERVED, "spec"]
    shaded = looks[specs.iloc[-1]]
    panels = data.groupby(["variable", "unit"], sort=False)
    grid = panel_grid(figure, panels.ngroups, 3)
    for axes, ((variable, unit), panel) in zip(grid, panels, strict=True):
        for spec, path in panel.groupby("spec", sort=False):
            years = as_years(path["quarter"])
            if spec == OBSERVED:
                axes.plot(years, path["q50"], color=GREY, marker=".", markersize=3, linewidth=0.8)
                continue
            axes.plot(years, path["q50"], **looks[spec].line)
            if spec != specs.iloc[-1]:
                axes.plot(years, path[["q05", "q95"]], **looks[spec].line, linewidth=0.5)
                continue
            for lower, upper, alpha in BANDS.values():
                axes.fill_between(
                    years, path[lower], path[upper], color=shaded.colour, alpha=alpha, lw=0
                )
        axes.set(title=variable, ylabel=unit, xmargin=0)
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    bands = {
        f"{level}% interval": Patch(color=shaded.colour, alpha=alpha, lw=0)
        for level, (*_, alpha) in BANDS.items()
    }
    observed = {"Observed": Line2D([], [], color=GREY, marker=".", markersize=3, linewidth=0.8)}
    add_legend(figure, observed | _lines(specs, looks) | bands, columns=5)
