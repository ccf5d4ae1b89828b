"""Figures D1 to D4."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.plots.panels import add_legend, as_years, draw_responses, panel_grid
from textdsge.report.plots.style import BLUE, GREY, VERMILION, Look
from textdsge.studies.data_rich.names import REGULAR, RICH, SECTION, SPEC_LABELS
from textdsge.studies.data_rich.series import PRIMARY

LOOKS = {
    REGULAR: Look(SPEC_LABELS[REGULAR], VERMILION, (4, 1.5)),
    RICH: Look(SPEC_LABELS[RICH], BLUE),
}
_BANDS = "Posterior means and 90% bands, after a shock of one standard deviation."
_CORE_FIGURES = {
    "responses_policy": ("e_r", "a monetary tightening", "Figure D3", 20),
    "responses_technology": ("e_z", "a technology shock", "Figure D4", 40),
}


def _draw_states(figure: Figure, data: pd.DataFrame) -> None:
    panels = data.groupby("label", sort=False)
    for axes, (label, panel) in zip(panel_grid(figure, panels.ngroups, 3), panels, strict=True):
        axes.axhline(0, color=GREY, linewidth=0.5)
        for spec, path in panel.groupby("spec", sort=False):
            years, look = as_years(path["quarter"]), LOOKS[str(spec)]
            axes.fill_between(years, path["q05"], path["q95"], color=look.colour, alpha=0.2, lw=0)
            axes.plot(years, path["mean"], **look.line, linewidth=1.1)
        axes.set(title=label, xmargin=0)
        axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=True))
    figure.supylabel("Percent from the steady state")
    add_legend(figure, {look.label: Line2D([], [], **look.line) for look in LOOKS.values()})


def write_figures(
    states: pd.DataFrame,
    responses: pd.DataFrame,
    files: Mapping[str, list[Path]],
    notes: Sequence[str],
) -> None:
    text = (
        "The data-rich model's posterior means and 90% bands, and the regular model's smoothed "
        "states at its posterior mean."
    )
    caption = Caption("The states that the panel loads on", text, SECTION, "Figure D1", notes)
    write_figure(_draw_states, states, files["states"], caption, 4.2)

    draw = partial(draw_responses, looks=LOOKS)
    caption = Caption("Responses of the primary series", _BANDS, SECTION, "Figure D2", notes)
    primary = responses[responses["variable"].isin(PRIMARY)]
    write_figure(draw, primary, files["responses_primary"], caption, 7.5)

    text = f"{_BANDS} The regular model has only each row's first series, which is repeated."
    for name, (shock, words, number, horizon) in _CORE_FIGURES.items():
        caption = Caption(f"Responses of the core series to {words}", text, SECTION, number, notes)
        chosen = responses[(responses["shock"] == shock) & (responses["horizon"] <= horizon)]
        write_figure(partial(draw, columns=3), chosen, files[name], caption, 7.5)
