"""Tables that stand beside each other in one sheet, each with its own dates."""

import re
import warnings
from dataclasses import replace
from itertools import pairwise

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.columns import plain_name
from textdsge.sources.tables.dates import is_spelt_date, looks_like_date, parse_dates
from textdsge.sources.tables.headers import locate
from textdsge.sources.tables.numbers import is_gap, looks_numeric
from textdsge.sources.tables.sheets import Row, Sheet

_DATE_HEADING = re.compile(r"date|datum|(^|_)(time|period|quarter|qtr|month)(_|$)")
# Such a column says when a value was published, and not which period it is for.
_PUBLICATION = re.compile(r"releas|publi|vintage|realtime|updat|revis|as_of|base|reference")


def separate_tables(sheet: Sheet) -> list[Sheet]:
    """Columns that only spell a table's dates a second time are left out."""
    if (place := locate(sheet)) is None:
        return [sheet]
    header, body = sheet.rows[place.header], sheet.rows[place.header + 1 :]
    body = [row for row in body if any(map(looks_like_date, row.cells))] or body
    width = len(header.cells)
    dated = [i for i in range(width) if i == place.dates or _holds_dates(header, body, i)]
    if len(dated) == 1:
        return [sheet]
    values = [
        i for i in range(width) if i not in dated and any(looks_numeric(r.cell(i)) for r in body)
    ]
    same = [i for i in dated if i != place.dates and _agree(body, i, place.dates)]
    own = [i for i in dated if i not in same]
    spans = _spans(own, values, width)
    if len(spans) > 1 and values[0] < own[0] and values[-1] > own[-1]:
        first, second = (header.cells[i] or f"column {i + 1}" for i in own[:2])
        raise InputError(
            f"{sheet.origin}, row {header.number}: {first!r} and {second!r} hold different dates, "
            "and it is unclear which series have which. Put each column of dates before its series."
        )
    if len(spans) < 2:
        return [_only(sheet, [i for i in range(width) if i not in same], width)]
    names = ", ".join(repr(header.cells[i] or f"column {i + 1}") for i in own)
    sheet.remarks.append(f"dated each series by the column of dates on its side, of {names}")
    sheet = replace(sheet, rows=[header, *body])
    return [_only(sheet, [i for i in span if i not in same], None) for span in spans]


def _holds_dates(header: Row, body: list[Row], column: int) -> bool:
    name = plain_name(header.cells[column])
    if _PUBLICATION.search(name):
        return False
    is_date = looks_like_date if _DATE_HEADING.search(name) else is_spelt_date
    cells = [cell for row in body if not is_gap(cell := row.cell(column))]
    return len({*cells}) > 1 and sum(map(is_date, cells)) > 0.8 * len(cells)


def _agree(body: list[Row], column: int, other: int) -> bool:
    """Whether two columns name the same periods, at the coarser of their frequencies."""
    pairs = [(row.cell(column), row.cell(other)) for row in body]
    table = pd.DataFrame([pair for pair in pairs if any(map(looks_like_date, pair))])
    try:
        with warnings.catch_warnings(action="ignore"):
            first, second = (parse_dates(table[i], "", periodic=True) for i in table)
    except InputError:
        return False
    spans = zip(first, second, strict=True)
    return all(a == b or a.asfreq(b.freq) == b or b.asfreq(a.freq) == a for a, b in spans)


def _spans(dated: list[int], values: list[int], width: int) -> list[range]:
    """Each table's columns. Dates come before their series, unless the last column is dates."""
    if not values:
        return []
    if values[0] < dated[0] and values[-1] < dated[-1]:
        bounds = [0, *(i + 1 for i in dated)]
    else:
        bounds = [0, *dated[1:], width]
    spans = [range(*pair) for pair in pairwise(bounds)]
    return [span for span in spans if any(i in span for i in values)]


def _only(sheet: Sheet, columns: list[int], rest_from: int | None) -> Sheet:
    """With `rest_from`, rows keep their length, so that short and long ones are still noticed."""
    rows = [
        Row(row.number, [row.cell(i) for i in columns])
        if rest_from is None
        else Row(row.number, [c for i, c in enumerate(row.cells) if i in columns or i >= rest_from])
        for row in sheet.rows
    ]
    is_blank = (lambda cell: not cell) if rest_from else is_gap
    return replace(sheet, rows=[row for row in rows if not all(map(is_blank, row.cells))])
