"""The shock decomposition and the forecast, at our modes."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from scipy.stats import norm

from textdsge.inference.regimes.history import History
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.plots.panels import (
    add_legend,
    as_years,
    draw_stack,
    fill_legend,
    panel_grid,
    part_fills,
)
from textdsge.report.plots.style import BLACK, BLUE, GREY, Look
from textdsge.studies.chicago_fed.samples import Samples
from textdsge.studies.chicago_fed.settings import SECTION, STAND_IN_NOTE

HORIZON = 12
RECENT = 12  # quarters of data drawn before the forecast
LABELS = {
    "gdp_growth": "GDP growth per head",
    "core_pce": "Core PCE inflation",
    "funds_rate": "Federal funds rate",
    "hours": "Hours against trend",
}
SMOOTHED = ("gdp_growth", "core_pce")  # the decomposition shows their four-quarter means
GROUPS = {
    "Technology": ("e_nu", "e_omega"),
    "Liquidity preference": ("e_s",),
    "Discount factor": ("e_b",),
    "Investment demand": ("e_i",),
    "Government spending": ("e_g",),
    "Markups": ("e_p", "e_w"),
    "Monetary policy": ("e_drift", "e_target", "e_path", *(f"e_news_{j}" for j in range(11))),
    "Pandemic": ("e_pandemic",),
}
REST = "All else"
DATA, FORECAST = Look("Data", BLACK), Look("Forecast", BLUE, (4, 2))
BAND: dict[str, Any] = {"color": BLUE, "alpha": 0.15, "lw": 0}


def show_outlook(
    *,
    models: list[Path],
    observables: Path,
    modes: list[Path],
    decomposition: list[Path],
    forecast: list[Path],
    origin: str,
    rate_errors: bool,
) -> None:
    """Stage: both figures, from the data up to `origin`."""
    samples, last = Samples(models, observables, modes, rate_errors), pd.Period(origin)
    history = History(samples.spells(last, HORIZON))
    caption = Caption(
        "Shock decomposition",
        "Deviations from the steady state in force, which changes in 2008Q4, and each group of "
        "smoothed shocks' part in them, at our modes. Growth and inflation are over four quarters. "
        "“All else” is the state in 1992, which includes the inflation drift of that time, the "
        "change of steady state, and measurement.",
        SECTION,
        notes=[STAND_IN_NOTE],
    )
    write_figure(_draw_parts, decomposition_table(history, last), decomposition, caption, 8.0)
    caption = Caption(
        f"Forecast from {origin}",
        "The mean and 90 percent band at our modes, with the data that came later. The band "
        "covers the state and future shocks, but not the parameters or new pandemic shocks. "
        "Nothing holds the funds rate above zero.",
        SECTION,
        notes=[STAND_IN_NOTE],
    )
    write_figure(
        _draw_forecast, forecast_table(history, samples.data, last), forecast, caption, 4.6
    )


def decomposition_table(history: History, origin: pd.Period) -> pd.DataFrame:
    effects, tables = history.contributions(), {}
    deviations = history.data - history.steady_state
    for name, label in LABELS.items():
        quarters = 4 if name in SMOOTHED else 1
        by_shock = pd.DataFrame({shock: effect[name] for shock, effect in effects.items()})
        parts = pd.DataFrame({g: by_shock.filter(items=s).sum(axis=1) for g, s in GROUPS.items()})
        parts[REST] = deviations[name] - parts.sum(axis=1)
        parts["deviation"] = deviations[name]
        tables[label] = _yearly(name) * parts.loc[:origin].rolling(quarters).mean().dropna()
    return _stacked(tables)


def forecast_table(history: History, data: pd.DataFrame, origin: pd.Period) -> pd.DataFrame:
    mean, sd = (frame.loc[origin + 1 :] for frame in history.predictions())
    quarters, tables = pd.period_range(origin - RECENT + 1, mean.index[-1]), {}
    for name, label in LABELS.items():
        reach = norm.ppf(0.95) * sd[name]
        columns = {"mean": mean[name], "q05": mean[name] - reach, "q95": mean[name] + reach}
        tables[label] = _yearly(name) * pd.DataFrame({"data": data[name]} | columns, quarters)
    return _stacked(tables)


def _yearly(name: str) -> int:
    return 1 if name == "hours" else 4


def _unit(label: str) -> str:
    return "Percent" if label == LABELS["hours"] else "Percent a year"


def _stacked(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    table = pd.concat(tables, names=["variable", "quarter"]).reset_index()
    return table.astype({"quarter": str})


def _draw_parts(figure: Figure, data: pd.DataFrame) -> None:
    panels, parts = data.groupby("variable", sort=False), [*GROUPS, REST]
    for axes, (label, rows) in zip(panel_grid(figure, panels.ngroups, 1), panels, strict=True):
        years = as_years(rows["quarter"])
        draw_stack(axes, rows[parts].set_axis(years), 0.25)
        axes.plot(years + 0.125, rows["deviation"], **DATA.line, linewidth=1)
        axes.set(title=label, ylabel=_unit(str(label)))
    add_legend(
        figure, fill_legend(part_fills(parts)) | {DATA.label: Line2D([], [], **DATA.line)}, 4
    )


def _draw_forecast(figure: Figure, data: pd.DataFrame) -> None:
    panels = data.groupby("variable", sort=False)
    for axes, (label, rows) in zip(panel_grid(figure, panels.ngroups, 2), panels, strict=True):
        years = as_years(rows["quarter"])
        axes.axhline(0, color=GREY, linewidth=0.5)
        axes.fill_between(years, rows["q05"], rows["q95"], **BAND)
        axes.plot(years, rows["data"], **DATA.line)
        axes.plot(years, rows["mean"], **FORECAST.line)
        axes.set(title=label, ylabel=_unit(str(label)), xmargin=0)
        axes.xaxis.set_major_locator(MaxNLocator(7, integer=True))
    lines = {look.label: Line2D([], [], **look.line) for look in (DATA, FORECAST)}
    add_legend(figure, lines | {"90 percent band": Patch(**BAND)})
