"""A table with a `vintage` column, which dates the day when each row's values were published."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.columns import MAX_TITLE_ROWS, plain_name
from textdsge.sources.tables.dates import parse_dates
from textdsge.sources.tables.numbers import looks_numeric
from textdsge.sources.tables.series import say_remarks, series_in
from textdsge.sources.tables.sheets import Row, Sheet, read_sheets

MAX_VINTAGES = 5000


def has_vintages(path: Path) -> bool:
    return any(_heading(sheet) for sheet in read_sheets(path))


def read_vintage_table(path: Path, since: pd.Period | None = None) -> dict[pd.Period, pd.DataFrame]:
    """The quarterly series as known at the end of each quarter in which some were published.

    Each series comes whole from the latest vintage that has it, as its base year may have changed.
    Of the vintages before `since`, only those of the last year are read.
    """
    found = [(sheet, place) for sheet in read_sheets(path) if (place := _heading(sheet))]
    if len(found) != 1:
        raise InputError(
            f"{path}: exactly one sheet must have a column named vintage. Add one that dates the "
            "publication of each row, like 2019-10-30 or 2019Q4."
        )
    sheet, (position, column) = found[0]
    known: dict[pd.Period, pd.DataFrame] = {}
    latest: dict[str, pd.Series] = {}
    for day, rows in sorted(_by_day(sheet, position, column).items()):
        if since is not None and day.to_period("Q") < since - 4:
            continue
        own = [Row(n, cells[:column] + cells[column + 1 :]) for n, cells in rows]
        origin = f"{sheet.origin}, vintage {day:%Y-%m-%d}"
        said: list[str] = []
        table = series_in([replace(sheet, origin=origin, rows=own, remarks=[])], origin, said)
        sheet.remarks.extend(remark for remark in said if "lack of some months" not in remark)
        table = table.dropna(axis=1, how="all")
        if (last := table.dropna(how="all").index.max()) > day.to_period("Q"):
            raise InputError(
                f"{origin}: it has a value for {last}, which was still to come. Correct the "
                "vintage, or leave forecasts out."
            )
        latest |= dict(table.items())
        known[day.to_period("Q")] = pd.DataFrame(latest).rename_axis("quarter")
    if not known:
        raise InputError(f"{path}: no vintage is dated {since} or later. Add some.")
    say_remarks(str(path), sheet.remarks[:3])
    return known


def _heading(sheet: Sheet) -> tuple[int, int] | None:
    for position, row in enumerate(sheet.rows[:MAX_TITLE_ROWS]):
        names = [plain_name(cell) for cell in row.cells]
        if "vintage" in names and sum(map(bool, names)) > 2:
            return position, names.index("vintage")
    return None


def _by_day(sheet: Sheet, position: int, column: int) -> dict[pd.Timestamp, list[Row]]:
    """Each vintage's rows, under the header. A month or a quarter counts as its last day."""
    header = sheet.rows[position]
    body = [row for row in sheet.rows[position + 1 :] if any(map(looks_numeric, row.cells))]
    first_rows = {row.cell(column): row.number for row in reversed(body)}
    if not 0 < len(first_rows) <= MAX_VINTAGES:
        raise InputError(
            f"{sheet.origin}: {len(first_rows)} vintages. Give from 1 to {MAX_VINTAGES} of them."
        )
    dates = parse_dates(pd.Series(list(first_rows), list(first_rows.values())), sheet.origin)
    days = {cell: date.end_time.normalize() for cell, date in zip(first_rows, dates, strict=True)}
    rows: dict[pd.Timestamp, list[Row]] = {}
    for row in body:
        rows.setdefault(days[row.cell(column)], [header]).append(row)
    return rows
