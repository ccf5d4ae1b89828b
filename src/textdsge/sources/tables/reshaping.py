"""Rearrange a sheet so that one column holds its dates, with a row for each."""

import datetime as dt
import re
from collections import Counter
from dataclasses import replace
from itertools import accumulate

import pandas as pd

from textdsge.sources.tables.columns import MAX_TITLE_ROWS, plain_name
from textdsge.sources.tables.dates import is_spelt_date, is_year, looks_like_date
from textdsge.sources.tables.headers import DATE_NAMES
from textdsge.sources.tables.labels import joined, separating_columns
from textdsge.sources.tables.numbers import looks_numeric
from textdsge.sources.tables.sheets import Row, Sheet
from textdsge.sources.tables.stata import DAY_ZERO, are_stata_days

_SAMPLE_ROWS = 300


def dates_down(sheet: Sheet) -> Sheet:
    for step in _unfold_years, join_year, _turn, _spell_stata_days, _without_whole_years:
        sheet = step(sheet)
    return sheet


def join_year(sheet: Sheet) -> Sheet:
    """Turn a `year` column and a `quarter` or `month` column into one column of dates."""
    for position, header in enumerate(sheet.rows[:MAX_TITLE_ROWS]):
        names = [plain_name(cell) for cell in header.cells]
        unit = next((name for name in ("month", "quarter", "qtr", "period") if name in names), None)
        if "year" not in names or not unit:
            continue
        year, part, rows, last = names.index("year"), names.index(unit), [], ""
        day = names.index("day") if "day" in names and unit == "month" else None
        for row in sheet.rows[position:]:
            cells, last = list(row.cells), row.cell(year) or last  # A year may be written once.
            if last.isdecimal() and row.cell(part) and not looks_like_date(cells[part]):
                cells[part] = _date(last, cells[part], unit, "" if day is None else row.cell(day))
            kept = [cell for i, cell in enumerate(cells) if i not in (year, day)]
            rows.append(Row(row.number, kept or cells))
        return replace(sheet, rows=rows)
    return sheet


def _date(year: str, part: str, unit: str, day: str) -> str:
    if day:
        return f"{year}-{part}-{day}"
    letter = {"month": "m", "period": ""}.get(unit, "q")
    return f"{year} {letter * part.isdecimal()}{part}"


def _is_part_of_year(cell: str) -> bool:
    return cell[:1].isalpha() and is_spelt_date(f"2000 {cell}")


def _unfold_years(sheet: Sheet) -> Sheet:
    """One series with a row for each year, and its months or quarters across."""
    for position, header in enumerate(sheet.rows[: min(MAX_TITLE_ROWS, len(sheet.rows) - 1)]):
        if not is_year(sheet.rows[position + 1].cells[0]):
            continue
        parts = {i: cell for i, cell in enumerate(header.cells) if i and _is_part_of_year(cell)}
        if len({*parts.values()}) == len(parts) and len(parts) in (4, 12):
            if others := [c for i, c in enumerate(header.cells) if i and c and i not in parts]:
                sheet.remarks.append(f"left out the columns {', '.join(map(repr, others))}")
            rows = [
                Row(row.number, [f"{row.cells[0][:4]} {part}", row.cell(i)])
                for row in sheet.rows[position + 1 :]
                for i, part in parts.items()
                if is_year(row.cells[0]) and row.cell(i)
            ]
            rows = [Row(n, row.cells) for n, row in enumerate(rows, start=1)]
            origin = f"{sheet.origin}, with a row for each value"
            return replace(sheet, origin=origin, rows=[Row(0, ["date", "value"]), *rows])
    return sheet


def _turn(sheet: Sheet) -> Sheet:
    """A table with a row for each series, and its dates across."""
    for position, header in enumerate(sheet.rows[:MAX_TITLE_ROWS]):
        if _is_dated_row(header):
            break
        cells = _under_years(sheet.rows[position - 1], header) if position else header.cells
        dates = {i: cell for i, cell in enumerate(cells) if is_spelt_date(cell)}
        years = [i for i, cell in enumerate(cells) if is_year(cell)]
        labels = {i: cell for i, cell in enumerate(cells) if i not in dates and i not in years}
        if len({*dates.values()}) < 2 or not labels or any(map(looks_numeric, labels.values())):
            continue
        below = sheet.rows[position + 1 :]
        body = [row for row in below if any(looks_numeric(row.cell(i)) for i in dates)]
        if not body or _has_dates_down(below, labels, min(dates)):
            continue
        labels = {i: cell for i, cell in labels.items() if i < min(dates)} or labels
        if years:
            sheet.remarks.append("left out the annual values")
        rows = [Row(0, ["date", *_row_names(body, labels)])]
        rows += [Row(i + 1, [date, *(row.cell(i) for row in body)]) for i, date in dates.items()]
        return replace(sheet, origin=f"{sheet.origin}, turned so that columns are rows", rows=rows)
    return sheet


