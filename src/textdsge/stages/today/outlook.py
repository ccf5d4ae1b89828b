"""Stage: the latest forecast, the shocks behind it, and why it has changed."""

import math
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import ndtri

from textdsge.analysis.decompositions import history_table
from textdsge.analysis.draws import Draws
from textdsge.analysis.smoothing import Smoothed
from textdsge.analysis.tables import tidy
from textdsge.forecast import revisions
from textdsge.forecast.conditional import forecast_table
from textdsge.forecast.predictive import HORIZONS
from textdsge.forecast.revisions import Known, revision_table
from textdsge.inference.convergence import summarise_parameters
from textdsge.inference.draws import read_groups
from textdsge.inference.target import align_series
from textdsge.model.load import load_model
from textdsge.model.model import Model, observed_data
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.files import by_stem
from textdsge.report.findings import Findings, write_findings
from textdsge.report.plots.decompositions import draw_history
from textdsge.report.plots.forecasts import OBSERVED, draw_fans
from textdsge.report.plots.style import BLUE, Look
from textdsge.report.tables import write_table
from textdsge.report.wording import flag, format_number, with_minus
from textdsge.sources.tables.series import read_series
from textdsge.stages.looks import spec_look
from textdsge.stages.names import search_notes, spec_words
from textdsge.stages.settings.real_time import TODAY_SECTION
from textdsge.stages.units import display_scale

QUANTILES = {"q05": 0.05, "q16": 0.16, "q50": 0.5, "q84": 0.84, "q95": 0.95}
HISTORY, YEAR = 12, 4  # quarters
_PLAIN = {"": Look("", BLUE)}


@dataclass(frozen=True)
class _Exhibits:
    model: Model
    files: dict[str, list[Path]]
    notes: list[str]

    def caption(self, title: str, text: str) -> Caption:
        return Caption(title, text, TODAY_SECTION, notes=self.notes)

    def in_words(self, table: pd.DataFrame, amounts: list[str]) -> pd.DataFrame:
        scales = [display_scale(self.model, name) for name in table["variable"]]
        return table.assign(
            **{name: table[name] * [scale for scale, _ in scales] for name in amounts},
            observable=table["variable"],
            variable=table["variable"].map(self.model.labels),
            unit=[unit for _, unit in scales],
        )

    def stack(self, name: str, table: pd.DataFrame, line: str, caption: Caption) -> None:
        """`table` has a `value` for each variable, quarter and source."""
        keys = ["variable", "unit", "quarter"]
        parts = self.in_words(table, ["value"]).pivot_table(
            "value", keys, "source", "sum", sort=False
        )
        parts = parts.loc[:, (parts.abs().max() > 1e-12 * parts.abs().max(axis=None))]
        data = parts.index.to_frame(index=False).assign(spec="", data=parts.sum(axis=1).to_numpy())
        data = pd.concat([data, parts.reset_index(drop=True)], axis=1)
        height = 1.1 + 1.35 * len(self.model.observables)
        write_figure(
            partial(draw_history, looks=_PLAIN, line=line), data, self.files[name], caption, height
        )


def show_outlook(
    *,
    model: Path,
    observables: list[Path],
    noncore: list[Path],
    draws: list[Path],
    exhibits: list[Path],
    findings: Path,
    spec: str,
    by_vintage: bool,
    notes: list[str],
) -> None:
    """Each list of inputs holds the quarter before and then the latest, or nothing."""
    loaded = load_model(model)
    before, now = (_known(loaded, draws[n], observables[n], noncore[n : n + 1]) for n in range(2))
    doubts = [
        f"not converged (the estimate in {own.data.index[-1]})"
        for own in (before, now)
        if not summarise_parameters(own.draws.posterior[loaded.estimated])["converged"].all()
    ]
    page = _Exhibits(loaded, by_stem(exhibits), [*notes, *search_notes([spec]), *doubts])
    smoothed, origin = now.smoothed(), now.data.index[-1]
    first = _first_open_quarter(now.data)
    _write_fans(page, smoothed, first, spec)
    _write_shocks(page, smoothed, first)
    changes = revision_table(before, now, first, origin + HORIZONS)
    headlines = _write_changes(page, changes, origin + YEAR)
    introduction = f"This forecast is made at the end of {origin}, with {spec_words(spec)}."
    text = (
        "The earlier forecast is the one that this model would have made a quarter before. There "
        "are no vintages in this run, so it uses today's values, with each series ending a quarter "
        "sooner, and no change comes from revisions."
    )
    caveats = [] if by_vintage else [("The earlier forecast", text)]
    headlines = [headline + flag(doubts) for headline in headlines]
    write_findings(
        Findings(headlines, [], caveats, page.notes, TODAY_SECTION, introduction), findings
    )


