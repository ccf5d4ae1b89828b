"""Files of the St. Louis Fed: single FRED series, and the FRED-QD panel."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.dated import read_dated
from textdsge.sources.tables.quarters import on_calendar, to_quarters
from textdsge.sources.tables.sheets import read_sheets


def read_fred(path: Path, series_id: str, needed: pd.PeriodIndex | None = None) -> pd.Series:
    """One series at the file's own frequency. Dates may be skipped outside `needed` quarters."""
    frame = on_calendar(read_dated(path), needed)
    return frame[series_column(list(frame.columns), series_id, path)].rename(series_id)


def read_fred_qd(path: Path, series_ids: Sequence[str] | None = None) -> pd.DataFrame:
    """Levels by quarter: the whole panel, or the named series in the letter case asked for."""
    table = read_dated(path, metadata=("factors", "transform"))
    columns = {name.casefold(): name for name in table.values.columns}
    wanted = list(series_ids or table.values.columns)
    missing = [name for name in wanted if name.casefold() not in columns]
    if missing:
        raise InputError(
            f"{path}: no column of numbers named {', '.join(missing)}. Use a whole FRED-QD file."
        )
    found = [columns[name.casefold()] for name in wanted]
    return to_quarters(on_calendar(table))[found].set_axis(wanted, axis=1)


def series_column(names: list[str], series_id: str, path: Path) -> str:
    """The column headed by the series' name, with a vintage date or without, or by `value`."""
    own = re.compile(rf"{re.escape(series_id)}(_\d{{8}})?|values?", re.IGNORECASE)
    matches = [name for name in names if own.fullmatch(name)]
    if len(matches) == 1:
        return matches[0]
    # A description will do as the only heading, but not another series or FRED's GDPDEF_PCH.
    another = re.compile(rf"[A-Z0-9_]+|(?i:{re.escape(series_id)})_\w+")
    if len(names) == 1 and not another.fullmatch(names[0]):
        return names[0]
    raise InputError(
        f"{path}, header: expected one column named {series_id}, found {', '.join(names[:8])}. "
        f"Download {series_id} in its own units, or rename the column if it is that series."
    )


def read_alfred(path: Path) -> pd.Series:
    """One vintage, from a file named like GDPDEF_2019-12-31.csv. It is empty if ALFRED had none."""
    series_id = path.stem.partition("_")[0].upper()
    if len(read_sheets(path)[0].rows) == 1:
        return pd.Series([], pd.PeriodIndex([], freq="Q"), float, series_id)
    return read_fred(path, series_id, pd.PeriodIndex([], freq="Q"))
