"""Which row of a sheet names the series, among titles and rows that describe them."""

import re
from typing import NamedTuple

from textdsge.errors import InputError
from textdsge.sources.tables.columns import MAX_TITLE_ROWS, plain_name
from textdsge.sources.tables.dates import is_year, looks_like_date
from textdsge.sources.tables.numbers import is_gap, looks_numeric
from textdsge.sources.tables.sheets import Row, Sheet

DATE_NAMES = (
    *("date", "observation_date", "sasdate", "dates", "datum", "quarter", "qtr", "month"),
    *("period", "time_period", "time", "obs"),
)
# Words in the first cell of a row that holds the series' codes, or that only describes them.
_CODES = re.compile(r"cdid|(series_)?(id|code|key)|code_s.rie|mnemonic|ticker|identifier|idbank")
_DESCRIBES = re.compile(
    r"(^|_)((pre)?unit[sé]?|einheit|unidade?s?|unità|decimals?|dezimalstellen|multiplier|scale"
    r"|dimension|freq(uency)?|frequenz|source|quelle|release|updated?|stand|notes?|collection"
    r"|transform|factors|type|format|zeitformat|category|kategorie|description|start|end|labels)(_|$)"
)
_MAX_UNIT_ROWS = 4


class Place(NamedTuple):
    header: int  # its position among the rows
    dates: int  # the column


class AnnualData(InputError):
    def __init__(self, origin: str) -> None:
        super().__init__(
            f"{origin}: there is one date a year. Annual data will not do, so export quarterly, "
            "monthly, weekly or daily data."
        )


def locate(sheet: Sheet) -> Place | None:
    rows = sheet.rows[:MAX_TITLE_ROWS]
    return _named_dates(rows) or _unnamed_dates(rows)


def why_not_located(sheet: Sheet) -> InputError:
    rows, origin = sheet.rows[:MAX_TITLE_ROWS], sheet.origin
    if all(sum(map(bool, row.cells)) < 2 for row in rows):
        return InputError(
            f"{origin}: every row is a single cell, so there is no header with dated rows below "
            "it. Separate the dates and the values by commas, semicolons or tabs."
        )
    columns = [[row.cell(column) for row in sheet.rows] for column in range(_width(rows))]
    if any(map(_counts_years, [*columns[:50], *(row.cells for row in rows)])):
        return AnnualData(origin)
    data = [row for row in rows if any(map(looks_numeric, row.cells))]
    for row in data:
        if looks_like_date(row.cells[0]) and not looks_numeric(row.cells[0]):
            return InputError(
                f"{origin}, row {row.number}: dated rows have no header above them. Put a row "
                "with the series' names just above the first date."
            )
    for header in rows[: rows.index(data[0])] if data else ():
        for column, name in enumerate(header.cells):
            if plain_name(name) in DATE_NAMES:
                return InputError(
                    f"{origin}, row {data[0].number}: {data[0].cell(column)[:40]!r} in the column "
                    f"{name!r} is not a date. Write dates like 2019Q4 or 2019-10-01."
                )
    fault = f"row {data[0].number} has numbers but no date" if data else "no row has numbers"
    return InputError(
        f"{origin}: found no header with dated rows below it, as {fault}. Give the table a column "
        "of dates like 2019Q4 or 2019-10-01. Only a model's observables may be undated."
    )


def _width(rows: list[Row]) -> int:
    return max(len(row.cells) for row in rows)


def _counts_years(cells: list[str]) -> bool:
    years = {int(cell[:4]) for cell in cells if is_year(cell)}
    return len(years) > 2 and max(years) - min(years) < 2 * len(years)


def _named_dates(rows: list[Row]) -> Place | None:
    for position, row in enumerate(rows):
        names = [plain_name(cell) for cell in row.cells]
        # "Date, 2024-01-31" above the table says when it was exported.
        if sum(map(bool, names)) < 2 or any(map(looks_like_date, row.cells)):
            continue
        below = rows[position + 1 : position + 2 + _MAX_UNIT_ROWS]
        for column in (names.index(name) for name in DATE_NAMES if name in names):
            for other in below:
                if looks_like_date(other.cell(column)):
                    return Place(position, column)
                if plain_name(other.cell(column)) in DATE_NAMES and all(other.cells):
                    break
    return None


def _unnamed_dates(rows: list[Row]) -> Place | None:
    """The header is above the first date that has a number beside it."""
    for position, row in enumerate(rows):
        for column, cell in enumerate(row.cells):
            # Beyond the first column, 43739 and 2019.4 are values like any other.
            if (column and looks_numeric(cell)) or not looks_like_date(cell):
                continue
            values = [i for i, own in enumerate(row.cells) if i != column and looks_numeric(own)]
            if values and not _describes(row.cells[0]):
                header = _header_above(rows[:position], column, values)
                return None if header is None else Place(header, column)
    return None


def _header_above(rows: list[Row], column: int, values: list[int]) -> int | None:
    """The row of codes if the series have rows of descriptions, and otherwise the nearest."""
    above = [i for i, row in enumerate(rows) if not _is_date_or_units(row, column)]
    full = [i for i in above if all(map(rows[i].cell, values))]
    for i in reversed(full):
        label = plain_name(rows[i].cell(column))
        if _CODES.fullmatch(label) or label in DATE_NAMES:
            return i
    naming = [i for i in above if not _describes(rows[i].cell(column))]
    if naming[-1:] != above[-1:] or len(full) > 2:
        for i in full:
            is_bare = all(re.fullmatch(r"\S+", rows[i].cells[own]) for own in values)
            if is_bare and not rows[i].cell(column) and _names(rows[i], column):
                return i
        naming = [i for i in naming if i in full] or full[:1] or naming
    return naming[-1] if naming and _names(rows[naming[-1]], column) else None


def _describes(label: str) -> bool:
    is_date_heading = bool(re.match(r"(date|time|quarter|month)", plain_name(label)))
    is_known = bool(_DESCRIBES.search(plain_name(label))) and not is_date_heading
    return len(label) < 60 and (label.endswith(":") or is_known)


def _is_date_or_units(row: Row, column: int) -> bool:
    others = [cell for i, cell in enumerate(row.cells) if cell and i != column]
    in_brackets = all(re.fullmatch(r"[(\[].*[)\]]|%|-+", cell) for cell in others)
    return in_brackets or looks_like_date(row.cell(column))


def _names(row: Row, column: int) -> bool:
    others = [cell for i, cell in enumerate(row.cells) if cell and i != column]
    return column < len(row.cells) and not all(looks_numeric(c) or is_gap(c) for c in others)
