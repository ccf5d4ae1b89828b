"""Find the table of dates and numbers in a sheet, among titles, units and footnotes."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.columns import MAX_TITLE_ROWS, cut_table, plain_name
from textdsge.sources.tables.dates import looks_like_date, parse_dates
from textdsge.sources.tables.numbers import is_gap, looks_numeric, parse_numbers
from textdsge.sources.tables.sheets import Row, Sheet, read_sheets

_DATE_NAMES = (
    *("date", "observation_date", "sasdate", "dates", "datum", "quarter", "qtr", "month"),
    *("period", "time_period", "time", "obs"),
)
_SUMMARIES = frozenset({"total", "totals", "grand_total", "sum", "mean", "average"})
_MAX_UNIT_ROWS = 4


@dataclass(frozen=True)
class DatedTable:
    """`values` is indexed by row number, and `dates` has an entry for each of its rows."""

    origin: str
    dates: list[pd.Period]
    values: pd.DataFrame


def read_dated(path: Path | str, metadata: Collection[str] = ()) -> DatedTable:
    """The file's one dated table. `metadata` names rows that describe the columns, to skip."""
    sheets = read_sheets(path)
    if len(sheets) > 1:
        sheets = [sheet for sheet in sheets if _locate(_join_year(sheet))] or sheets[:1]
    if len(sheets) > 1:
        raise InputError(
            f"{path}: the sheets {', '.join(repr(sheet.name) for sheet in sheets)} all hold "
            "dated tables. Save the one that you mean as a file of its own."
        )
    return dated_table(sheets[0], metadata)


def dated_table(sheet: Sheet, metadata: Collection[str] = ()) -> DatedTable:
    sheet = _join_year(sheet)
    found = _locate(sheet)
    if found is None:
        raise InputError(
            f"{sheet.origin}: found no header with dated rows below it. The table needs a row of "
            "names, a column of quarterly or monthly dates (like 2019Q4 or 2019-10-01) and "
            "columns of numbers, separated by commas, semicolons or tabs. Annual data will not do."
        )
    position, column = found
    rows = sheet.rows[position + 1 :]
    rows = [row for row in rows if row.cells != sheet.rows[position].cells]
    rows = [row for row in rows if plain_name(row.cell(column)) not in metadata]
    body = _without_notes(rows, column)
    header = Row(sheet.rows[position].number, list(sheet.rows[position].cells))
    date_name = header.cells[column] = header.cells[column] or "(date)"

    table = cut_table(sheet, header, body)
    dates = parse_dates(table.pop(date_name), sheet.origin, periodic=True)
    names = [name for name, cells in table.items() if _holds_numbers(cells)]
    if not names:
        raise InputError(
            f"{sheet.origin}, row {header.number}: no column holds numbers. Check the file."
        )
    return DatedTable(sheet.origin, dates, parse_numbers(table[names], sheet))


def _holds_numbers(cells: pd.Series) -> bool:
    """False for a column of remarks or labels."""
    return any(map(looks_numeric, cells)) or all(map(is_gap, cells))


def _without_notes(rows: list[Row], column: int) -> list[Row]:
    """Drop units above the data, and totals and footnotes below. Other rows must be dated."""

    def is_data(row: Row) -> bool:
        label = row.cell(column)
        if any(plain_name(cell) in _SUMMARIES for cell in (label, row.cells[0])):
            return looks_like_date(label)
        return looks_like_date(label) or any(map(looks_numeric, row.cells))

    first = next(i for i, row in enumerate(rows) if is_data(row))
    last = next(i for i in reversed(range(len(rows))) if is_data(rows[i]))
    return rows[first : last + 1]


def _locate(sheet: Sheet) -> tuple[int, int] | None:
    """The header's position among the rows, and the column of dates."""
    rows = sheet.rows[:MAX_TITLE_ROWS]
    return _named_dates(rows) or _unnamed_dates(rows)


def _named_dates(rows: list[Row]) -> tuple[int, int] | None:
    for position, row in enumerate(rows):
        names = [plain_name(cell) for cell in row.cells]
        # "Date, 2024-01-31" above the table says when it was exported.
        if sum(map(bool, names)) < 2 or any(map(looks_like_date, row.cells)):
            continue
        below = rows[position + 1 : position + 2 + _MAX_UNIT_ROWS]
        for column in (names.index(name) for name in _DATE_NAMES if name in names):
            for other in below:
                if looks_like_date(other.cell(column)):
                    return position, column
                if plain_name(other.cell(column)) in _DATE_NAMES and all(other.cells):
                    break
    return None


def _unnamed_dates(rows: list[Row]) -> tuple[int, int] | None:
    """The header is the row above the first date that has a number beside it."""
    for position, row in enumerate(rows):
        for column, cell in enumerate(row.cells):
            # Beyond the first column, 43739 and 2019.4 are values like any other.
            if (column and looks_numeric(cell)) or not looks_like_date(cell):
                continue
            if any(map(looks_numeric, row.cells[:column] + row.cells[column + 1 :])):
                return _header_above(rows[:position], column)
    return None


def _header_above(rows: list[Row], column: int) -> tuple[int, int] | None:
    for position in reversed(range(len(rows))):
        row = rows[position]
        names = [cell for i, cell in enumerate(row.cells) if cell and i != column]
        in_brackets = all(re.fullmatch(r"[(\[].*[)\]]|%", name) for name in names)
        if not (in_brackets or looks_like_date(row.cell(column))):
            numbers = all(looks_numeric(name) or is_gap(name) for name in names)
            return None if numbers or column >= len(row.cells) else (position, column)
    return None


def _join_year(sheet: Sheet) -> Sheet:
    """Turn a `year` column and a `quarter` or `month` column into one column of dates."""
    for position, header in enumerate(sheet.rows[:MAX_TITLE_ROWS]):
        names = [plain_name(cell) for cell in header.cells]
        unit = next((name for name in ("month", "quarter", "qtr") if name in names), None)
        if "year" in names and unit:
            year, part = names.index("year"), names.index(unit)
            rows = [_joined(row, year, part, unit[0]) for row in sheet.rows[position:]]
            return Sheet(sheet.origin, sheet.name, rows, sheet.separator)
    return sheet


def _joined(row: Row, year: int, part: int, letter: str) -> Row:
    cells = list(row.cells)
    if row.cell(year).isdecimal() and row.cell(part) and not looks_like_date(cells[part]):
        cells[part] = f"{cells[year]} {letter if cells[part].isdecimal() else ''}{cells[part]}"
    return Row(row.number, cells[:year] + cells[year + 1 :] or cells)
