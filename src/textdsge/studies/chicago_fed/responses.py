"""Figures 1 to 11: impulse responses at the paper's parameters and at ours."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from textdsge.inference.draws import read_groups
from textdsge.inference.summaries import spread_evenly
from textdsge.kernels.arrays import Floats
from textdsge.model.model import Model
from textdsge.model.regime import Solved
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.files import by_stem
from textdsge.report.plots.panels import add_legend, panel_grid
from textdsge.report.plots.style import BLACK, BLUE, GREY, Look
from textdsge.report.tables import read_csv
from textdsge.studies.chicago_fed.outlook import BAND
from textdsge.studies.chicago_fed.samples import FIRST, SECOND, Samples
from textdsge.studies.chicago_fed.settings import FIGURES, SAMPLES, SECTION
from textdsge.studies.chicago_fed.tables import notes

HORIZON = 20
BAND_DRAWS = 400
FACTORS = ("e_target", "e_path")  # these change at the break, so both samples are drawn
LEVEL, YEARLY = "Percent", "Points a year"
PANELS = {
    "gdp_growth": ("GDP", LEVEL),
    "consumption_growth": ("Consumption", LEVEL),
    "investment_growth": ("Investment", LEVEL),
    "hours": ("Hours", LEVEL),
    "core_pce": ("Core PCE inflation", YEARLY),
    "funds_rate": ("Federal funds rate", YEARLY),
}
LOOKS = {"published": Look("At the paper's mode", BLACK, (4, 2)), "ours": Look("At our mode", BLUE)}
CALIBRATED = ("z_star", "delta_0", "delta_1")


def show_responses(
    *,
    models: list[Path],
    observables: Path,
    modes: list[Path],
    draws: list[Path],
    posterior: Path,
    published: Path,
    figures: list[Path],
    rate_errors: bool,
) -> None:
    """Stage: a figure for each shock. `draws` holds each sample's, in order."""
    samples = Samples(models, observables, modes, rate_errors)
    paper, files = read_csv(published), by_stem(figures)
    # Table 5 repeats the first sample's trend growth, so the second keeps the file's calibration.
    printed = paper[paper["table"] == 2].set_index("parameter").loc[list(CALIBRATED), "published"]
    first = response_table(samples, FIRST, draws[0], printed.to_dict())
    second = response_table(samples, SECOND, draws[1], {})
    table = pd.concat([first, second[second["shock"].isin(FACTORS)]])
    labels, warnings = (
        samples.published(FIRST).model.labels,
        notes(read_csv(posterior)["converged"]),
    )
    for number, (shock, name) in enumerate(FIGURES.items(), start=1):
        caption = Caption(
            f"Responses to a shock: {labels[shock]}",
            "One standard deviation, in the first sample unless a panel says otherwise. Both lines "
            "come from our model file.",
            SECTION,
            f"Figure {number}",
            warnings,
        )
        rows, height = table[table["shock"] == shock], 7.0 if shock in FACTORS else 3.5
        write_figure(_draw, rows, files[f"responses_{name}"], caption, height)


def response_table(
    samples: Samples, sample: str, draws: Path, calibration: dict[str, float]
) -> pd.DataFrame:
    ours, posterior = samples.regime(sample), read_groups(draws)["posterior"]
    theta = np.column_stack([posterior[name].to_numpy().ravel() for name in ours.estimated])
    kept = theta[spread_evenly(len(theta), BAND_DRAWS)]
    paths = [_paths(ours.model, solved) for solved in ours.solve_draws(kept)]
    low, high = np.quantile(paths, [0.05, 0.95], axis=0)
    columns = {
        "published": _paths(ours.model, samples.published(sample).at(calibration).solve()),
        "ours": _paths(ours.model, ours.solve()),
        "q05": low,
        "q95": high,
    }
    index = pd.MultiIndex.from_product(
        [[sample], ours.model.shocks, [label for label, _ in PANELS.values()], range(HORIZON + 1)],
        names=["sample", "shock", "variable", "horizon"],
    )
    return pd.DataFrame({name: cube.ravel() for name, cube in columns.items()}, index).reset_index()


def _paths(model: Model, solved: Solved) -> Floats:
    """(shocks, panels, horizons): growth rates are summed to levels, and rates annualised."""
    responses, paths = solved.solution.responses(HORIZON), []
    for name, (_, unit) in PANELS.items():
        path = responses[..., model.variables.index(name)] * (4 if unit == YEARLY else 1)
        paths.append(path.cumsum(axis=1) if name.endswith("_growth") else path)
    return np.stack(paths, axis=1)


def _draw(figure: Figure, data: pd.DataFrame) -> None:
    panels, units = data.groupby(["sample", "variable"], sort=False), dict(PANELS.values())
    for axes, ((sample, variable), rows) in zip(
        panel_grid(figure, panels.ngroups, 3), panels, strict=True
    ):
        axes.axhline(0, color=GREY, linewidth=0.5)
        axes.fill_between(rows["horizon"], rows["q05"], rows["q95"], **BAND)
        for column, look in LOOKS.items():
            axes.plot(rows["horizon"], rows[column], **look.line)
        span = " to ".join(SAMPLES[sample])
        title = variable if data["sample"].nunique() == 1 else f"{variable}\n{span}"
        axes.set(title=title, ylabel=units[variable], xmargin=0)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.yaxis.set_major_locator(MaxNLocator(5))
    figure.supxlabel("Quarters after the shock")
    lines = {look.label: Line2D([], [], **look.line) for look in LOOKS.values()}
    add_legend(figure, lines | {"90 percent of our posterior": Patch(**BAND)})
