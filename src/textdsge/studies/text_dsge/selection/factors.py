"""The factors that known loadings imply with no model, beside the model's states and shocks."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from textdsge.kernels.arrays import Floats
from textdsge.report.plots import style
from textdsge.report.plots.panels import add_legend, as_years
from textdsge.stages.looks import spec_look
from textdsge.stages.settings.specs import RECOVERED
from textdsge.studies.text_dsge.findings.results import PAPER_SPEC

ROUNDS = 300
# A series that the factors could fit exactly must not take all the weight.
LEAST_NOISE = 0.05  # of its variance
_FACTOR: dict[str, Any] = {"color": style.GREY, "linewidth": 0.9}
_LEGEND = {"": "Smoothed shock (printed)", RECOVERED: "Smoothed variable (recovered)"}


def implied_factors(series: pd.DataFrame, loadings: Floats) -> pd.DataFrame:
    """f_t in series_t = b0 + b1 series_{t-1} + loadings f_t + u_t, less its mean.

    Weighted least squares alternates between each quarter's factors and each series' own terms.
    """
    usable = (series + series.shift()).notna().all(axis=1)
    now, before = ((x[usable] - x[usable].mean()).to_numpy() for x in (series, series.shift()))
    own_lag, noise = np.zeros(now.shape[1]), now.var(axis=0)
    for _ in range(ROUNDS):
        weighted = loadings.T / noise
        factors = np.linalg.lstsq(weighted @ loadings, weighted @ (now - before * own_lag).T)[0].T
        left = now - factors @ loadings.T
        own_lag = (left * before).sum(axis=0) / (before**2).sum(axis=0)
        # A residual's variance understates the noise by the series' leverage.
        leverage = np.diag(loadings @ np.linalg.pinv(weighted @ loadings) @ weighted)
        noise = (left - before * own_lag).var(axis=0) / np.maximum(1 - leverage, LEAST_NOISE)
        noise = np.maximum(noise, LEAST_NOISE * now.var(axis=0))
    return pd.DataFrame(factors, series.index[usable]).reindex(series.index)


def factor_summary(paths: pd.DataFrame) -> pd.DataFrame:
    """By column and equation. `paths` is the figure's table."""
    rows = {
        key: {
            "correlation": own["factor"].corr(own["smoothed"]),
            "autocorrelation": own["factor"].autocorr(),
        }
        for key, own in paths.groupby(["column", "spec"], sort=False)
    }
    return pd.DataFrame(rows).T.rename_axis(["column", "spec"])


def draw_factors(figure: Figure, data: pd.DataFrame, labels: Mapping[str, str]) -> None:
    """Columns: column, spec, state_label, quarter, factor, smoothed."""
    summary, columns = factor_summary(data), data.groupby("column", sort=False)
    grid = figure.subplots(columns.ngroups, 2, sharex=True, sharey="row")
    for row, (column, panels) in zip(grid, columns, strict=True):
        for axes, (spec, panel) in zip(row, panels.groupby("spec", sort=False), strict=True):
            years, fit = as_years(panel["quarter"]), summary.loc[(column, spec), "correlation"]
            axes.plot(years, panel["factor"], **_FACTOR)
            axes.plot(years, panel["smoothed"], color=spec_look(spec).colour, linewidth=1.2)
            title = f"{panel['state_label'].iloc[0]}: correlation {fit:.2f}"
            axes.set_title(title.replace(" -", " \N{MINUS SIGN}"), size=7.5)
            axes.yaxis.set_major_locator(MaxNLocator(4))
            axes.margins(x=0)
        row[0].set_ylabel(f"Column {labels[column]}")
    figure.supxlabel("Year")
    figure.supylabel("Percent from the mean")
    entries = {"Factor that Figure 5 implies": Line2D([], [], **_FACTOR)}
    for suffix, words in _LEGEND.items():
        entries[words] = Line2D([], [], color=spec_look(PAPER_SPEC + suffix).colour)
    add_legend(figure, entries)
