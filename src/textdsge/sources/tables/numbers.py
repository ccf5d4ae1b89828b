"""Text cells to floats, with decimal points or decimal commas."""

import math
import re
import warnings
from collections.abc import Iterable

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.sheets import Sheet

GAPS = frozenset(
    {"", ".", "..", "...", "-", "--", "\u2013", "\u2014", "na", "n/a", "n.a.", "nan", "nd"}
    | {
        "null",
        "none",
        "<na>",
        "#n/a",
        "#na",
        "#n/a n/a",
        "#nv",
        "#n/d",
        ":",
        "\u2026",
        "(na)",
        "n.d.",
    }
    | {".....", "---"}
)

_LONGEST_NUMBER = 100
_SIGNS = str.maketrans("\u2212\u2013\uff0d\uff0e\u00a0\u202f\u2009\u2019", "---.   '")
_SPELLING = {
    mark: re.compile(
        rf"[-+]?((\d+|[1-9]\d{{0,2}}([{group} ']\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
        r"([eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_NUMBER_WITH_UNIT = re.compile(r"\W*\d[\d.,' ]*([eE][-+]?\d+)?(\W*|\s*(bps?|pp|[kmb]n?))")
# Statistical offices mark a value as provisional, estimated or after a break: "5.0 p", "5.0(P)".
_FLAG = re.compile(
    r"(?<=\d)(?: (?!bn$|eur$)[bcdefinprsuz]{1,3}| [BEFPR]|[per]| ?[(\[][a-zA-Z]{1,2}[)\]])$"
)
_FLAGGED_GAP = re.compile(r": ?@?[a-z]{1,3}")


def is_gap(cell: str) -> bool:
    return (plain := cell.casefold()) in GAPS or bool(_FLAGGED_GAP.fullmatch(plain))


def looks_numeric(cell: str) -> bool:
    """Whether the cell is meant as a number, even one that we refuse, such as `2.5%`."""
    return len(cell) <= _LONGEST_NUMBER and bool(
        _NUMBER_WITH_UNIT.fullmatch(_FLAG.sub("", cell.translate(_SIGNS)))
    )


def parse_numbers(table: pd.DataFrame, sheet: Sheet) -> pd.DataFrame:
    """Floats, NaN for gaps. `1,234` follows the rest of its column, else the rest of the table."""
    columns = {
        name: {row: cell.translate(_SIGNS) for row, cell in cells.items() if not is_gap(cell)}
        for name, cells in table.items()
    }
    for name, cells in columns.items():
        if flagged := [row for row, cell in cells.items() if _FLAG.search(cell)]:
            example = cells[flagged[0]][:40]
            sheet.remarks.append(
                f"ignored the letters after numbers such as {example!r} in {name!r}"
            )
            cells.update({row: _FLAG.sub("", cells[row]) for row in flagged})
    shown = {name: _marks_shown(cells.values()) for name, cells in columns.items()}
    anywhere = set().union(*shown.values())
    values = {}
    for name, cells in columns.items():
        mark = _decimal_mark(cells, shown[name] or anywhere, sheet, name)
        numbers = {row: _number(cell, mark, sheet, row, name) for row, cell in cells.items()}
        values[name] = [numbers.get(row, math.nan) for row in table.index]
    return pd.DataFrame(values, index=table.index, dtype=float)


def _marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in one way only."""
    fits = (tuple(mark for mark in ".," if _SPELLING[mark].fullmatch(cell)) for cell in cells)
    return {marks[0] for marks in fits if len(marks) == 1}


def _decimal_mark(cells: dict[int, str], shown: set[str], sheet: Sheet, name: str) -> str:
    if len(shown) == 1:
        return next(iter(shown))
    commas = [row for row, cell in cells.items() if "," in cell]
    points = [row for row, cell in cells.items() if "." in cell]
    if not commas:
        if points and sheet.separator == ";":
            _doubt_points(cells, points, f"{sheet.origin}, row {points[0]}, column {name!r}")
        return "."
    if sheet.separator == ";" and not points:
        return ","
    cause = "stands among numbers with decimal points" if shown else "can be read in two ways"
    raise InputError(
        f"{sheet.origin}, row {commas[0]}, column {name!r}: {cells[commas[0]][:40]!r} {cause}; "
        "its comma may mark decimals or thousands. "
        "Save the file with decimal points and no thousands marks."
    )


def _doubt_points(cells: dict[int, str], points: list[int], place: str) -> None:
    """Between semicolons `1.234` may be a thousand and more, and beside `987` it probably is."""
    units = (cells[row].partition(".")[0] for row in points)
    smallest = min((float(each) for each in units if each.isdecimal()), default=math.inf)
    remedy = "If it marks thousands, save the file without such marks."
    if any(cell.isdecimal() and float(cell) > 50 * smallest for cell in cells.values()):
        raise InputError(
            f"{place}: the point in {cells[points[0]][:40]!r} can be read in two ways. {remedy} "
            "If it marks decimals, separate the columns with commas."
        )
    warnings.warn(
        f"{place}: the point in {cells[points[0]][:40]!r} is read as a decimal point. {remedy}",
        stacklevel=2,
    )


def _number(cell: str, mark: str, sheet: Sheet, row: int, name: str) -> float:
    # A workbook's numeric cells arrive with decimal points, whatever its text cells use.
    if sheet.separator is None and "," not in cell and cell.count(".") == 1:
        mark = "."
    if _SPELLING[mark].fullmatch(cell):
        group = "," if mark == "." else "."
        value = float(re.sub(f"[{group} ']", "", cell).replace(",", "."))
        if math.isfinite(value):
            return value
    remedy = (
        "Write it without the percent sign, in the units that the series should have."
        if "%" in cell
        else "Correct it, or leave the cell empty for a gap."
    )
    raise InputError(
        f"{sheet.origin}, row {row}, column {name!r}: {cell[:40]!r} is not a finite number. "
        + remedy
    )
