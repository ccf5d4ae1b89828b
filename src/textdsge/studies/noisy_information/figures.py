"""How the study's figures are drawn. Each takes the tidy table that its CSV file holds."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FormatStrFormatter, MaxNLocator

from textdsge.report.plots.panels import add_legend, as_years, panel_grid
from textdsge.report.plots.style import BLACK, BLUE, GREY, Look
from textdsge.studies.noisy_information.names import LOOKS, WORDS
from textdsge.studies.noisy_information.settings import BREAK

OURS, PAPER = Look("Our solution", BLUE), Look("The paper, before 1985", BLACK, marker="D")


def draw_autocorrelations(figure: Figure, data: pd.DataFrame) -> None:
    for axes, (measure, period), rows in _panels(figure, data, ["measure", "period"]):
        axes.fill_between(rows["lag"], -rows["band"], rows["band"], color=GREY, alpha=0.2, lw=0)
        axes.bar(rows["lag"], rows["autocorrelation"], 0.55, color=BLUE)
        axes.set(title=f"{WORDS[measure]}, {WORDS[period][0].lower()}{WORDS[period][1:]}")
        axes.set(ylim=(-0.7, 1), xticks=[1, 5, 10, 15, 20])
    figure.supxlabel("Lag in quarters")
    figure.supylabel("Autocorrelation of inflation")


def draw_rolling(figure: Figure, data: pd.DataFrame, unit: str) -> None:
    for axes, (measure,), rows in _panels(figure, data, ["measure"]):
        _band(axes, as_years(rows["quarter"]), rows)
        _mark_break(axes)
        axes.set(title=WORDS[measure], ylim=_limits(data))
    figure.supxlabel("Last quarter of the window")
    figure.supylabel(unit)


def draw_projections(figure: Figure, data: pd.DataFrame, outcome: str) -> None:
    for axes, (period,), rows in _panels(figure, data, ["period"]):
        _band(axes, rows["horizon"], rows)
        axes.set(title=WORDS[period], ylim=_limits(data), xticks=rows["horizon"][::2])
    figure.supxlabel("Quarters after a tightening of one point")
    figure.supylabel(f"{outcome.capitalize()}, points")


def draw_disagreement(figure: Figure, data: pd.DataFrame) -> None:
    axes = figure.add_subplot()
    axes.plot(as_years(data["quarter"]), data["disagreement"], color=BLUE)
    _mark_break(axes)
    axes.set(xlabel="Survey", ylabel="Disagreement, points", ylim=(0, None), xmargin=0)


def draw_model_responses(figure: Figure, data: pd.DataFrame) -> None:
    for axes, (basis, variable), panel in _panels(figure, data, ["basis", "variable"]):
        for case, rows in panel.groupby(["model", "period"], sort=False):
            axes.plot(rows["horizon"], rows["response"], **LOOKS[case].line)
        unit = "Points a quarter" if variable == "inflation" else "Percent"
        axes.set(title=f"{WORDS[variable]}\n{WORDS[basis]}", ylabel=unit, xmargin=0)
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    figure.supxlabel("Quarters after the shock")
    add_legend(figure, {look.label: Line2D([], [], **look.line) for look in LOOKS.values()}, 2)


def draw_noise_curve(figure: Figure, data: pd.DataFrame) -> None:
    ours, paper = data[data["source"] == "ours"], data[data["source"] == "paper"]
    titles = {
        "persistence": ("First autocorrelation of inflation", "linear"),
        "firms_slope": ("Slope of errors on revisions", "log"),
    }
    for axes, (column, (title, scale)) in zip(
        panel_grid(figure, 2, 2), titles.items(), strict=True
    ):
        axes.plot(ours["firms_variance"], ours[column], **OURS.line)
        axes.plot(paper["firms_variance"], paper[column], **PAPER.point)
        axes.set(title=title, xscale="log", yscale=scale, xmargin=0)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FormatStrFormatter("%g"))
    figure.supxlabel("Variance of firms' noise, relative to the policy innovation's")
    entries = {OURS.label: Line2D([], [], **OURS.line), PAPER.label: Line2D([], [], **PAPER.point)}
    add_legend(figure, entries)


def _panels(
    figure: Figure, data: pd.DataFrame, keys: list[str]
) -> list[tuple[Axes, tuple[str, ...], pd.DataFrame]]:
    groups = data.groupby(keys, sort=False)
    grid = panel_grid(figure, groups.ngroups, 3)
    for axes in grid:
        axes.axhline(0, color=GREY, linewidth=0.5)
    return [(axes, key, rows) for axes, (key, rows) in zip(grid, groups, strict=True)]


def _band(axes: Axes, across: pd.Series, rows: pd.DataFrame) -> None:
    axes.fill_between(across, rows["low"], rows["high"], color=BLUE, alpha=0.15, lw=0)
    axes.plot(across, rows["estimate"], color=BLUE)
    axes.margins(x=0)


def _limits(data: pd.DataFrame) -> tuple[float, float]:
    """One scale for every panel, with zero on it."""
    return min(0, 1.05 * data["low"].min()), max(0, 1.05 * data["high"].max())


def _mark_break(axes: Axes) -> None:
    axes.axvline(as_years(pd.Index([BREAK]))[0], color=GREY, linewidth=0.7, linestyle=":")
