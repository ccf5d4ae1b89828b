"""Stage: the panel of core and non-core series, transformed as in Section IV and Appendix C."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import detrend

from textdsge.errors import InputError
from textdsge.sources.publishers.fred import read_fred, read_fred_qd
from textdsge.sources.publishers.stock_watson import read_stock_watson
from textdsge.sources.tables.quarters import to_quarters
from textdsge.sources.tables.series import write_series
from textdsge.studies.data_rich.series import listed_series

POPULATION = "POPULATION"  # its name in the formulas


def build_panel(
    *, levels: Path, population: Path, panel: Path, source: str, start: str, end: str
) -> None:
    if source == "fred_qd":
        table = read_fred_qd(levels)
        table = table.rename(columns=lambda name: re.sub(r"\W", "", name.upper()))
    else:
        table = read_stock_watson(levels)
    quarters = pd.period_range(start, end, freq="Q")
    people = to_quarters(read_fred(population, "CNP16OV", quarters).to_frame())["CNP16OV"]
    _check(people, quarters, f"{population}, CNP16OV", positive=True)
    table = pd.concat([table, people.rename(POPULATION)], axis=1).sort_index()
    write_series(transformed(table, source, quarters, str(levels)), panel)


def transformed(
    levels: pd.DataFrame, source: str, quarters: pd.PeriodIndex, origin: str
) -> pd.DataFrame:
    """Logs are in percent and growth in percent a year. Every series has mean zero."""
    columns = {}
    for name, row in listed_series().dropna(subset=source).iterrows():
        span = pd.period_range(quarters[0] - int(row["transform"] == "growth"), quarters[-1])
        parts = {}
        for part in re.findall(r"\w+", row[source]):
            if part not in levels:
                raise InputError(f"{origin}: no column of numbers named {part}. Use a whole file.")
            parts[part] = _check(
                levels[part], span, f"{origin}, {part}", positive=row["transform"] != "level"
            )
        values = np.asarray(pd.eval(row[source], engine="python", local_dict=parts))
        if row["transform"] != "level":
            values = 100 * np.log(values)
        if row["transform"] == "growth":
            values = 4 * np.diff(values)
        columns[name] = detrend(values, type="linear" if row["detrended"] == "yes" else "constant")
    return pd.DataFrame(columns, quarters)


def _check(series: pd.Series, quarters: pd.PeriodIndex, what: str, positive: bool) -> pd.Series:
    series = series.reindex(quarters)
    for quarter in quarters[series.isna()]:
        raise InputError(
            f"{what}: no value in {quarter}. Supply it, or change data_rich.start, data_rich.end "
            "or data_rich.panel."
        )
    for quarter in quarters[(series <= 0) & positive]:
        raise InputError(f"{what}: {series[quarter]:g} in {quarter} has no logarithm. Correct it.")
    return series
