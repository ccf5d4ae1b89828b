"""Put a dated table on a calendar, and average it by quarter."""

from dataclasses import replace

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.dated import DatedTable
from textdsge.sources.tables.headers import AnnualData

# Weekly dates and holidays leave so many days between a quarter's edge and its nearest value.
_EDGE = pd.Timedelta(days=7)


def by_frequency(table: DatedTable) -> list[DatedTable]:
    """The quarters, and then the months, of a table that lists both for the same years."""
    is_quarter = np.array([date.freqstr.startswith("Q") for date in table.dates])
    dates = np.array(table.dates, object)
    listed = set(dates[is_quarter])
    if not listed or sum(date.asfreq("Q") in listed for date in dates[~is_quarter]) < 3:
        return [table]
    return [
        replace(table, dates=list(dates[rows]), values=table.values[rows].dropna(axis=1, how="all"))
        for rows in (is_quarter, ~is_quarter)
    ]


def quarterly(table: DatedTable, remarks: list[str]) -> pd.DataFrame:
    """From dates of any frequency."""
    if _is_within_months(table):
        remarks.append("averaged the daily or weekly values over each whole quarter")
        return _from_days(table)
    frame = on_calendar(table, pd.PeriodIndex([], freq="Q") if table.is_sparse else None)
    if len(frame) > len(table.dates):
        remarks.append("took the dates that have no row as gaps")
    means = to_quarters(frame)
    if partial := sorted(set(frame.index.asfreq("Q")) - set(means.index)):
        remarks.append(f"left out {' and '.join(map(str, partial))}, for lack of some months")
    return means


def _from_days(table: DatedTable) -> pd.DataFrame:
    days = pd.PeriodIndex([date.asfreq("D", "start") for date in table.dates])
    _check_duplicates(table, days)
    means = {}
    for name, column in table.values.set_axis(days).sort_index().items():
        if (known := column.dropna()).empty:
            continue
        months, quarters = known.index.asfreq("M"), known.index.asfreq("Q")
        if not months.has_duplicates:  # a monthly or quarterly series among daily ones
            own = known.set_axis(months).reindex(pd.period_range(months[0], months[-1]))
            means[name] = to_quarters(own.to_frame())[name]
            continue
        seen = pd.DataFrame({"day": known.index.start_time, "month": months}).groupby(quarters)
        span = seen["day"].agg(["min", "max"])
        is_whole = span["min"] - span.index.start_time <= _EDGE
        is_whole &= span.index.end_time.normalize() - span["max"] <= _EDGE
        means[name] = known.groupby(quarters).mean()[is_whole & (seen["month"].nunique() == 3)]
    return pd.DataFrame(means).reindex(columns=table.values.columns)


def _is_within_months(table: DatedTable) -> bool:
    days = set(table.dates)
    return len(days) > 1.5 * len({day.asfreq("M") for day in days})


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
    if _is_within_months(table):
        raise InputError(
            f"{table.origin}: several dates a month, as in daily or weekly data. "
            "Give monthly or quarterly values."
        )
    steps = np.diff(np.unique(months.asi8))
    if len(steps) > 1 and steps.min() >= 12:
        raise AnnualData(table.origin)
    return months if len(steps) and np.median(steps) < 2 else months.asfreq("Q")


def _check_duplicates(table: DatedTable, periods: pd.PeriodIndex) -> None:
    if periods.has_duplicates:
        period = periods[periods.duplicated()][0]
        first, second = table.values.index[periods == period][:2]
        raise InputError(
            f"{table.origin}, rows {first} and {second}: the date {period} is duplicated. "
            "Keep one row for each month or quarter."
        )
