"""Tables and figures of the demo's true values against its estimates."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from textdsge.errors import InputError
from textdsge.model.load import load_model
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.findings import Findings, write_findings
from textdsge.report.plots.panels import add_legend, panel_grid
from textdsge.report.plots.style import BLACK, GREY, Look
from textdsge.report.tables import read_csv, write_table
from textdsge.sources.tables.series import read_series
from textdsge.stages.looks import spec_look
from textdsge.stages.names import spec_label, spec_words
from textdsge.studies.text_dsge.demo.recovery import (
    loading_recovery,
    parameter_recovery,
    share_error,
)
from textdsge.studies.text_dsge.demo.simulation import true_log_ratios
from textdsge.studies.text_dsge.demo.truth import TOPIC_WORDS
from textdsge.studies.text_dsge.exhibits.estimates import load_estimates, with_convergence
from textdsge.text.topics import read_topics

SECTION = "Recovery of known values"

_HEADINGS = {"true": "True", "mean": "Mean", "q05": "5%", "q95": "95%", "covered": "Covered"}
_TRUTH: dict[str, Any] = {
    "color": BLACK,
    "marker": "|",
    "markersize": 9,
    "markeredgewidth": 1.5,
    "linestyle": "",
}


def compare_parameters(
    *,
    model: Path,
    draws: list[Path],
    summary: Path,
    table: list[Path],
    figure: list[Path],
    findings: Path,
    specs: list[str],
    notes: list[str],
) -> None:
    """Stage: each spec's posterior against the parameters that generated the data."""
    estimates = load_estimates(load_model(model), specs, draws, read_csv(summary))
    data = _require_rows(parameter_recovery(estimates), model)
    coverage = " and ".join(
        f"{covered.sum()} of {len(covered)} parameters ({spec_words(spec)})"
        for spec, covered in data.groupby("spec", sort=False)["covered"]
    )
    headline = f"On simulated data, the 90% intervals cover the true values of {coverage}."
    caption = Caption(
        "True and recovered parameters",
        f"Posterior means and 90% intervals. {headline}",
        SECTION,
        notes=with_convergence(notes, estimates),
    )
    _write_headline(headline, data, findings)
    by_parameter = data.iloc[np.argsort(data["parameter"].factorize()[0], kind="stable")]
    shown = by_parameter.assign(spec=by_parameter["spec"].map(spec_label))
    headings = {"label": "Parameter", "spec": "Specification", **_HEADINGS}
    write_table(data, table, caption, shown[list(headings)].rename(columns=headings))
    write_figure(_draw_parameters, data, figure, caption, 1 + 0.2 * data["parameter"].nunique())


def compare_loadings(
    *,
    model: Path,
    draws: Path,
    summary: Path,
    topics: Path,
    noncore: Path,
    true_model: Path,
    table: list[Path],
    figure: list[Path],
    findings: Path,
    spec: str,
    start: str,
    end: str,
    seed: int,
    notes: list[str],
) -> None:
    """Stage: one topic spec's loadings against those that generated the transcripts."""
    [estimate] = load_estimates(load_model(model), [spec], [draws], read_csv(summary))
    fitted = read_topics(topics)
    data = _require_rows(loading_recovery(estimate, fitted), model)
    found, real = data["included"] > 0.5, data["true"] != 0
    headline = (
        f"Most draws include {(found & real).sum()} of the {real.sum()} true loadings of topics on "
        f"shocks, and {(found & ~real).sum()} of the {(~real).sum()} that are truly zero. "
        f"The 90% intervals cover {data['covered'][real].sum()} of the true loadings per standard "
        "deviation of the shock, which inherit any error in that standard deviation, and "
        f"{data['covered_in_own_units'][real].sum()} in the shocks' own units."
    )
    true = true_log_ratios(load_model(true_model), start, end, seed)
    error = share_error(read_series(noncore), true, fitted)
    _write_headline(headline, data, findings)
    text = (
        f"{spec_label(spec)}. The move in a topic's log ratio on a shock of one standard "
        f"deviation: posterior means and 90% intervals. {headline} Fitted topics are paired with "
        f"true ones by their words; the worst pair shares {data['word_overlap'].min():.0%} of "
        f"them. Error in the estimated shares is at most {error:.1%} of a log ratio's "
        "variance. The log ratios sum to zero, so their noise is correlated, which "
        "the paper's equation mistakes for larger loadings."
    )
    if len(fitted.probabilities) != len(TOPIC_WORDS):
        text += f" The data have {len(TOPIC_WORDS)} topics, so the true values are only a guide."
    caption = Caption(
        "True and recovered loadings", text, SECTION, notes=with_convergence(notes, [estimate])
    )
    headings = {"topic": "Topic", "label": "Shock", **_HEADINGS, "included": "Included"}
    write_table(data, table, caption, data[list(headings)].rename(columns=headings))
    write_figure(_draw_loadings, data, figure, caption, 4.4)


