"""Simulated observables, written back as FRED's and FRED-QD's files."""

from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.studies.text_dsge.observables import CONSUMPTION_GOODS, INVESTMENT_GOODS

NOTICE = "Simulated data from the textdsge demo. Nothing here is real."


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


def _monthly(quarterly: pd.Series) -> pd.Series:
    months = pd.period_range(quarterly.index[0].start_time, periods=3 * len(quarterly), freq="M")
    return pd.Series(np.repeat(quarterly.to_numpy(), 3), months)


def _write_csv(frame: pd.DataFrame, date_name: str, path: Path) -> None:
    table = frame.to_csv(index_label=date_name, float_format="%.8g", lineterminator="\n")
    path.write_text(f"# {NOTICE}\n{table}", encoding="utf-8", newline="\n")
