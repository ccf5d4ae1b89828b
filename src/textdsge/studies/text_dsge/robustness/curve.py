"""The specification curve: every variant's estimates in the order of its Phillips slope."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from textdsge.report.plots import style
from textdsge.report.plots.panels import add_legend
from textdsge.report.plots.style import Look
from textdsge.stages.settings.specs import NO_BLOCK
from textdsge.studies.text_dsge.findings.results import PAPER_SPEC
from textdsge.studies.text_dsge.robustness import variants
from textdsge.studies.text_dsge.robustness.variants import (
    BASELINE,
    BY_NAME,
    PLACEBO_KINDS,
    RULE_AND_CALVO,
)
from textdsge.studies.text_dsge.robustness.verdicts import Panel

DRAWN = ["kappa_p", *RULE_AND_CALVO[3:], *RULE_AND_CALVO[:3]]
PLACEBO = "Placebo"
_LOOKS = {
    look.label: look
    for look in (
        Look(variants.TOPICS, style.VERMILION, marker="^"),
        Look(variants.CORPUS, style.ORANGE, marker="v"),
        Look(variants.SERIES, style.BLUE, marker="o"),
        Look(variants.EQUATION, style.PURPLE, marker="D"),
        Look(variants.DATA, style.SKY, marker="p"),
        Look(variants.STARTS, style.BLACK, marker=">"),
        Look(variants.NUMBERS, style.GREEN, marker="s"),
        Look(PLACEBO, style.GREY, marker="."),
    )
}
_BAND: dict[str, Any] = {"color": "#E4E4E4", "linewidth": 0}
_PAPER: dict[str, Any] = {"color": "#7A2E00", "linestyle": (0, (3, 2)), "linewidth": 1.0}
_REFERENCE: dict[str, Any] = {
    "color": style.BLACK,
    "marker": "|",
    "markersize": 13,
    "linestyle": "",
}


def curve_table(panel: Panel, with_paper: bool) -> pd.DataFrame:
    """A row a run and parameter: no text, then the variants by their slope, then the placebos."""
    by_slope = panel.wide("mean").loc[panel.with_block, DRAWN[0]].sort_values(kind="stable")
    runs = [NO_BLOCK, *by_slope.index, *panel.placebos.index]
    index = pd.MultiIndex.from_product([runs, DRAWN], names=["variant", "parameter"])
    table = panel.estimates.set_index(["variant", "parameter"]).loc[index]
    table = table[["label", "mean", "mc_se", "q05", "q95"]].assign(
        no_text=panel.of_references("mean").stack()
    )
    table = table.reset_index()
    rows = {name: variant.label for name, variant in BY_NAME.items()}
    families = {name: variant.family for name, variant in BY_NAME.items()}
    paper = panel.published.loc[PAPER_SPEC, "mean"]
    return table.assign(
        row=table["variant"].map(rows | panel.placebos.map(PLACEBO_KINDS).to_dict()),
        family=table["variant"].map(lambda name: families.get(name, PLACEBO)),
        converged=table["variant"].map(panel.converged),
        published=table["parameter"].map(paper) if with_paper else np.nan,
    )


def draw_curve(figure: Figure, data: pd.DataFrame) -> None:
    names = list(data.loc[data["variant"] != NO_BLOCK, "row"].unique())
    first_placebo = len(names) - len(PLACEBO_KINDS)
    heights = {name: row + (row >= first_placebo) * 0.6 for row, name in enumerate(names)}
    grid = figure.subplots(1, len(DRAWN), sharey=True)
    for axes, (label, panel) in zip(grid, data.groupby("label", sort=False), strict=True):
        _draw_panel(axes, panel.assign(height=panel["row"].map(heights)))
        axes.axhline(first_placebo - 0.2, color=style.GREY, linewidth=0.5)
        axes.set_title(textwrap.fill(label, 14), size=7.5)
        axes.xaxis.set_major_locator(MaxNLocator(3))
        axes.tick_params(axis="x", labelsize=6)
        axes.tick_params(axis="y", length=0)
        axes.grid(axis="y", color="#F2F2F2", linewidth=0.5)
        axes.set_axisbelow(True)
    grid[0].set_yticks(list(heights.values()), names)
    grid[0].set_ylim(len(names) + 0.3, -0.7)
    grid[0].get_yticklabels()[names.index(BY_NAME[BASELINE].label)].set_weight("bold")
    families = [look for name, look in _LOOKS.items() if name in set(data["family"])]
    entries = {look.label: Line2D([], [], **look.point) for look in families}
    legend = {
        **entries,
        "Hollow: not converged": Line2D([], [], **Look("", style.BLACK).point, mfc="white"),
        "No text: mean, 90% band": (Patch(**_BAND), Line2D([], [], **_REFERENCE)),
    }
    if data["published"].notna().any():
        legend["The paper, with text"] = Line2D([], [], **_PAPER)
    add_legend(figure, legend, columns=4)


def _draw_panel(axes: Axes, panel: pd.DataFrame) -> None:
    no_text, runs = panel.iloc[0], panel.iloc[1:]
    axes.axvspan(no_text["q05"], no_text["q95"], **_BAND, zorder=0)
    axes.plot(runs["no_text"], runs["height"], **_REFERENCE, mew=0.7)
    if pd.notna(no_text["published"]):
        axes.axvline(no_text["published"], **_PAPER)
    for (family, converged), group in runs.groupby(["family", "converged"]):
        look = _LOOKS[family]
        if family != PLACEBO:
            axes.hlines(group["height"], group["q05"], group["q95"], look.colour, linewidth=0.9)
        fill = look.colour if converged else "white"
        axes.plot(group["mean"], group["height"], **look.point, mfc=fill, mew=0.8)
