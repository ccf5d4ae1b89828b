"""Find the table of dates and numbers in a sheet, among titles, units and footnotes."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.columns import cut_table, plain_name
from textdsge.sources.tables.dates import looks_like_date, parse_dates
from textdsge.sources.tables.headers import locate, why_not_located
from textdsge.sources.tables.numbers import is_gap, looks_numeric, parse_numbers
from textdsge.sources.tables.reshaping import join_year
from textdsge.sources.tables.sheets import Row, Sheet, read_sheets

_SUMMARIES = frozenset({"total", "totals", "grand_total", "sum", "mean", "average"})


@dataclass(frozen=True)
class DatedTable:
    """`values` is indexed by row number, and `dates` has an entry for each of its rows."""

    origin: str
    dates: list[pd.Period]
    values: pd.DataFrame
    is_sparse: bool = False  # whether a date without a value may have no row


def read_dated(path: Path | str, metadata: Collection[str] = ()) -> DatedTable:
    """The file's one dated table. `metadata` names rows that describe the columns, to skip."""
    sheets = read_sheets(path)
    if len(sheets) > 1:
        sheets = [sheet for sheet in sheets if locate(join_year(sheet))] or sheets[:1]
    if len(sheets) > 1:
        raise InputError(
            f"{path}: the sheets {', '.join(repr(sheet.name) for sheet in sheets)} all hold "
            "dated tables. Save the one that you mean as a file of its own."
        )
    return dated_table(sheets[0], metadata)


def dated_table(sheet: Sheet, metadata: Collection[str] = ()) -> DatedTable:
    dates, cells = dated_cells(join_year(sheet), metadata)
    return DatedTable(sheet.origin, dates, numbers_in(cells, sheet))


def dated_cells(
    sheet: Sheet, metadata: Collection[str] = ()
) -> tuple[list[pd.Period], pd.DataFrame]:
    """Each row's date, and the other columns as text."""
    if (found := locate(sheet)) is None:
        raise why_not_located(sheet)
    position, column = found
    rows = sheet.rows[position + 1 :]
    rows = [row for row in rows if row.cells != sheet.rows[position].cells]
    rows = [row for row in rows if plain_name(row.cell(column)) not in metadata]
    header = Row(sheet.rows[position].number, list(sheet.rows[position].cells))
    date_name = header.cells[column] = header.cells[column] or "(date)"
    body = _completed(_without_notes(rows, column, header, sheet), header, column, sheet)
    table = cut_table(sheet, header, body)
    return parse_dates(table.pop(date_name), sheet.origin, periodic=True), table


def numbers_in(cells: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    names = [name for name, column in cells.items() if holds_numbers(column)]
    if not names:
        first = cells.iloc[0].tolist()[:1]
        example = f", as {first[0][:40]!r} is not one" if first else ""
        raise InputError(
            f"{sheet.origin}, row {cells.index[0]}: no column holds numbers{example}. Write the "
            "values without units or other text."
        )
    return parse_numbers(cells[names], sheet)


def holds_numbers(cells: pd.Series) -> bool:
    """False for a column of remarks or labels."""
    return any(map(looks_numeric, cells)) or all(map(is_gap, cells))


def _without_notes(rows: list[Row], column: int, header: Row, sheet: Sheet) -> list[Row]:
    """Drop descriptions above the data, and totals and footnotes below. Others must be dated."""

    def is_data(row: Row) -> bool:
        label = row.cell(column)
        if any(plain_name(cell) in _SUMMARIES for cell in (label, row.cells[0])):
            return looks_like_date(label)
        return looks_like_date(label) or any(map(looks_numeric, row.cells))

    def is_worded(row: Row) -> bool:
        return bool(row.cell(column)) and not any(map(str.isdigit, row.cell(column)))

    first = next(i for i, row in enumerate(rows) if is_data(row) and not is_worded(row))
    last = next(i for i in reversed(range(len(rows))) if is_data(rows[i]))
    if first:
        sheet.remarks.append(
            f"took the names from row {header.number}, and the values from row "
            f"{rows[first].number} on"
        )
    if below := [row for row in rows[last + 1 :] if any(map(looks_numeric, row.cells))]:
        sheet.remarks.append(f"left out the summary in row {below[0].number}")
    return rows[first : last + 1]


def _completed(body: list[Row], header: Row, column: int, sheet: Sheet) -> list[Row]:
    """Some offices end a row at its last value. A lone short row is more probably a mistake."""
    width = max(i for i, name in enumerate(header.cells) if name) + 1
    short = [row for row in body if column < len(row.cells) < width]
    is_cut = bool(short) and short[-1] is sheet.rows[-1] and not sheet.is_whole
    if not short or (len(short) == 1 and (is_cut or short[0] not in (body[0], body[-1]))):
        return body
    sheet.remarks.append(
        f"took the cells that short rows lack as gaps, first in row {short[0].number}"
    )
    return [Row(row.number, row.cells + [""] * (width - len(row.cells))) for row in body]
