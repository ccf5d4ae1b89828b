"""The Philadelphia Fed's Survey of Professional Forecasters: means or medians, and their dates."""

import datetime as dt
import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.decoding import read_text
from textdsge.sources.tables.dated import DatedTable, dated_table
from textdsge.sources.tables.quarters import on_calendar
from textdsge.sources.tables.sheets import read_sheets

HORIZONS = range(-1, 5)

_SURVEY_LINE = re.compile(r"\W*(\d{4})?[\s:,;]*Q([1-4])\b(.*)", re.IGNORECASE)
_US_DATE = re.compile(r"\b(\d{1,2})/(\d{1,2})/(\d{4}|\d{2})\b")


def read_spf(path: Path, variables: Sequence[str]) -> pd.DataFrame:
    """A row for each survey's quarter, and columns by (variable, horizon), from a Level workbook.

    The horizon counts quarters from the survey's own: -1 is the last quarter and 0 the nowcast.
    """
    frames = {
        name: _columns(table, [column_name(name, h) for h in HORIZONS]).set_axis(HORIZONS, axis=1)
        for name, table in _tables(path, variables).items()
    }
    return pd.concat(frames, axis=1, names=["variable", "horizon"], sort=True)


def read_long_run(path: Path, variables: Sequence[str]) -> pd.DataFrame:
    """Of the forecasts that have one column each in a Level workbook, such as CPI10."""
    columns = [_columns(table, [name]) for name, table in _tables(path, variables).items()]
    return pd.concat(columns, axis=1, sort=True)


def column_name(variable: str, horizon: int) -> str:
    return f"{variable}{horizon + 2}"


def _tables(path: Path, variables: Sequence[str]) -> dict[str, DatedTable]:
    sheets = {sheet.name.strip().upper(): sheet for sheet in read_sheets(path)}
    missing = [name for name in variables if name not in sheets]
    if missing:
        raise InputError(
            f"{path}: no sheet named {', '.join(missing)}. Use the Philadelphia Fed's whole "
            "workbook of levels, such as medianLevel.xlsx."
        )
    return {name: dated_table(sheets[name]) for name in variables}


def _columns(table: DatedTable, names: list[str]) -> pd.DataFrame:
    frame = on_calendar(table).rename(columns=str.upper).rename_axis("quarter")
    for name in names:
        if name not in frame:
            raise InputError(f"{table.origin}, header: no column {name}. Restore the header.")
    return frame[names]


def read_release_dates(path: Path) -> pd.Series:
    """Each survey's news release date, by quarter, from spf-release-dates.txt."""
    releases: dict[pd.Period, pd.Timestamp] = {}
    year, previous = None, None
    for number, line in enumerate(read_text(path).split("\n"), start=1):
        match = _SURVEY_LINE.fullmatch(line)
        if not match or not (year := match[1] or year):
            continue
        place = f"{path}, line {number}"
        survey = pd.Period(f"{year}Q{match[2]}")
        if previous and survey != previous + 1:
            raise InputError(f"{place}: {survey} follows {previous}. Give each survey one line.")
        releases[survey], previous = _release_date(match[3], survey, place), survey
    if not releases:
        raise InputError(
            f"{path}: no line like '1991 Q1  2/16/91  2/21/91'. Use the Philadelphia Fed's "
            "spf-release-dates.txt."
        )
    return pd.Series(releases).rename_axis("quarter")


def _release_date(text: str, survey: pd.Period, place: str) -> pd.Timestamp:
    """The second of the line's dates; the first is the deadline for replies."""
    try:
        _, (month, day, year) = _US_DATE.findall(text)
        spelling = "%Y %m %d" if len(year) == 4 else "%y %m %d"
        date = pd.Timestamp(dt.datetime.strptime(f"{year} {month} {day}", spelling))
    except ValueError:
        raise InputError(
            f"{place}: {survey} needs a deadline and a release date, as month/day/year. "
            "Correct the line."
        ) from None
    if not survey <= date.to_period("Q") <= survey + 1:
        raise InputError(
            f"{place}: the {survey} survey cannot have been released on {date:%d %B %Y}. "
            "Write the date as month/day/year."
        )
    return date
