"""Figures 2 to 4, gains over time, PIT histograms and fan charts."""

import math
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import pandas as pd
import xarray as xr

from textdsge.forecast import comparison
from textdsge.forecast.mixtures import mixture_quantile
from textdsge.forecast.names import BENCHMARK
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.plots import forecasts
from textdsge.report.plots.style import GREY, Look, Looks
from textdsge.stages.evaluation.contest import Contest, comparable_with
from textdsge.stages.evaluation.names import CHECKS_SECTION, PAPER_HORIZONS, forecaster_label
from textdsge.stages.looks import spec_look
from textdsge.stages.names import FORECASTS_SECTION

Files = Mapping[str, list[Path]]

RATE = "interest_rate"
FAN_HISTORY = 16  # quarters
FAN_QUANTILES = (5, 16, 50, 84, 95)
_MEASURES = {
    "rmse": ("Root mean square error", "Figure 2"),
    "crps": ("Mean continuous ranked probability score", "Figure 3"),
}


def write_ratios(contest: Contest, accuracy: pd.DataFrame, files: Files) -> None:
    rivals = [spec for spec in contest.rivals if spec != BENCHMARK] or contest.rivals
    specs = [comparable_with(contest.featured), *rivals] if rivals else []
    rows = accuracy[accuracy["spec"].isin(specs)]
    text = (
        "Left axis: the ratio to the model without text, shaded to two Monte Carlo errors; below "
        "1 is better. Right axis: the level without text."
    )
    for name, (title, counterpart) in _MEASURES.items():
        columns = {name: "level", f"relative_{name}": "ratio"}
        columns[f"relative_{name}_mc_se"] = "ratio_mc_se"
        data = rows[["spec", "observable", "horizon", *columns]].rename(columns=columns)
        write_figure(
            partial(forecasts.draw_ratios, looks=_looks(contest), measure=name.upper()),
            _in_words(contest, data, ["level"]),
            files[f"forecast_{name}"],
            Caption(
                title,
                text,
                FORECASTS_SECTION,
                contest.counterpart(counterpart),
                contest.notes(specs),
            ),
            _height(contest),
        )


def write_cumulative_errors(contest: Contest, files: Files) -> None:
    """Of the interest rate; in a model without one, of the first observable."""
    name = RATE if RATE in contest.labels else next(iter(contest.labels))
    scale, unit = contest.scale(name)
    errors = {
        spec: scale * abs(contest.scores[spec].terms["error"].sel(observable=name)).to_series()
        for spec in contest.drawn
    }
    caption = Caption(
        f"Cumulative absolute forecast error: {contest.labels[name]}",
        "The forecast is the mean of the predictive distribution. Lower is better.",
        FORECASTS_SECTION,
        contest.counterpart("Figure 4") if name == RATE else "",
        contest.notes(errors),
    )
    unit = f"{contest.labels[name]}: errors so far\n({unit.lower()})"
    _write_totals(contest, errors, unit, files["forecast_errors"], caption)


def write_gains(contest: Contest, files: Files) -> None:
    baseline = comparable_with(contest.featured)
    gains = {
        spec: contest.terms(spec, comparison.JOINT) - contest.terms(baseline, comparison.JOINT)
        for spec in contest.rivals
    }
    caption = Caption(
        "When the log scores were won and lost",
        "The running sum of the joint log score, less that without text. A line rises while its "
        "forecasts are the better.",
        FORECASTS_SECTION,
        notes=contest.notes([baseline, *gains] if gains else []),
    )
    _write_totals(contest, gains, "Log points gained", files["log_score_gains"], caption)


def _write_totals(
    contest: Contest, terms: dict[str, pd.Series], unit: str, paths: list[Path], caption: Caption
) -> None:
    totals = comparison.cumulated(terms)
    totals = totals[totals["horizon"].isin(PAPER_HORIZONS)]
    draw = partial(forecasts.draw_running_totals, looks=_looks(contest), unit=unit)
    write_figure(draw, totals, paths, caption, 2.8)


