"""The figures: paths with their bands, decompositions, and diagnostics."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import FormatStrFormatter, MaxNLocator

from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.files import by_stem
from textdsge.report.plots.panels import add_legend, as_years, panel_grid
from textdsge.report.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, VERMILION, Look
from textdsge.report.tables import read_csv
from textdsge.sources.tables.series import read_series
from textdsge.studies.stars.data import backcast_coefficients
from textdsge.studies.stars.names import PATHS
from textdsge.studies.stars.quantities import STARS
from textdsge.studies.stars.records import read_records
from textdsge.studies.stars.results import Results
from textdsge.studies.stars.settings import BARE, BASE, LOOSE, RECURSIVE_NOTES, variant_label

PERCENT, POINTS, COEFFICIENT = "Percent", "Percentage points", "Coefficient"
VOLATILITY = "Percentage points, log scale"
BANDS = {"90 percent band": ("q05", "q95", 0.15), "68 percent band": ("q16", "q84", 0.25)}
COLOURS = {BASE: BLUE, "no_volatility": GREEN, BARE: VERMILION}
DASHED, DOTTED, DASH_DOT = (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2)
MEAN, SURVEY = Look("Posterior mean", BLUE), Look("Stand-in for the survey", BLACK, DOTTED)
DIAGNOSTICS = {
    "lag_10": "Autocorrelation of kept draws, lag 10",
    "lag_50": "Autocorrelation of kept draws, lag 50",
    "inefficiency": "Sweeps for each effective draw",
    "geweke": "Geweke's z: the first tenth against the last half",
}

# A panel's title, the line's look, and its mean and any bands by quarter
Curve = tuple[str, Look, pd.DataFrame]


def draw_figures(
    *,
    series: Path,
    posterior: Path,
    diagnostics: Path,
    paths: list[Path],
    recursive: list[Path],
    figures: list[Path],
    variants: list[str],
    revised: list[str],
) -> None:
    """Stage: `recursive` holds the records of each of the `revised` variants."""
    results, files, data = (
        Results.read(posterior, paths, variants),
        by_stem(figures),
        read_series(series),
    )
    base, caption = results.paths[BASE], results.caption

    def means(names: Iterable[str]) -> list[Curve]:
        return [(PATHS[name], MEAN, base.loc[name]) for name in names]

    surveys = [
        (PATHS[f"{s}_star"], SURVEY, _line(data[f"survey_{s}"])) for s in ("u", "pi", "g", "r")
    ]
    text = "The Base model's long-run levels, given the full sample. Growth rates are annual."
    _write(
        [*means(STARS[:-1]), *surveys],
        PERCENT,
        files["stars"],
        caption("The stars", text, "Figures 13 to 15"),
    )
    gaps = means(("output_gap", "unemployment_gap", "policy_gap"))
    text = "Each series less its long-run level. A positive stance is restrictive."
    _write(gaps, POINTS, files["gaps"], caption("The gaps", text, "Figures 16 and 28"), columns=1)
    drifting = means(name for name in PATHS if name.startswith(("lambda", "rho", "kappa")))
    text = "The slopes are bounded by \N{MINUS SIGN}1 and 0, and persistence by 0 and 1."
    _write(
        drifting, COEFFICIENT, files["coefficients"], caption("The drifting coefficients", text, "")
    )
    volatilities = means(name for name in PATHS if name.startswith("sd_"))
    text = "The standard deviation of the shock to each gap."
    _write(volatilities, VOLATILITY, files["volatilities"], caption("The volatilities", text, ""))

    for star, number in (("w_star", 17), ("r_star", 18)):
        title = f"The parts of {star.replace('_', '-')}"
        described = caption(title, "Posterior means.", f"Figure {number}")
        _write(_parts(base, star), PERCENT, files[f"{star}_parts"], described, height=3.0)

    text = (
        "Before its survey begins, r-star's is simulated from the CBO's potential growth. The "
        "constant and the slopes on the gap and two lags are {:.3f}, {:.3f}, {:.3f} and {:.3f}."
    ).format(*backcast_coefficients(data["surveyed_r"], data["survey_g"]))
    described = caption("The backcast of r-star's survey", text, "Figure 1")
    _write(_backcast(data), PERCENT, files["backcast"], described, height=3.0)

    text = "Posterior means, under the paper's priors and with looser ones on the stars' steps."
    described = caption("The stars under looser priors", text, "Figures 2 and 3")
    _write(_under_priors(results), PERCENT, files["priors"], described)

    text = (
        "Each quarter's mean given the data up to it, and the Base model's given the full sample."
    )
    described = caption("Recursive estimates", text, "Figures 25 to 27", RECURSIVE_NOTES)
    records = dict(zip(revised, map(read_records, recursive), strict=True))
    _write(_revisions(base, records), PERCENT, files["recursive"], described)

    text = "One bar for each constant parameter of the Base model. The CSV file names them."
    mixing = read_csv(diagnostics).drop(columns="note")
    write_figure(
        _draw_mixing, mixing, files["diagnostics"], caption("How the chains mix", text, "Figure 4")
    )


def _line(values: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"mean": values.to_numpy()}, values.index.astype(str).rename("quarter"))


def _parts(paths: pd.DataFrame, star: str) -> list[Curve]:
    labels = {
        "w_star": {"w_star": "w-star", "pi_star": "pi-star", "p_star": "p-star", "wedge": "Wedge"},
        "r_star": {"r_star": "r-star", "m_g_star": "Due to g-star", "d": "Other determinants (D)"},
    }[star]
    styles = ((BLUE, ()), (ORANGE, DASHED), (GREEN, DASH_DOT), (BLACK, DOTTED))
    return [
        (PATHS[star], Look(label, *style), paths.loc[name][["mean"]])
        for (name, label), style in zip(labels.items(), styles, strict=False)
    ]


def _backcast(data: pd.DataFrame) -> list[Curve]:
    lines = {
        Look("g-star: the CBO, then the SPF", ORANGE, DASH_DOT): data["survey_g"],
        Look("r-star: FRB/US", BLUE): data["surveyed_r"],
        Look("r-star: backcast", BLUE, DASHED): data["survey_r"].where(data["surveyed_r"].isna()),
    }
    return [("Long-run expectations", look, _line(values)) for look, values in lines.items()]


def _under_priors(results: Results) -> list[Curve]:
    pairs = {BASE: LOOSE, BARE: f"{BARE}+{LOOSE}"}
    looks = {}
    for (default, loose), dashes in zip(
        pairs.items(), (((), DASHED), (DASH_DOT, DOTTED)), strict=True
    ):
        if {default, loose} <= set(results.paths):
            for variant, dash in zip((default, loose), dashes, strict=True):
                looks[variant] = Look(results.label(variant), COLOURS[default], dash)
    return [
        (PATHS[star], look, results.paths[variant].loc[star][["mean"]])
        for star in STARS[:-1]
        for variant, look in looks.items()
    ]


def _revisions(base: pd.DataFrame, records: Mapping[str, pd.Series]) -> list[Curve]:
    curves = []
    for star in STARS:
        for (variant, own), dashes in zip(records.items(), ((), DASHED, DOTTED), strict=False):
            line = _line(own["star"].droplevel("horizon").xs(star, level="series"))
            curves.append(
                (PATHS[star], Look(variant_label(variant), COLOURS[variant], dashes), line)
            )
        full = base.loc[star].loc[line.index, ["mean"]]
        curves.append((PATHS[star], Look("Base, given the full sample", BLACK, DASH_DOT), full))
    return curves


def _write(
    curves: Sequence[Curve],
    unit: str,
    files: list[Path],
    caption: Caption,
    columns: int = 2,
    height: float = 6.2,
) -> None:
    parts = [
        path.reset_index().assign(panel=panel, line=look.label) for panel, look, path in curves
    ]
    table = pd.concat(parts) if parts else pd.DataFrame(columns=["quarter", "mean"])
    looks = {look.label: look for _, look, _ in curves}
    draw = partial(_draw_paths, looks=looks, unit=unit, columns=columns)
    write_figure(draw, table, files, caption, height)


def _draw_paths(
    figure: Figure, data: pd.DataFrame, looks: Mapping[str, Look], unit: str, columns: int
) -> None:
    panels = data.groupby("panel", sort=False)
    grid, bands = panel_grid(figure, panels.ngroups, columns), BANDS if "q05" in data else {}
    for axes, (title, panel) in zip(grid, panels, strict=True):
        for label, path in panel.groupby("line", sort=False):
            years, look = as_years(path["quarter"]), looks[label]
            for low, high, alpha in bands.values():
                axes.fill_between(years, path[low], path[high], color=BLUE, alpha=alpha, lw=0)
            axes.plot(years, path["mean"], **look.line, linewidth=1.1)
        if unit == VOLATILITY:
            axes.set_yscale("log", base=2, subs=[])
            axes.yaxis.set_major_formatter(FormatStrFormatter("%.2g"))
        elif axes.get_ylim()[0] < 0 < axes.get_ylim()[1]:
            axes.axhline(0, color=GREY, linewidth=0.5, zorder=0)
        axes.set(title=title, ylabel=unit, xmargin=0)
        axes.xaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10], integer=True))
    entries: dict[str, object] = {name: Line2D([], [], **look.line) for name, look in looks.items()}
    shades = 1 - np.cumprod([1 - alpha for *_, alpha in bands.values()])
    entries |= {
        name: Patch(color=BLUE, alpha=a, lw=0) for name, a in zip(bands, shades, strict=True)
    }
    width = 4 if sum(map(len, entries)) < 85 else 2 if max(map(len, entries)) < 55 else 1
    add_legend(figure, entries, width)


def _draw_mixing(figure: Figure, data: pd.DataFrame) -> None:
    for axes, (name, title) in zip(panel_grid(figure, 4, 2), DIAGNOSTICS.items(), strict=True):
        axes.bar(np.arange(len(data)) + 1, data[name], color=BLUE)
        axes.set(title=title, xlabel="Parameter", xmargin=0.01)
        for level in (-2, 2) if name == "geweke" else ():
            axes.axhline(level, color=GREY, linewidth=0.6, linestyle="--")
        if name.startswith("lag"):
            axes.set_ylim(-1, 1)
