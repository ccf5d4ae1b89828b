"""Dates as people spell them, to quarters, months or days."""

import datetime as dt
import re
import unicodedata
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError

# Two-digit years run from 1946, so that they cover the postwar national accounts.
_FIRST_SHORT_YEAR = 46
_EXCEL_DAY_ZERO = dt.date(1899, 12, 30)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}

_YEAR = r"(?P<year>(?:1[6-9]|2[01])\d\d)"
_ANY_YEAR = r"(?P<year>(?:1[6-9]|2[01])?\d\d)"
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_GAP = r"[-/.,:_' ]{0,2}"
_SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.]{_DAY}",
        rf"{_ANY_YEAR}{_GAP}q ?0?(?P<quarter>[1-4])",
        rf"q(?P<quarter>[1-4]){_GAP}{_ANY_YEAR}",
        rf"(?P<quarter>[1-4])q{_GAP}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}(?P<roman>i{{1,3}}|iv)",
        rf"{_YEAR}(?:[-/]|{_GAP}m)?(?P<month>0[1-9]|1[0-2])",
        rf"{_YEAR}{_GAP}m(?P<month>[1-9])",
        rf"{_YEAR}(?:[-/:., ](?P<part>\d\d?))?",
        rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second>\d\d?)[-/.] ?{_ANY_YEAR}",
        rf"(?P<month>\d\d?)[-/]{_YEAR}",
        rf"{_NAME}{_GAP}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}(?:{_GAP}{_DAY})?",
        rf"{_DAY}{_GAP}{_NAME}{_GAP}{_ANY_YEAR}",
        rf"{_NAME}{_GAP}{_DAY}[-/, ]{{1,2}}{_ANY_YEAR}",
        r"(?P<serial>[1-7]\d{4})(?:[.,]0+)?",
    )
]
_TIME_OF_DAY = re.compile(r"(?<=\d)[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|utc|[-+]\d\d:?\d\d)?$")

Fields = dict[str, str]


def looks_like_date(cell: str) -> bool:
    """Whether the cell names a quarter, a month or a day; a bare year does not."""
    return bool(set(_fields(cell) or ()) - {"year"})


def parse_dates(cells: pd.Series, origin: Path | str, periodic: bool = False) -> list[pd.Period]:
    """Each cell as the quarter, month or day that it names. The index holds row numbers.

    The column as a whole settles whether `2019:4` is a quarter or a month, and whether
    `1/4/2019` is in January or April. `periodic` says that there is at most one row a month.
    """
    rows = {}
    for row, cell in cells.items():
        fields = _fields(cell)
        if fields is None:
            raise _not_a_date(origin, row, cell)
        rows[row] = fields
    _settle_parts(list(rows.values()))
    _settle_day_and_month(rows, cells, origin, periodic)
    periods = []
    for row, fields in rows.items():
        try:
            periods.append(_period(fields))
        except ValueError:
            raise _not_a_date(origin, row, cells[row]) from None
    return periods


def _fields(cell: str) -> Fields | None:
    if len(cell) > 40:
        return None
    cell = " ".join(unicodedata.normalize("NFKC", cell).lower().replace("\u2013", "-").split())
    cell = _TIME_OF_DAY.sub("", cell)
    for spelling in _SPELLINGS:
        if match := spelling.fullmatch(cell):
            return {key: value for key, value in match.groupdict().items() if value}
    return None


def _not_a_date(origin: Path | str, row: int, cell: str) -> InputError:
    fault = f"{cell[:40]!r} is not a date" if cell else "the date is missing"
    return InputError(
        f"{origin}, row {row}: {fault}. Write it like 2019Q4 or 2019-10-01, or delete the row."
    )


def _settle_parts(column: list[Fields]) -> None:
    """Decide whether the number after a year counts quarters, months or hundredths of a year."""
    serials = [fields.get("serial", "") for fields in column]
    if len(column) > 1 and all(re.fullmatch(r"(19|20)\d\d[1-4]", each) for each in serials):
        for fields in column:
            digits = fields.pop("serial")
            fields.update(year=digits[:4], quarter=digits[4])
    open_dates = [fields for fields in column if "part" in fields]
    parts = {fields["part"] for fields in open_dates}
    hundredths = {"0": "1", "00": "1", "25": "2", "5": "3", "50": "3", "75": "4"}
    fractions = parts <= set(hundredths) and bool(parts & {"25", "75"})
    quarters = all(int(part) <= 4 for part in parts) and not any("month" in f for f in column)
    # A stray 2019:5 among quarters is a slip, not a sign of monthly data.
    quarters |= len(open_dates) > 12 and sum(int(f["part"]) > 4 for f in open_dates) == 1
    for fields in open_dates:
        part = fields.pop("part")
        if fractions:
            fields["quarter"] = hundredths[part]
        else:
            fields["quarter" if quarters else "month"] = part
    for fields in column:
        if set(fields) == {"year"}:
            fields["quarter"] = "1" if fractions else "0"  # 2019.0 loses its zero; else no date


def _settle_day_and_month(
    rows: dict[int, Fields], cells: pd.Series, origin: Path | str, periodic: bool
) -> None:
    open_dates = {row: fields for row, fields in rows.items() if "first" in fields}
    firsts = {int(fields["first"]) for fields in open_dates.values()}
    seconds = {int(fields["second"]) for fields in open_dates.values()}
    unclear = [row for row, f in open_dates.items() if int(f["first"]) != int(f["second"])]
    if not unclear:
        day_first = True
    elif (max(firsts) > 12) != (max(seconds) > 12):
        day_first = max(firsts) > 12
    elif periodic and max(firsts | seconds) <= 12 and (len(firsts) == 1) != (len(seconds) == 1):
        day_first = len(firsts) == 1  # the month moves from row to row; the day stays
    elif all(fields["mark"] == "." for fields in open_dates.values()):
        day_first = True
    else:
        raise InputError(
            f"{origin}, row {unclear[0]}: the day and month of {cells[unclear[0]]!r} are "
            "ambiguous, and the other dates do not settle their order. "
            "Write dates like 2019-10-01."
        )
    for fields in open_dates.values():
        pair = fields["first"], fields["second"]
        fields["day"], fields["month"] = pair if day_first else pair[::-1]


def _period(fields: Fields) -> pd.Period:
    if "serial" in fields:
        return pd.Period(_EXCEL_DAY_ZERO + dt.timedelta(int(fields["serial"])), "D")
    year = int(fields["year"])
    if year < 100:
        year += 1900 if year >= _FIRST_SHORT_YEAR else 2000
    if "quarter" in fields or "roman" in fields:
        quarter = _ROMAN[fields["roman"]] if "roman" in fields else int(fields["quarter"])
        return pd.Period(dt.date(year, 3 * quarter, 1), "Q")
    month = _MONTHS.index(fields["name"]) + 1 if "name" in fields else int(fields["month"])
    date = dt.date(year, month, int(fields.get("day", 1)))
    return pd.Period(date, "D" if "day" in fields else "M")