def write_histograms(contest: Contest, files: Files) -> None:
    table = comparison.pit_table(contest, contest.drawn)
    data = _in_words(contest, table[table["horizon"].isin(PAPER_HORIZONS)], []).drop(columns="unit")
    text = (
        "Calibrated forecasts give a flat histogram. A hump means that the intervals are too wide, "
        "a U that they are too narrow, and a slope that the forecasts are biased."
    )
    notes = contest.notes(contest.drawn)
    caption = Caption("Probability integral transforms", text, CHECKS_SECTION, notes=notes)
    height = 1.0 + 0.95 * len(contest.labels)
    draw = partial(forecasts.draw_histograms, looks=_looks(contest))
    write_figure(draw, data, files["forecast_pits"], caption, height)


def fan_quantiles(predictions: xr.Dataset) -> pd.DataFrame:
    """Of the forecasts from the last origin."""
    last = predictions[["draw_mean", "draw_sd"]].isel(origin=-1).astype(float)
    origin, rows = pd.Period(last["origin"].item(), "Q"), []
    for name in last["observable"].to_numpy():
        for horizon in last["horizon"].to_numpy():
            cell = last.sel(observable=name, horizon=horizon)
            means, sds = cell["draw_mean"].to_numpy().ravel(), cell["draw_sd"].to_numpy().ravel()
            quantiles = {f"q{p:02}": mixture_quantile(p / 100, means, sds) for p in FAN_QUANTILES}
            rows.append({"observable": name, "quarter": str(origin + int(horizon)), **quantiles})
    return pd.DataFrame(rows)


def write_fans(
    contest: Contest, fans: Mapping[str, pd.DataFrame], data: pd.DataFrame, files: Files
) -> None:
    origin = pd.Period(fans[contest.featured]["quarter"].iloc[0], "Q") - 1
    recent = data.loc[:origin].tail(FAN_HISTORY).rename(index=str).rename_axis("quarter")
    observed = recent.reset_index().melt("quarter", var_name="observable", value_name="q50")
    parts = {forecasts.OBSERVED: observed} | {spec: fans[spec] for spec in contest.drawn}
    table = pd.concat(parts, names=["spec"]).reset_index("spec").reset_index(drop=True)
    quantiles = [f"q{p:02}" for p in FAN_QUANTILES]
    table = _in_words(contest, table[["spec", "observable", "quarter", *quantiles]], quantiles)
    table["unit"] = table["unit"].str.replace("Points", "Percent")  # levels, not differences
    text = "Medians and central intervals, which include uncertainty about the parameters."
    if len(contest.drawn) > 1:
        text += " Thin lines bound the 90% interval without text."
    caption = Caption(
        f"Forecasts from {origin}", text, FORECASTS_SECTION, notes=contest.notes(contest.drawn)
    )
    draw = partial(forecasts.draw_fans, looks=_looks(contest))
    write_figure(draw, table, files["fan_charts"], caption, _height(contest))


def _in_words(contest: Contest, table: pd.DataFrame, amounts: list[str]) -> pd.DataFrame:
    """Add each observable's name and unit, and put `amounts` in that unit."""
    names = table["observable"]
    scales = [contest.scale(name)[0] for name in names]
    return table.assign(
        **{amount: table[amount] * scales for amount in amounts},
        variable=names.map(contest.labels),
        unit=[contest.scale(name)[1] for name in names],
    )


def _height(contest: Contest) -> float:
    return 0.8 + 1.8 * math.ceil(len(contest.labels) / 3)


def _looks(contest: Contest) -> Looks:
    benchmark = Look(forecaster_label(BENCHMARK), GREY, (1, 1))
    return {spec: benchmark if spec == BENCHMARK else spec_look(spec) for spec in contest.scores}
