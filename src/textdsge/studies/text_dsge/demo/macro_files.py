"""Simulated observables, written back as the publishers' raw files."""

import datetime as dt
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

from textdsge.sources.greenbook import VARIABLES
from textdsge.studies.text_dsge.observables import CONSUMPTION_GOODS, INVESTMENT_GOODS

Rows = list[list[Any]]

NOTICE = "Simulated data from the textdsge demo. Nothing here is real."

_HORIZONS = range(-4, 10)
_PROJECTION_DECAY = 0.7


def fred_levels(observables: pd.DataFrame) -> dict[str, pd.Series]:
    """FRED series, monthly or quarterly as the real ones are, that give these observables.

    The first quarter is the base of the levels, so its growth rates are lost.
    """
    index = np.exp(observables.cumsum())
    hours = np.exp(observables["hours"])
    population = pd.Series(180_000 * 1.003 ** np.arange(len(hours)), hours.index)
    return {
        "GDPDEF": 50 * index["inflation"],
        "FEDFUNDS": _monthly(400 * np.expm1(observables["interest_rate"])),
        "COMPRNFB": 70 * index["wage_growth"],
        "A939RX0Q048SBEA": 35_000 * index["output_growth"],
        "PRS85006023": 100 * hours**0.3,
        "CE16OV": _monthly(0.6 * population * hours**0.7),
        "CNP16OV": _monthly(population),
        "PIRIC": 2 * index["investment_price_growth"],
    }


def write_fred(series: pd.Series, series_id: str, path: Path) -> None:
    _write_csv(series.to_timestamp().to_frame(series_id), "observation_date", path)


def write_fred_qd(levels: dict[str, pd.Series], path: Path) -> None:
    """The components of the stand-in for PIRIC, which here reproduces it exactly."""
    columns = {}
    for goods, relative_price in ((INVESTMENT_GOODS, levels["PIRIC"]), (CONSUMPTION_GOODS, 1.0)):
        for quantity, price in goods:
            columns[quantity] = levels["A939RX0Q048SBEA"] / 20 / relative_price
            columns[price] = levels["GDPDEF"] * relative_price
    frame = pd.DataFrame(columns)
    frame.index = pd.Index([f"{3 * quarter.quarter}/1/{quarter.year}" for quarter in frame.index])
    _write_csv(frame, "sasdate", path)


def write_greenbook(observables: pd.DataFrame, path: Path, rng: np.random.Generator) -> None:
    """Two Greenbooks a quarter: noisy views of the past, and projections back to the mean."""
    sheets: dict[str, Rows] = {}
    for name in VARIABLES:
        horizons = [f"{name}{'B' if h < 0 else 'F'}{abs(h)}" for h in _HORIZONS]
        rows = _greenbook_rows(greenbook_series(observables, name), rng)
        sheets[name] = [["DATE", *horizons, "GBdate"], *rows]
    write_workbook(sheets, path)


def write_workbook(sheets: dict[str, Rows], path: Path) -> None:
    with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
        # A fixed creation date makes the bytes repeatable.
        book.set_properties({"title": NOTICE, "created": dt.datetime(2000, 1, 1)})
        book.add_worksheet("Documentation").write(0, 0, NOTICE)
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


def greenbook_series(observables: pd.DataFrame, name: str) -> pd.Series:
    """The variable in the Greenbook's units, from the observable that is most like it."""
    if name == "UNEMP":
        return 6 * np.exp(-5 * observables["hours"])
    if name == "HSTART":
        return 1.5 * np.exp(3 * observables["hours"])
    if name == "gNGDP":
        return 400 * (observables["output_growth"] + observables["inflation"])
    return 400 * observables["inflation" if name.startswith("gP") else "output_growth"]


def projected_paths(series: pd.Series, horizons: range) -> tuple[np.ndarray, float]:
    """(quarters, horizons) before noise is added, and the noise's standard deviation."""
    mean = series.mean()
    paths = [
        series.shift(-h) if h < 0 else mean + (series - mean) * _PROJECTION_DECAY**h
        for h in horizons
    ]
    return np.column_stack(paths), 0.3 * series.std()


def _greenbook_rows(series: pd.Series, rng: np.random.Generator) -> Rows:
    paths, noise_sd = projected_paths(series, _HORIZONS)
    rows = []
    for quarter, path in zip(series.index, paths, strict=True):
        for day in (20, 65):
            values = path + rng.normal(0, noise_sd, len(_HORIZONS))
            published = quarter.start_time + pd.Timedelta(days=day)
            cells = [None if np.isnan(value) else round(float(value), 2) for value in values]
            date = float(f"{quarter.year}.{quarter.quarter}")
            rows.append([date, *cells, int(f"{published:%Y%m%d}")])
    return rows


def _monthly(quarterly: pd.Series) -> pd.Series:
    months = pd.period_range(quarterly.index[0].start_time, periods=3 * len(quarterly), freq="M")
    return pd.Series(np.repeat(quarterly.to_numpy(), 3), months)


def _write_csv(frame: pd.DataFrame, date_name: str, path: Path) -> None:
    table = frame.to_csv(index_label=date_name, float_format="%.8g", lineterminator="\n")
    path.write_text(f"# {NOTICE}\n{table}", encoding="utf-8", newline="\n")
