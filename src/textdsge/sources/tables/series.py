"""Quarterly series: read from a user's table, and written for the next stage."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.dated import DatedTable, read_dated
from textdsge.storage import atomic_path

# A spreadsheet would run a name that starts like this, unless an apostrophe comes first.
_FORMULA = r"'*[=+\-@]"


def read_series(path: Path | str) -> pd.DataFrame:
    """Read a CSV, TSV or Excel table as floats on a quarterly PeriodIndex, with NaN for gaps.

    The file needs a header, a column of dates and a column for each series. Monthly data become
    the mean of each quarter's three months, and a gap if any of them is missing. Columns of text
    are left out. A file that is faulty or can be read in two ways raises `InputError`.
    """
    frame = to_quarters(on_calendar(read_dated(path)))
    if frame.empty:
        raise InputError(f"{path}: the months do not fill one quarter. Add more rows.")
    return frame.rename(columns=lambda name: re.sub(f"^'(?={_FORMULA})", "", name))


def write_series(frame: pd.DataFrame, path: Path) -> None:
    """Write a quarterly frame as a CSV file that `read_series` gives back exactly."""
    names = [re.sub(f"^(?={_FORMULA})", "'", str(name)) for name in frame.columns]
    with atomic_path(path) as temporary:
        frame.to_csv(temporary, header=names, index_label="quarter", lineterminator="\n")


def on_calendar(table: DatedTable, needed: pd.PeriodIndex | None = None) -> pd.DataFrame:
    """The table on consecutive months or quarters, whichever its dates show.

    A date may be skipped only in quarters that are not `needed`; by default all are.
    """
    periods = _months_or_quarters(table)
    _check_duplicates(table, periods)
    calendar = pd.period_range(periods.min(), periods.max())
    skipped = calendar.difference(periods)
    if needed is not None:
        skipped = skipped[skipped.asfreq("Q").isin(needed)]
    if len(skipped):
        before = periods[periods < skipped[0]].max()
        raise InputError(
            f"{table.origin}, row {table.values.index[periods.get_loc(before)]}: the dates skip "
            f"{skipped[0]} after {before} ({len(skipped)} skipped in all). Give every month or "
            "quarter a row, with empty cells for a gap."
        )
    return table.values.set_axis(periods).reindex(calendar)


def to_quarters(frame: pd.DataFrame) -> pd.DataFrame:
    """Average the three months of each quarter. Part-quarters at either end are dropped."""
    if frame.index.freqstr != "M":
        return frame.rename_axis("quarter")
    groups = frame.groupby(frame.index.asfreq("Q").rename("quarter"))
    # A quarterly series among monthly ones fills the same single month of each quarter.
    filled = frame.notna().groupby(frame.index.month % 3).sum()
    quarterly = ((filled > 0).sum() == 1) & (filled.sum() > 1)
    means = groups.mean().where((groups.count() == 3) | quarterly)
    return means[(groups.size() == 3) | means.notna().any(axis=1)]


def _months_or_quarters(table: DatedTable) -> pd.PeriodIndex:
    months = pd.PeriodIndex([date.asfreq("M") for date in table.dates])
    if len(set(table.dates)) > 1.5 * months.nunique():
        raise InputError(
            f"{table.origin}: several dates a month, as in daily or weekly data. "
            "Give monthly or quarterly values."
        )
    steps = np.diff(np.unique(months.asi8))
    return months if len(steps) and np.median(steps) < 2 else months.asfreq("Q")


def _check_duplicates(table: DatedTable, periods: pd.PeriodIndex) -> None:
    if periods.has_duplicates:
        period = periods[periods.duplicated()][0]
        first, second = table.values.index[periods == period][:2]
        raise InputError(
            f"{table.origin}, rows {first} and {second}: the date {period} is duplicated. "
            "Keep one row for each month or quarter."
        )
