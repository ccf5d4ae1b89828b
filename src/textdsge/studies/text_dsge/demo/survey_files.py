"""Simulated Greenbook, SPF and shadow-rate files, in their publishers' layouts."""

import datetime as dt
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from textdsge.sources.publishers import shadow
from textdsge.sources.publishers.spf import HORIZONS, column_name
from textdsge.studies.text_dsge.demo.macro_files import NOTICE
from textdsge.studies.text_dsge.demo.truth import OUTLOOK_LOADINGS_PER_SD, OUTLOOK_NOISE_SD, OWN_LAG
from textdsge.studies.text_dsge.projections import VARIABLES

Rows = list[list[Any]]

_GREENBOOK_HORIZONS = range(-4, 10)
_SHADOW_ERROR = 0.05  # percentage points a month


def simulate_outlooks(unit_shocks: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """By the paper's non-core equation. With one own lag, any mixture of them obeys it too."""
    loadings = pd.DataFrame(OUTLOOK_LOADINGS_PER_SD).fillna(0.0)
    outlooks = unit_shocks[loadings.index].to_numpy() @ loadings.to_numpy()
    outlooks += rng.normal(0, OUTLOOK_NOISE_SD, outlooks.shape)
    for t in range(1, len(outlooks)):
        outlooks[t] += OWN_LAG * outlooks[t - 1]
    return pd.DataFrame(outlooks, unit_shocks.index, loadings.columns)


def _projections(
    outlooks: pd.DataFrame, name: str, horizons: range, rng: np.random.Generator
) -> np.ndarray:
    """(quarters, horizons) in the Greenbook's units: once transformed, an outlook plus noise."""
    outlook = outlooks["prices" if name.startswith("gP") else "activity"].to_numpy()
    views = outlook[:, None] + rng.normal(0, 0.7, (len(outlook), len(horizons)))
    if name == "HSTART":
        return 1.5 * np.exp(0.02 * views.cumsum(axis=0))
    if name == "UNEMP":
        return 6 - 0.05 * views.cumsum(axis=0)
    return 2.5 + (0.05 * views.cumsum(axis=0) if name.startswith("gP") else views)


def write_greenbook(outlooks: pd.DataFrame, path: Path, rng: np.random.Generator) -> None:
    """Two editions a quarter."""
    sheets: dict[str, Rows] = {}
    for name in VARIABLES:
        columns = [f"{name}{'B' if h < 0 else 'F'}{abs(h)}" for h in _GREENBOOK_HORIZONS]
        editions = {day: _projections(outlooks, name, _GREENBOOK_HORIZONS, rng) for day in (20, 65)}
        sheets[name] = [["DATE", *columns, "GBdate"]]
        for row, quarter in enumerate(outlooks.index):
            date = float(f"{quarter.year}.{quarter.quarter}")
            for day, values in editions.items():
                published = int(f"{quarter.start_time + pd.Timedelta(days=day):%Y%m%d}")
                sheets[name].append([date, *values[row].round(3), published])
    _write_workbook(sheets, path)


def write_spf(outlooks: pd.DataFrame, path: Path, rng: np.random.Generator) -> None:
    """One survey a quarter, with levels where the real one has them."""
    sheets: dict[str, Rows] = {}
    for name, variable in VARIABLES.items():
        paths = _projections(outlooks, name, HORIZONS, rng)
        if variable.spf_is_level:
            paths[:, 0] = 0
            paths = 1000 * np.exp(np.cumsum(paths / 400, axis=1))
        header = ["YEAR", "QUARTER", *(column_name(variable.spf, h) for h in HORIZONS)]
        sheets[variable.spf] = [header] + [
            [quarter.year, quarter.quarter, *row.round(4)]
            for quarter, row in zip(outlooks.index, paths, strict=True)
        ]
    _write_workbook(sheets, path)


def write_release_dates(quarters: pd.PeriodIndex, path: Path) -> None:
    lines = [NOTICE, "", "Survey     True Deadline Date     News Release Date"]
    for quarter in quarters:
        deadline, release = (quarter.start_time + pd.Timedelta(days=days) for days in (40, 45))
        lines.append(
            f"{quarter.year} Q{quarter.quarter}    {deadline:%m/%d/%Y}    {release:%m/%d/%Y}"
        )
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def write_shadow_rates(
    funds_rate: pd.Series, wu_xia: Path, krippner: Path, rng: np.random.Generator
) -> None:
    """The simulated funds rate has no lower bound, so each is that rate with a little error."""
    layouts = (
        (wu_xia, "Data", shadow.WU_XIA_COLUMN),
        (krippner, shadow.KRIPPNER_SHEET, shadow.KRIPPNER_COLUMN),
    )
    for path, sheet, column in layouts:
        rate = funds_rate + rng.normal(0, _SHADOW_ERROR, len(funds_rate))
        rows = [[f"{month.start_time:%Y-%m-%d}", round(value, 4)] for month, value in rate.items()]
        _write_workbook({sheet: [["", column], *rows]}, path)


def _write_workbook(sheets: dict[str, Rows], path: Path) -> None:
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        # A fixed creation date makes the bytes repeatable.
        book.set_properties({"title": NOTICE, "created": dt.datetime(2000, 1, 1)})
        book.add_worksheet("Documentation").write(0, 0, NOTICE)
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
