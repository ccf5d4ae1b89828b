"""Series over time, and single estimates, each with its interval."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from textdsge.report.plots.panels import add_legend, as_years, panel_grid, time_label
from textdsge.report.plots.style import BLACK, BLUE

_DATA: dict[str, Any] = {"color": BLACK, "linewidth": 0.7, "marker": ".", "markersize": 2}
_BAND: dict[str, Any] = {"color": BLUE, "alpha": 0.2, "linewidth": 0}


def draw_paths(figure: Figure, data: pd.DataFrame, unit: str) -> None:
    """A panel a `label`, by `quarter`. Columns `mean`, `q05` and `q95`, `observed`, or both."""
    panels = data.groupby("label", sort=False)
    for axes, (label, path) in zip(panel_grid(figure, panels.ngroups, 3), panels, strict=True):
        years = as_years(path["quarter"])
        if "mean" in path:
            axes.fill_between(years, path["q05"], path["q95"], **_BAND)
            axes.plot(years, path["mean"], color=BLUE, linewidth=1.1)
        if "observed" in path:
            axes.plot(years, path["observed"], **_DATA)
        axes.set(title=str(label)[:40], xmargin=0)
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    figure.supxlabel(time_label(data["quarter"]))
    figure.supylabel(unit)
    if "mean" in data:
        entries = {"Mean": Line2D([], [], color=BLUE), "90% interval": Patch(**_BAND)}
        observed = {"Data": Line2D([], [], **_DATA)} if "observed" in data else {}
        add_legend(figure, observed | entries)


def draw_points(figure: Figure, data: pd.DataFrame, unit: str) -> None:
    """A row a `label`, with its `value` and an interval of `reach` on either side."""
    axes, rows = figure.subplots(), np.arange(len(data))
    axes.errorbar(data["value"], rows, xerr=data["reach"], fmt="o", color=BLUE, markersize=4)
    axes.set_yticks(rows, data["label"])
    axes.set(xlabel=unit, ylim=(len(data) - 0.5, -0.5))
