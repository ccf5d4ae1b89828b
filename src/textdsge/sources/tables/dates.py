"""Dates as people spell them, to quarters, months or days."""

import datetime as dt
import re
import unicodedata
import warnings
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.stata import EXCEL_DAY_ZERO, LAST_LIKELY_DAY

# Two-digit years run from 1946, so that they cover the postwar national accounts.
_FIRST_SHORT_YEAR = 46
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# German, French, Spanish, Italian, Portuguese and Dutch names that do not begin like the English.
_OTHER_MONTHS = {
    "jan": "ene enero gen gennaio",
    "feb": "fev fevr fevrier fevereiro",
    "mar": "mrz mrt maart",
    "apr": "abr abril avr avril",
    "may": "mai maio mag maggio mei",
    "jun": "juin giu giugno",
    "jul": "juil juillet lug luglio",
    "aug": "ago agosto aout",
    "sep": "set settembre setembro",
    "oct": "okt oktober ott ottobre out outubro",
    "dec": "dez dezember dezembro dic diciembre dicembre",
}
_IN_ENGLISH = {word: month for month, words in _OTHER_MONTHS.items() for word in words.split()}
_IN_ENGLISH |= dict.fromkeys(("quarter", "qtr", "quartal", "trimestre", "trim", "kwartaal"), "q")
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
        rf"{_YEAR}{_GAP}[tk](?P<quarter>[1-4])",
        rf"[tk](?P<quarter>[1-4]){_GAP}{_YEAR}",
        rf"(?P<quarter>[1-4])(?:st|nd|rd|th|er|e|o)?{_GAP}[qt]{_GAP}{_YEAR}",
        rf"{_YEAR}-?w(?P<week>\d\d)",
        rf"{_YEAR}m(?P<month>\d\d)d(?P<day>\d\d)",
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
_PLAIN_NUMBER = re.compile(r"[-+]?\d*[.,]?\d*")
_WHOLE_YEAR = re.compile(rf"{_YEAR}(?:{_GAP}(?:m13|q05|a0?1?|y|annual))?", re.IGNORECASE)

Fields = dict[str, str]


def looks_like_date(cell: str) -> bool:
    """Whether the cell names a quarter, a month or a day; a bare year does not."""
    return bool(set(_fields(cell) or ()) - {"year"})


def is_spelt_date(cell: str) -> bool:
    """Whether it is a date that could not be a value, as 43739 and 2019.4 could."""
    return not _PLAIN_NUMBER.fullmatch(cell) and looks_like_date(cell)


def is_year(cell: str) -> bool:
    """A whole year: 2019, or 2019 M13 as the US Bureau of Labor Statistics writes its average."""
    return bool(_WHOLE_YEAR.fullmatch(cell))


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
        rows[row] = dict(fields)
    _settle_parts(list(rows.values()))
    _settle_short_years(rows, cells, origin, periodic)
    _doubt_serials(rows, origin)
    _settle_day_and_month(rows, cells, origin, periodic)
    periods = []
    for row, fields in rows.items():
        try:
            periods.append(_period(fields))
        except ValueError:
            raise _not_a_date(origin, row, cells[row]) from None
    return periods


def _fields(cell: str) -> Fields | None:
    return _short_fields(cell) if len(cell) <= 40 else None


@lru_cache(maxsize=2**15)
def _short_fields(cell: str) -> Fields | None:
    letters = unicodedata.normalize("NFKD", cell).lower().replace("\u2013", "-")
    cell = " ".join("".join(each for each in letters if not unicodedata.combining(each)).split())
    cell = re.sub("[a-z]{3,}", lambda word: _IN_ENGLISH.get(word[0], word[0]), cell)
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


def _settle_short_years(
    rows: dict[int, Fields], cells: pd.Series, origin: Path | str, periodic: bool
) -> None:
    """In 19-10-30 the year is last, unless that gives dates which the other order improves on."""
    short = {row: f for row, f in rows.items() if "first" in f and len(f["year"]) == 2}
    if not short or any(len(f["first"] + f["second"]) < 4 for f in short.values()):
        return
    parts = [(f["first"], f["second"], f["year"]) for f in short.values()]
    if not (year_first := _days(parts)):
        return

    def merit(days: list[pd.Period]) -> tuple[bool, bool, bool]:
        if not days:
            return False, False, False
        months = sorted({day.asfreq("M").ordinal for day in days})
        steps = {after - before for before, after in pairwise(months)}
        is_regular = steps in ({1}, {3}) and len(months) == len(set(days))
        is_at_edge = all(day.day in (1, day.days_in_month) for day in days)
        is_past = max(days).start_time.date() <= dt.date.today()
        return periodic and is_regular, periodic and is_at_edge, is_past

    orders = [(c, b, a) for a, b, c in parts], [(c, a, b) for a, b, c in parts]
    year_last = max(filter(None, map(_days, orders)), key=merit, default=[])
    row, is_first = next(iter(short)), not year_last or merit(year_first) > merit(year_last)
    is_open = not is_first and not periodic and merit(year_first) == merit(year_last)
    if (is_first and year_last) or (is_open and short[row]["mark"] == "-"):
        warnings.warn(
            f"{origin}, row {row}: the year in {cells[row]!r} is taken to come "
            f"{'first' if is_first else 'last'}. To be sure, write dates like 2019-10-01.",
            stacklevel=2,
        )
    for fields in short.values() if is_first else ():
        fields.update(day=fields["year"], month=fields.pop("second"), year=fields.pop("first"))


def _days(dates: list[tuple[str, str, str]]) -> list[pd.Period]:
    """From years, months and days; empty unless all of them exist."""
    try:
        return [_period({"year": year, "month": month, "day": day}) for year, month, day in dates]
    except ValueError:
        return []


def _doubt_serials(rows: dict[int, Fields], origin: Path | str) -> None:
    serials = [int(fields["serial"]) for fields in rows.values() if "serial" in fields]
    if serials and max(serials) <= LAST_LIKELY_DAY:
        warnings.warn(
            f"{origin}: {serials[0]} is read as Excel's number for "
            f"{EXCEL_DAY_ZERO + dt.timedelta(serials[0])}. Stata counts its days from 1960, so "
            "export its dates as text.",
            stacklevel=2,
        )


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
        return pd.Period(EXCEL_DAY_ZERO + dt.timedelta(int(fields["serial"])), "D")
    year = int(fields["year"])
    if year < 100:
        year += 1900 if year >= _FIRST_SHORT_YEAR else 2000
    if "week" in fields:  # A week belongs to the month of its Thursday.
        return pd.Period(dt.date.fromisocalendar(year, int(fields["week"]), 4), "D")
    if "quarter" in fields or "roman" in fields:
        quarter = _ROMAN[fields["roman"]] if "roman" in fields else int(fields["quarter"])
        return pd.Period(dt.date(year, 3 * quarter, 1), "Q")
    month = _MONTHS.index(fields["name"]) + 1 if "name" in fields else int(fields["month"])
    date = dt.date(year, month, int(fields.get("day", 1)))
    return pd.Period(date, "D" if "day" in fields else "M")