def _known(model: Model, draws: Path, observables: Path, noncore: list[Path]) -> Known:
    data = observed_data(model, read_series(observables))
    series = align_series(read_series(noncore[0]), data.index, str(noncore[0])) if noncore else None
    return Known(Draws(model, read_groups(draws, ["posterior"])["posterior"]), data, series)


def _first_open_quarter(data: pd.DataFrame) -> pd.Period:
    """The one after the last that has every statistic, within the last year."""
    is_whole = data.iloc[-YEAR - 1 :].notna().all(axis=1)
    return (is_whole.index[is_whole][-1] if is_whole.any() else is_whole.index[0]) + 1


def _write_fans(page: _Exhibits, smoothed: Smoothed, first: pd.Period, spec: str) -> None:
    names, data = page.model.observables, smoothed.data
    ahead = forecast_table(smoothed, names, HORIZONS, {}, None, QUANTILES)
    means, sds = smoothed.expected(0).mean(axis=0), smoothed.spread()
    bands = {name: means + ndtri(level) * sds for name, level in QUANTILES.items()}
    edge = tidy({"quarter": smoothed.quarters, "variable": names}, mean=means, **bands)
    is_open = data.loc[smoothed.quarters].bfill().isna().to_numpy().ravel()
    edge = edge[is_open & (edge["quarter"] >= first)]
    recent = data.loc[first - HISTORY :]
    seen = tidy({"quarter": recent.index, "variable": names}, q50=recent.to_numpy())
    table = pd.concat([seen.assign(spec=OBSERVED), edge.assign(spec=spec), ahead.assign(spec=spec)])
    table = page.in_words(table.reset_index(drop=True), ["mean", *QUANTILES])
    table["unit"] = table["unit"].str.replace("Points", "Percent")  # levels, not differences
    text = "Medians and central intervals, which include uncertainty about the parameters."
    text += " Statistics that are not yet published are nowcast." * bool(len(edge))
    caption = page.caption(f"The forecast at the end of {data.index[-1]}", text)
    draw, height = (
        partial(draw_fans, looks={spec: spec_look(spec)}),
        0.8 + 1.8 * math.ceil(len(names) / 3),
    )
    write_figure(draw, table, page.files["fan_charts"], caption, height)


def _write_shocks(page: _Exhibits, smoothed: Smoothed, first: pd.Period) -> None:
    table = history_table(smoothed, page.model.observables, {}, HORIZONS)
    table = table[table["quarter"] >= first - HISTORY].rename(columns={"mean": "value"})
    table["source"] = [page.model.labels.get(name, name.capitalize()) for name in table["source"]]
    text = (
        "What each shock's history adds to each series' distance from its steady state. From "
        f"{first} on, the line is the mean forecast wherever there are no data."
    )
    caption = page.caption("The shocks behind the forecast", text)
    page.stack("shocks", table, "Data or forecast, less steady state", caption)


def _write_changes(page: _Exhibits, changes: pd.DataFrame, quarter: pd.Period) -> list[str]:
    steps = changes["step"]
    words = changes["source"].map(page.model.labels).fillna(steps.str.capitalize())
    words = words.mask(steps == revisions.SERIES, "New text or series")
    text = (
        "A statistic contributes through its revisions and through the surprise in its new values. "
        "Text or other series contribute what they add to those statistics. New estimates are the "
        "change from estimating the model again, which includes some Monte Carlo error."
    )
    is_part = ~steps.isin([revisions.EARLIER, revisions.LATEST])
    caption = page.caption("Why the forecast has changed since last quarter", text)
    page.stack("changes", changes.assign(source=words)[is_part], "Change in the forecast", caption)
    rows = page.in_words(changes.assign(source=words)[changes["quarter"] == quarter], ["value"])
    columns = rows["variable"] + " (" + rows["unit"].str.lower() + ")"
    wide = rows.assign(column=columns).pivot_table("value", "source", "column", "sum", sort=False)
    shown = wide.map(lambda value: format_number(value, 2)).rename_axis("Source").reset_index()
    more = (
        " The data file has every quarter in the model's units, and revisions apart from releases."
    )
    caption = page.caption(f"The change in the mean forecast for {quarter}", text + more)
    write_table(changes, page.files["forecast_changes"], caption, shown)
    return [_headline(name, column, quarter) for name, column in list(wide.items())[:YEAR]]


def _headline(name: str, column: pd.Series, quarter: pd.Period) -> str:
    parts = column.iloc[1:-1]
    largest = parts.abs().idxmax()
    added = parts.get("New text or series", np.nan)
    text = "" if np.isnan(added) else f"; the new text or series add {added:+.2g}"
    return (
        f"{name}: the mean forecast for {quarter} is {format_number(column.iloc[-1])}, against "
        f"{format_number(column.iloc[0])} a quarter ago. The largest part of the change, "
        f"{with_minus(f'{parts[largest]:+.2g}')}, comes from “{largest}”"
        f"{with_minus(text) * (largest != 'New text or series')}."
    )
