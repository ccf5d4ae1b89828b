"""Quarterly series: read from a user's table, and written for the next stage."""

import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.dated import DatedTable, dated_cells
from textdsge.sources.tables.headers import AnnualData, locate
from textdsge.sources.tables.long_form import series_tables
from textdsge.sources.tables.quarters import by_frequency, quarterly
from textdsge.sources.tables.reshaping import dates_down
from textdsge.sources.tables.sheets import Sheet, read_sheets
from textdsge.sources.tables.side_by_side import separate_tables
from textdsge.storage import atomic_path

# A spreadsheet would run a name that starts like this, unless an apostrophe comes first.
_FORMULA = r"'*[=+\-@]"
_MOST_REMARKS = 8


def read_series(path: Path | str) -> pd.DataFrame:
    """Read a CSV, TSV, Excel or Stata table as floats by quarter, with NaN for gaps.

    The dates may run down or across, and the series may stand side by side or be stacked, as
    statistical offices export them. Monthly, weekly and daily data become the mean of each whole
    quarter. A warning lists whatever was left out or guessed. A file that is faulty or can be read
    in two ways raises `InputError`.
    """
    remarks: list[str] = []
    frame = series_in(read_sheets(path), str(path), remarks)
    say_remarks(str(path), remarks)
    return frame.rename(columns=lambda name: re.sub(f"^'(?={_FORMULA})", "", name))


def say_remarks(origin: str, remarks: list[str]) -> None:
    if remarks := list(dict.fromkeys(remarks)):
        more = f"; and {len(remarks) - _MOST_REMARKS} more" * (len(remarks) > _MOST_REMARKS)
        warnings.warn(f"{origin}: {'; '.join(remarks[:_MOST_REMARKS])}{more}.", stacklevel=1)


def series_in(sheets: Sequence[Sheet], origin: str, remarks: list[str]) -> pd.DataFrame:
    """Every series of every sheet. `remarks` gains what was left out or guessed."""
    sheets = [dates_down(sheet) for sheet in sheets]
    dated = [sheet for sheet in sheets if locate(sheet)] or [max(sheets, key=lambda s: len(s.rows))]
    if others := [repr(sheet.name) for sheet in sheets if not any(sheet is own for own in dated)]:
        remarks.append(f"found no series in the sheets {', '.join(others)}")
    found: list[tuple[Sheet, int, pd.DataFrame]] = []
    for sheet in dated:
        for table in _tables(sheet):
            try:
                found.append((sheet, len(set(table.dates)), quarterly(table, sheet.remarks)))
            except AnnualData:
                sheet.remarks.append("left out the annual values")
        remarks += sheet.remarks
    if not found:
        raise AnnualData(origin)
    frame = _merged(found, origin, remarks)
    if frame.empty:
        raise InputError(f"{origin}: the dates do not fill one quarter. Add more rows.")
    return frame.reindex(pd.period_range(frame.index.min(), frame.index.max(), name="quarter"))


def describe_series(frame: pd.DataFrame) -> Iterator[str]:
    """A line for each series, by which a user can check how a file was read."""
    for name, column in frame.items():
        known = column.dropna().index
        span = f"from {known[0]} to {known[-1]}" if len(known) else "at all"
        yield f"{name}: {len(known) or 'no'} value{'s' * (len(known) != 1)} {span}"


def _tables(sheet: Sheet) -> Iterator[DatedTable]:
    for part in separate_tables(sheet):
        for table in series_tables(*dated_cells(part), part):
            yield from by_frequency(table)


def _merged(
    found: list[tuple[Sheet, int, pd.DataFrame]], origin: str, remarks: list[str]
) -> pd.DataFrame:
    """Each of `found` has its number of dates. A series' own quarters beat a mean of its months."""
    if len(found) == 1:
        return found[0][2]
    chosen: dict[str, tuple[Sheet, int, pd.Series]] = {}
    for sheet, dates, frame in found:
        a_quarter = max(round(dates / max(len(frame), 1)), 1)
        for name, column in frame.items():
            other = chosen.get(name)
            if other and other[1] == a_quarter:
                names = f"{other[0].name!r}, {sheet.name!r}"
                where = "two tables" if other[0] is sheet else f"the sheets {names} all"
                raise InputError(
                    f"{origin}: {where} hold a series named {name!r}. Rename it, or save the "
                    "table that you mean as a file of its own."
                )
            if other:
                remarks.append("took a series that has two frequencies at the lower one")
            if not other or a_quarter < other[1]:
                chosen[name] = sheet, a_quarter, column
    return pd.DataFrame({name: column for name, (*_, column) in chosen.items()})


def write_series(frame: pd.DataFrame, path: Path) -> None:
    """Write a quarterly frame as a CSV file that `read_series` gives back exactly."""
    names = [re.sub(f"^(?={_FORMULA})", "'", str(name)) for name in frame.columns]
    with atomic_path(path) as temporary:
        frame.to_csv(temporary, header=names, index_label="quarter", lineterminator="\n")