def _is_dated_row(row: Row) -> bool:
    return is_spelt_date(row.cells[0]) and any(map(looks_numeric, row.cells[1:]))


def _under_years(above: Row, row: Row) -> list[str]:
    """The row's cells, completed by years in the row above, each of which may span several."""
    if not any(map(is_year, above.cells)):
        return row.cells
    years = accumulate([above.cell(i) for i in range(len(row.cells))], _or_last)
    return [
        f"{year[:4]} {cell}" if is_year(year) and _is_part_of_year(cell) else cell
        for year, cell in zip(years, row.cells, strict=True)
    ]


def _or_last(last: str, cell: str) -> str:
    return cell or last


def _has_dates_down(rows: list[Row], headings: dict[int, str], first: int) -> bool:
    """Then the dates in the header are names, as those of vintages are."""
    if 2 * sum(is_spelt_date(row.cell(first)) for row in rows) > len(rows):
        return True
    columns = [i for i, name in headings.items() if i == 0 or plain_name(name) in DATE_NAMES]
    return any(2 * sum(looks_like_date(row.cell(i)) for row in rows) > len(rows) for i in columns)


def _row_names(body: list[Row], headings: dict[int, str]) -> list[str]:
    uses = Counter(headings.values())
    labels = pd.DataFrame(
        {
            name if name and uses[name] == 1 else f"({i})": [row.cell(i) for row in body]
            for i, name in headings.items()
        }
    )
    worded = [name for name in labels if any(c and not looks_numeric(c) for c in labels[name])]
    labels = labels[worded or list(labels)]
    names = joined(labels[separating_columns(labels, [0] * len(body)) or list(labels)[:1]])
    counts = Counter(name.casefold() for name in names)
    return [
        name if name and counts[name.casefold()] == 1 else f"{name} (row {row.number})".strip()
        for name, row in zip(names, body, strict=True)
    ]


def _spell_stata_days(sheet: Sheet) -> Sheet:
    for position, header in enumerate(sheet.rows[:MAX_TITLE_ROWS]):
        for column, name in enumerate(header.cells):
            if re.search(r"date|^(day|time|period)$", plain_name(name)):
                sheet = _with_stata_days(sheet, position, column)
    return sheet


def _with_stata_days(sheet: Sheet, header: int, column: int) -> Sheet:
    cells = [row.cell(column) for row in sheet.rows[header + 1 :]]
    cells = [cell for cell in cells if any(map(str.isdigit, cell))]
    days = {
        cell: int(re.sub(r"[^-0-9]", "", found[1]))
        for cell in cells
        if (found := re.fullmatch(r"(-?[0-9]{1,5}|[0-9]{2}[,\s][0-9]{3})([.,]0+)?", cell))
    }
    is_year_and_quarter = all(19_000 < day < 21_000 and 0 < day % 10 < 5 for day in days.values())
    is_column = sum(cell in days for cell in cells) >= max(len(cells) - 2, 0.7 * len(cells))
    if not is_column or is_year_and_quarter or not are_stata_days(list(days.values())):
        return sheet
    spelt = {cell: str(DAY_ZERO + dt.timedelta(day)) for cell, day in days.items()}
    number, date = next(iter(spelt.items()))
    sheet.remarks.append(f"read {number} as Stata's number for {date}, and not as a day of Excel's")
    rows = [
        Row(row.number, [spelt.get(c, c) if i == column else c for i, c in enumerate(row.cells)])
        for row in sheet.rows
    ]
    return replace(sheet, rows=rows)


def _without_whole_years(sheet: Sheet) -> Sheet:
    """Offices list a series' years among its quarters and months."""
    sample = sheet.rows[:: 1 + len(sheet.rows) // _SAMPLE_ROWS]
    counts = Counter(i for row in sample for i, cell in enumerate(row.cells) if is_spelt_date(cell))
    kept = sheet.rows
    for column, count in counts.items():
        years = sum(is_year(row.cell(column)) for row in sample)
        if count > 2 and 2 * (count + years) > len(sample):
            kept = [row for row in kept if not is_year(row.cell(column))]
    if len(kept) < len(sheet.rows):
        sheet.remarks.append("left out the annual values")
    return replace(sheet, rows=kept)
