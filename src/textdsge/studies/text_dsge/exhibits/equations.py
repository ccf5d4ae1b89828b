"""Stage: one figure that sets the equations for text beside the paper."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy import stats

from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.plots import style
from textdsge.report.plots.panels import panel_grid
from textdsge.report.plots.style import Look
from textdsge.report.tables import read_csv
from textdsge.stages.looks import spec_look
from textdsge.stages.names import (
    EQUATION_WORDS,
    EQUATIONS_SECTION,
    search_notes,
    spec_label,
    unconverged_note,
)
from textdsge.stages.settings.specs import FACTORS, RECOVERED, parse_spec
from textdsge.studies.text_dsge.exhibits.published import comparable_posterior

SHOWN = ["kappa_p", "theta_p", "chi_p", "gamma_r", "gamma_pi", "gamma_y"]
PAPER = "paper"
_MEANINGS = {
    "": "Under the printed equation the series load on the six shocks.",
    RECOVERED: "Under the recovered one they load on the value of capital, last quarter's wage and "
    "output, the marginal utility of wealth, trend growth and hours.",
    FACTORS: "Under the factor equation they have common factors of their own, and need not be "
    "linked to the shocks at all.",
}
_PAPER_LOOK = Look("The paper, with text", style.GREY, (3, 2), "D")


def compare_equations(
    *,
    estimates: list[Path],
    convergence: Path,
    figure: list[Path],
    specs: list[str],
    notes: list[str],
    published: Path | None = None,
) -> None:
    """`specs` holds the baseline, if there is one, and then one spec for each equation."""
    ours = pd.concat(map(read_csv, estimates)).set_index(["spec", "parameter"])
    shown = [name for name in SHOWN if (specs[-1], name) in ours.index]
    rows = {spec: ours.loc[spec].loc[shown, ["label", "mean", "q05", "q95"]] for spec in specs}
    text = "Posterior means and 90% credible intervals. "
    text += " ".join(
        _MEANINGS[parse_spec(spec).equation] for spec in specs if parse_spec(spec).block
    )
    paper, printed = comparable_posterior(published, notes), parse_spec(specs[-1]).printed
    if printed in paper.index:
        mean, sd = (paper.loc[printed].loc[shown, column] for column in ("mean", "sd"))
        reach = stats.norm.ppf(0.95) * sd
        rows[PAPER] = rows[specs[-1]].assign(mean=mean, q05=mean - reach, q95=mean + reach)
        text += (
            " The paper's intervals are normal ones with its means and standard deviations, and "
            "its slope is computed at its means."
        )
    converged = read_csv(convergence).set_index("spec")["converged"]
    notes = [*notes, *search_notes(specs)]
    notes += [unconverged_note(spec) for spec in specs if not converged[spec]]
    title = "What the series do under each equation"
    caption = Caption(title, text, EQUATIONS_SECTION, notes=notes)
    data = pd.concat(rows, names=["spec"]).reset_index()
    write_figure(draw_intervals, data, figure, caption, height=3.3)


def draw_intervals(figure: Figure, data: pd.DataFrame) -> None:
    panels = data.groupby("label", sort=False)
    grid = panel_grid(figure, panels.ngroups, 3)
    for place, (axes, (label, panel)) in enumerate(zip(grid, panels, strict=True)):
        _draw_panel(axes, panel)
        names = [_row_name(spec) if place % 3 == 0 else "" for spec in panel["spec"]]
        axes.set_yticks(np.arange(len(panel)), names, size=8)
        axes.set(title=label, ylim=(len(panel) - 0.4, -0.6))
    figure.supxlabel("Posterior mean and 90% interval")


def _draw_panel(axes: Axes, panel: pd.DataFrame) -> None:
    for height, row in enumerate(panel.itertuples()):
        look = _PAPER_LOOK if row.spec == PAPER else spec_look(row.spec)
        axes.plot([row.q05, row.q95], [height, height], color=look.colour)
        axes.plot(row.mean, height, **look.point)
        if row.spec == PAPER:
            axes.axvline(row.mean, **look.line, linewidth=0.7, zorder=0)
    axes.tick_params(axis="y", length=0)
    axes.xaxis.set_major_locator(MaxNLocator(4))


def _row_name(spec: str) -> str:
    if spec == PAPER:
        return _PAPER_LOOK.label
    if not (parsed := parse_spec(spec)).block:
        return spec_label(spec)
    return EQUATION_WORDS[parsed.equation].capitalize()