def _write_headline(headline: str, data: pd.DataFrame, path: Path) -> None:
    doubtful = data.loc[~data["converged"], "spec"].unique()
    doubt = "".join(f" Not converged: {spec_words(spec)}." for spec in doubtful)
    write_findings(Findings(headlines=[headline + doubt]), path)


def _require_rows(data: pd.DataFrame, model: Path) -> pd.DataFrame:
    if data.empty:
        raise InputError(
            f"{model}: shares no parameter or shock names with medium_nk, which simulates the "
            "demo's data, so there is nothing to compare. Give this model its data with --data."
        )
    return data


def _draw_parameters(figure: Figure, data: pd.DataFrame) -> None:
    axes = figure.add_subplot()
    labels = data.drop_duplicates("parameter").set_index("parameter")["label"]
    specs = data["spec"].unique()
    for place, spec in enumerate(specs):
        rows = data[data["spec"] == spec].set_index("parameter")
        errors = rows[["mean", "q05", "q95"]].sub(rows["true"], axis=0).div(rows["sd"], axis=0)
        offset = 0.6 * ((place + 0.5) / len(specs) - 0.5)
        _draw_intervals(
            axes, errors, labels.index.get_indexer(rows.index) + offset, spec_look(spec)
        )
    _name_rows(axes, list(labels))
    axes.set_xlabel("Estimate less true value, in posterior standard deviations")
    looks = [spec_look(spec) for spec in specs]
    add_legend(figure, {look.label: Line2D([], [], **look.point) for look in looks})


def _draw_loadings(figure: Figure, data: pd.DataFrame) -> None:
    look = spec_look(data["spec"].iloc[0])
    panels = data.groupby("label", sort=False)
    reach = 1.1 * data[["true", "q05", "q95"]].abs().to_numpy().max()
    for axes, (label, rows) in zip(panel_grid(figure, panels.ngroups, 3), panels, strict=True):
        places = np.arange(len(rows))
        _draw_intervals(axes, rows, places, look)
        axes.plot(rows["true"], places, **_TRUTH)
        _name_rows(axes, list(rows["topic"]))
        axes.set(title=label, xlim=(-reach, reach))
        axes.label_outer()
    figure.supxlabel("Change in the log ratio per standard deviation of the shock", size=8)
    recovered = Line2D([], [], **look.point)
    add_legend(figure, {"True": Line2D([], [], **_TRUTH), "Recovered": recovered})


def _draw_intervals(axes: Axes, rows: pd.DataFrame, places: np.ndarray, look: Look) -> None:
    axes.hlines(places, rows["q05"], rows["q95"], color=look.colour, linewidth=0.9)
    axes.plot(rows["mean"], places, **look.point)


def _name_rows(axes: Axes, names: Sequence[str]) -> None:
    axes.axvline(0, color=GREY, linewidth=0.5, zorder=0)
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.5, -0.5)
