"""The loadings, each series' probability of inclusion, and the probability of a link."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from textdsge.report.plots.panels import add_legend, draw_signed_grid, label_rows
from textdsge.report.plots.style import BLACK, BLUE


def draw_loadings(figure: Figure, data: pd.DataFrame, kind: str = "shock") -> None:
    grid = data.pivot_table("median_per_sd", "series", "shock_label", sort=False)
    draw_signed_grid(figure.subplots(), grid, f"Effect of a {kind} of one standard deviation")


def draw_inclusion(figure: Figure, data: pd.DataFrame) -> None:
    axes = figure.subplots()
    grid = data.pivot_table("density", "series", "low", sort=False)
    rows = np.arange(len(grid) + 1)
    cells = axes.pcolormesh([*grid.columns, 1], rows, grid, cmap="Blues", vmin=0)
    means = data.groupby("series", sort=False)["mean"].first()
    axes.plot(means, rows[:-1] + 0.5, "o", color="white", mec=BLACK, mew=0.7, markersize=4.5)
    label_rows(axes, grid.index)
    axes.set(xlabel="Probability of inclusion, q", xlim=(0, 1))
    figure.colorbar(cells, label="Posterior density", aspect=max(12, len(grid)), pad=0.02)


def draw_links(figure: Figure, data: pd.DataFrame) -> None:
    """A panel for each `title`, if there is such a column."""
    panels = data.assign(title=data.get("title", "")).groupby("title", sort=False)
    grid = figure.subplots(panels.ngroups, sharex=True, squeeze=False)[:, 0]
    for axes, (title, panel) in zip(grid, panels, strict=True):
        rows = np.arange(len(panel))
        bars = axes.barh(rows, panel["probability"], height=0.6, color=BLUE)
        (marks,) = axes.plot(panel["prior_probability"], rows, "o", color="white", mec=BLACK)
        axes.set_yticks(rows, panel["shock_label"])
        axes.set(title=title, xlim=(0, 1), ylim=(len(panel) - 0.5, -0.5))
    grid[-1].set_xlabel("Probability of a link")
    add_legend(figure, {"Posterior": bars, "Prior": marks})
