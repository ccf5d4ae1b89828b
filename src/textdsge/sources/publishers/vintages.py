"""The Philadelphia Fed's Real-Time Data Set: a quarterly series as it stood in each quarter."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.columns import MAX_TITLE_ROWS
from textdsge.sources.tables.dated import dated_table, read_dated
from textdsge.sources.tables.quarters import on_calendar, to_quarters
from textdsge.sources.tables.sheets import Row, read_sheets

_FIRST_VINTAGE_YEAR = 65
# A quarter is first published in the next one. The shutdown of 1995 delayed that by one more.
_LONGEST_DELAY = 2


def read_vintages(path: Path, variable: str) -> pd.DataFrame:
    """Levels, with a row a quarter and a column a vintage. Base years differ between columns."""
    table = read_dated(path)
    frame, heading = on_calendar(table), re.compile(rf"{variable}(\d\d)Q([1-4])", re.IGNORECASE)
    vintages = {name: _vintage(found) for name in frame if (found := heading.fullmatch(name))}
    if not vintages or frame.index.freqstr == "M":
        raise InputError(
            f"{table.origin}, header: no quarterly vintages named like {variable}65Q4. Use the "
            f"Philadelphia Fed's {variable}QvQd.xlsx."
        )
    for name, vintage in vintages.items():
        column = frame[name].dropna()
        if len(wrong := column[(column <= 0) | (column.index >= vintage)]):
            raise InputError(
                f"{table.origin}, column {name!r}: {wrong.iloc[0]:g} cannot be the level of "
                f"{wrong.index[0]} as known in {vintage}. Download the file again."
            )
    levels = frame[list(vintages)].set_axis(pd.PeriodIndex(list(vintages.values())), axis=1)
    return levels.sort_index(axis=1).rename_axis(index="quarter", columns="vintage")


def read_mid_quarter_vintages(path: Path, variable: str, since: pd.Period) -> pd.DataFrame:
    """Likewise, from any of the workbooks, with months averaged and the vintages from `since` on.

    Of monthly vintages, that of each quarter's middle month is taken, as in the quarterly files.
    """
    sheet = read_sheets(path)[0]
    heading = re.compile(rf"{variable}(\d\d)(?:Q([1-4])|M(2|5|8|11))", re.IGNORECASE)
    named = (
        {i: heading.fullmatch(cell) for i, cell in enumerate(row.cells)}
        for row in sheet.rows[:MAX_TITLE_ROWS]
    )
    header = next((own for own in named if any(own.values())), {})
    vintages = {i: _vintage(found) for i, found in header.items() if found}
    if not vintages or not min(vintages.values()) <= since <= max(vintages.values()):
        raise InputError(
            f"{path}, header: no vintage of {variable} for {since}. Use the Philadelphia Fed's "
            "whole workbook, or change real_time.first_origin."
        )
    vintages = {i: vintage for i, vintage in vintages.items() if vintage >= since}
    rows = [Row(row.number, [row.cell(i) for i in (0, *vintages)]) for row in sheet.rows]
    levels = to_quarters(on_calendar(dated_table(replace(sheet, rows=rows))))
    return levels.set_axis(pd.PeriodIndex(list(vintages.values())), axis=1).sort_index(axis=1)


def first_released_growth(vintages: pd.DataFrame, quarters: int) -> pd.Series:
    """Percent growth over so many `quarters`, within the first vintage that has the last of them.

    A quarter whose first release is not among the vintages is a gap.
    """
    growth = 100 * (vintages / vintages.shift(quarters) - 1)
    delay = vintages.columns.asi8 - vintages.index.asi8[:, None]
    # A late release counts only if the vintage before it is there to show that it was the first.
    follows = (vintages.columns - 1).isin(vintages.columns)
    is_timely = (delay == 1) | ((delay <= _LONGEST_DELAY) & follows)
    is_first = vintages.notna() & (vintages.notna().cumsum(axis=1) == 1)
    return growth.where(is_first & is_timely).max(axis=1)


def _vintage(heading: re.Match[str]) -> pd.Period:
    year, quarter = int(heading[1]), heading[2] or (int(heading[3]) + 1) // 3
    return pd.Period(f"{year + (1900 if year >= _FIRST_VINTAGE_YEAR else 2000)}Q{quarter}")
