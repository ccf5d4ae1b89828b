"""Kinds of figure that studies share. Each draws a tidy table, in the order of its rows."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from textdsge.report.plots.style import BLACK, FILLS, GREY, REMAINDER_FILL, Look
from textdsge.report.wording import with_minus


def panel_grid(figure: Figure, count: int, columns: int) -> list[Axes]:
    columns = min(columns, count)
    grid = figure.add_gridspec(math.ceil(count / columns), columns)
    return [figure.add_subplot(grid[place]) for place in range(count)]


def add_legend(figure: Figure, entries: Mapping[str, Any], columns: int = 3) -> None:
    if not any(entries):  # A lone specification has no name.
        return
    figure.legend(
        list(entries.values()), list(entries), loc="outside upper center", ncols=columns,
        handlelength=2.6, columnspacing=1.4,
    )  # fmt: skip


def _panel_title(text: str) -> str:
    """Narrow enough for three panels a row, with a new line after each colon."""
    return ":\n".join(textwrap.fill(part, 32) for part in text.split(": "))


def draw_densities(
    figure: Figure, data: pd.DataFrame, looks: Mapping[str, Look], columns: int = 3
) -> None:
    """Columns: label, unit, spec, value, density, mean, published (NaN where there is none)."""
    panels = data.groupby(["label", "unit"], sort=False)
    for axes, ((label, unit), panel) in zip(
        panel_grid(figure, panels.ngroups, columns), panels, strict=True
    ):
        for spec, curve in panel.groupby("spec", sort=False):
            look, first = looks[spec], curve.iloc[0]
            axes.plot(curve["value"], curve["density"], **look.line)
            axes.axvline(first["mean"], **look.line, linewidth=0.6)
            if pd.notna(first["published"]):
                axes.plot(first["published"], 0, **look.point, clip_on=False, zorder=5)
        axes.set(title=_panel_title(label), xlabel=unit, ylim=(0, None))
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.yaxis.set_major_locator(MaxNLocator(3))
    figure.supylabel("Posterior density")
    entries = {}
    for spec, curves in data.groupby("spec", sort=False):
        entries[looks[spec].label] = Line2D([], [], **looks[spec].line)
        if curves["published"].notna().any():
            theirs = looks[spec].counterpart or looks[spec].label
            entries[f"{theirs}: the paper's mean"] = Line2D([], [], **looks[spec].point)
    add_legend(figure, entries, columns=data["spec"].nunique())


def draw_responses(
    figure: Figure, data: pd.DataFrame, looks: Mapping[str, Look], columns: int | None = None
) -> None:
    """A row a shock and a column a variable, or else each shock's variables in so many `columns`.

    Columns: shock_label, variable_label, unit, spec, horizon, mean, q05, q95.
    """
    panels = data.groupby(["shock_label", "variable_label", "unit"], sort=False)
    count = data["variable_label"].nunique()
    columns = min(columns or count, count)
    rows = math.ceil(count / columns)  # for each shock, so that each starts a row
    cells = figure.add_gridspec(rows * math.ceil(panels.ngroups / count), columns)
    places = (n // count * rows * columns + n % count for n in range(panels.ngroups))
    grid = [figure.add_subplot(cells[place]) for place in places]
    for axes, ((shock, variable, unit), panel) in zip(grid, panels, strict=True):
        axes.axhline(0, color=GREY, linewidth=0.5)
        for spec, path in panel.groupby("spec", sort=False):
            look = looks[spec]
            axes.fill_between(
                path["horizon"], path["q05"], path["q95"], color=look.colour, alpha=0.1, lw=0
            )
            axes.plot(path["horizon"], path[["q05", "q95"]], **look.line, linewidth=0.45)
            axes.plot(path["horizon"], path["mean"], **look.line)
        axes.set(title=f"\n{variable}", ylabel=unit, xmargin=0)
        if variable == data["variable_label"].iloc[0]:  # the row's heading fills the blank line
            heading = axes.annotate(shock, (0, 1), (-30, 18), "axes fraction", "offset points")
            heading.set(weight="bold", in_layout=False)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(5))
    figure.supxlabel("Quarters after the shock")
    specs = data["spec"].unique()
    add_legend(figure, {looks[spec].label: Line2D([], [], **looks[spec].line) for spec in specs})


def draw_signed_grid(axes: Axes, values: pd.DataFrame, unit: str) -> None:
    """A heat map around zero. Non-zero cells also print their value, for readers without colour."""
    reach = float(np.abs(values.to_numpy()).max()) or 1.0
    cells = axes.pcolormesh(
        values, cmap="RdBu_r", vmin=-reach, vmax=reach, edgecolors="#DDDDDD", linewidth=0.3
    )
    for (row, column), value in np.ndenumerate(values.to_numpy()):
        if value != 0:
            text = with_minus(f"{value:+.2f}")
            colour = "white" if abs(value) > 0.6 * reach else BLACK
            axes.text(
                column + 0.5, row + 0.55, text, ha="center", va="center", size=6.5, color=colour
            )
    names = [textwrap.fill(name, 14, break_long_words=False) for name in values.columns]
    axes.set_xticks(np.arange(len(names)) + 0.5, names, size=6.5)
    axes.xaxis.tick_top()
    label_rows(axes, values.index)
    axes.figure.colorbar(cells, ax=axes, label=unit, aspect=max(12, len(values)), pad=0.02)


def label_rows(axes: Axes, names: Sequence[str]) -> None:
    """Name the rows of a heat map, the first at the top."""
    shortened = [name if len(name) <= 42 else f"{name[:41]}…" for name in names]
    axes.set_yticks(np.arange(len(names)) + 0.5, shortened)
    axes.set_ylim(len(names), 0)
    axes.tick_params(axis="y", length=0)


def part_fills(names: Sequence[str]) -> dict[str, dict[str, Any]]:
    """A fill for each part of a decomposition; the last part is the remainder."""
    return {**dict(zip(names[:-1], cycle(FILLS))), names[-1]: REMAINDER_FILL}


def fill_legend(fills: Mapping[str, Mapping[str, Any]]) -> dict[str, Any]:
    return {name: Patch(**fill, linewidth=0) for name, fill in fills.items()}


def draw_stack(axes: Axes, parts: pd.DataFrame, step: float) -> None:
    """Stack the columns as bars `step` wide from each index value, gains up and losses down."""
    edges = np.append(parts.index, parts.index[-1] + step)
    closed = np.vstack([parts, parts.iloc[-1]])  # the last bar needs a right edge
    fills = part_fills(list(parts.columns)).values()
    for side in (closed.clip(min=0), closed.clip(max=0)):
        for size, top, fill in zip(side.T, side.cumsum(axis=1).T, fills, strict=True):
            axes.fill_between(edges, top - size, top, step="post", linewidth=0, **fill)
    axes.margins(x=0)


def is_dated(quarters: pd.Series | pd.Index) -> bool:
    return not pd.api.types.is_numeric_dtype(quarters)


def time_label(quarters: pd.Series | pd.Index) -> str:
    return "Year" if is_dated(quarters) else "Period"


def as_years(quarters: pd.Series | pd.Index) -> np.ndarray:
    """1987Q3 is 1987.5. Numbered periods stay as they are."""
    if not is_dated(quarters):
        return np.asarray(quarters, dtype=float)
    periods = pd.PeriodIndex(quarters, freq="Q")
    return np.asarray(periods.year + (periods.quarter - 1) / 4)
