"""Data files as Dynare takes them: a row is a period, and dates are optional."""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.matlab import read_mat, read_script
from textdsge.sources.tables.columns import MAX_TITLE_ROWS, cut_table, plain_name
from textdsge.sources.tables.dated import dated_table
from textdsge.sources.tables.dates import looks_like_date
from textdsge.sources.tables.numbers import is_gap, looks_numeric, parse_numbers
from textdsge.sources.tables.quarters import on_calendar
from textdsge.sources.tables.series import read_series
from textdsge.sources.tables.sheets import Row, Sheet, read_sheets

MATLAB_SUFFIXES = (".mat", ".m")
_FIRST_DATE = "INIT__"  # as Dynare writes it
_RULE = re.compile("[-\u2013\u2014]+")  # a line under the header, or a row of no units
_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})")


def read_datafile(
    path: Path, names: Sequence[str], sheet_name: str = "", cells: str = ""
) -> pd.DataFrame:
    """The columns `names`, by quarter if the file says so, and otherwise numbered from 1."""
    if path.suffix.lower() in MATLAB_SUFFIXES:
        is_script = path.suffix.lower() == ".m"
        return _from_vectors(read_script(path, names) if is_script else read_mat(path), names, path)
    sheet, header = _find_table(path, names, sheet_name, cells)
    if _has_dates(sheet, header, names):
        if (dated := _by_quarter(sheet, header, names)) is not None:
            return dated
        warnings.warn(
            f"{sheet.origin}: the dates are not quarters. As in Dynare, each row is one period, in "
            "the order of the file.",
            stacklevel=2,
        )
    return _by_row(sheet, header, names)


def read_any_table(path: Path, names: Sequence[str]) -> pd.DataFrame:
    """As `read_series`, which averages months, unless the file is MATLAB's or has no dates."""
    if path.suffix.lower() in MATLAB_SUFFIXES:
        return read_datafile(path, names)
    try:
        return read_series(path)
    except InputError as error:
        try:
            sheet, header = _find_table(path, names, "", "")
        except InputError:
            raise error from None
        if _has_dates(sheet, header, names):
            raise
    return _by_row(sheet, header, names)


def _from_vectors(variables: Mapping[str, Any], names: Sequence[str], path: Path) -> pd.DataFrame:
    columns = {}
    for name in names:
        if (place := _place(list(variables), name)) is None:
            raise InputError(
                f"{path}: no variable is named `{name}`, which the model observes. Add it. The "
                f"file holds: {', '.join(list(variables)[:40]) or 'nothing'}."
            )
        column = variables[list(variables)[place]]
        if np.ndim(column) != 1 or column.dtype.kind not in "fiub" or np.isinf(column).any():
            raise InputError(f"{path}: `{name}` is not a vector of finite numbers. Save it as one.")
        columns[name] = column.astype(float)
    shortest, longest = (pick(columns, key=lambda name: len(columns[name])) for pick in (min, max))
    if len(columns[shortest]) < len(columns[longest]):
        raise InputError(
            f"{path}: `{shortest}` has {len(columns[shortest])} values and `{longest}` has "
            f"{len(columns[longest])}. Give them the same periods, with NaN for gaps."
        )
    frame, first = _numbered(pd.DataFrame(columns)), str(variables.get(_FIRST_DATE)).upper()
    return dated_from(frame, first) if re.fullmatch(r"[12][0-9]{3}Q[1-4]", first) else frame


def dated_from(frame: pd.DataFrame, first: str | pd.Period) -> pd.DataFrame:
    return frame.set_axis(pd.period_range(first, periods=len(frame), freq="Q", name="quarter"))


def _numbered(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.set_axis(pd.RangeIndex(1, len(frame) + 1, name="observation"))


def _place(headers: Sequence[str], name: str) -> int | None:
    """A name may be in another case, if only one header is."""
    found = [i for i, header in enumerate(headers) if header == name]
    found = found or [i for i, own in enumerate(headers) if plain_name(own) == plain_name(name)]
    return found[0] if found and (len(found) == 1 or headers[found[0]] == name) else None


def _find_table(path: Path, names: Sequence[str], sheet_name: str, cells: str) -> tuple[Sheet, int]:
    """The first sheet with a row that names all of `names`, and that row's position."""
    sheets = read_sheets(path)
    if sheets[0].separator is None:
        sheets = [_within(sheet, cells) for sheet in _chosen(sheets, sheet_name, path)]
    missing = list(names)
    for sheet in sheets:
        for position, row in enumerate(sheet.rows[:MAX_TITLE_ROWS]):
            absent = [name for name in names if _place(row.cells, name) is None]
            if not absent:
                return sheet, position
            missing = min(missing, absent, key=len)
    raise InputError(
        f"{path}: no column is named {', '.join(missing)}, which the model observes. Put the names "
        "of all the observables in the row above their values."
    )


def _chosen(sheets: list[Sheet], name: str, path: Path) -> list[Sheet]:
    found = [sheet for sheet in sheets if not name or sheet.name.casefold() == name.casefold()]
    found = found or [sheet for n, sheet in enumerate(sheets, start=1) if str(n) == name]
    if not found:
        known = ", ".join(sheet.name for sheet in sheets)
        raise InputError(f"{path}: no sheet is named {name!r}. Set xls_sheet to one of: {known}.")
    return found


def _within(sheet: Sheet, cells: str) -> Sheet:
    if not cells:
        return sheet
    if not (corners := _RANGE.fullmatch(re.sub(r"[\s$]", "", cells.upper()))):
        raise InputError(f"{sheet.origin}: xls_range={cells} is not read. Write it like B1:H200.")
    left, right = (
        sum((ord(letter) - 64) * 26**i for i, letter in enumerate(corners[n][::-1])) for n in (1, 3)
    )
    rows = [Row(row.number, row.cells[left - 1 : right]) for row in sheet.rows]
    rows = [row for row in rows if int(corners[2]) <= row.number <= int(corners[4])]
    return replace(sheet, rows=rows)


def _has_dates(sheet: Sheet, header: int, names: Sequence[str]) -> bool:
    """Whether another column holds dates or years. One of plain values does not count."""
    headers, body = sheet.rows[header].cells, sheet.rows[header + 1 :]
    own = {_place(headers, name) for name in names}
    for column in set(range(max(len(row.cells) for row in sheet.rows))) - own:
        cells = [row.cell(column) for row in body if not is_gap(row.cell(column))]
        dates = [
            cell
            for cell in cells
            if re.fullmatch(r"(1[6-9]|20)[0-9]{2}[YA]?", cell) or looks_like_date(cell)
        ]
        if 2 * len(dates) > len(body) and _are_labels(dates):
            return True
    return False


def _are_labels(cells: list[str]) -> bool:
    """Numbers are dates only if they run one way in about equal steps."""
    try:
        steps = np.diff([float(cell) for cell in cells])
    except ValueError:
        return True
    return bool((steps >= 0).all() or (steps <= 0).all()) and len(set(steps.round(1))) <= 5


def _by_quarter(sheet: Sheet, header: int, names: Sequence[str]) -> pd.DataFrame | None:
    is_quarterly = any(re.search(r"(?i)[0-9]\W?q\W?[1-4]", row.cell(0)) for row in sheet.rows)
    try:
        table = dated_table(replace(sheet, rows=sheet.rows[header:]))
    except InputError:
        if is_quarterly:
            raise
        return None
    steps = np.diff(np.unique([date.asfreq("M").ordinal for date in table.dates]))
    if len(steps) and np.median(steps) != 3:
        return None
    frame = on_calendar(table).rename_axis("quarter")
    places = [place for name in names if (place := _place(list(frame), name)) is not None]
    return (
        frame.iloc[:, places].set_axis(list(names), axis=1) if len(places) == len(names) else None
    )


def _by_row(sheet: Sheet, header: int, names: Sequence[str]) -> pd.DataFrame:
    top = sheet.rows[header]
    places = [place for name in names if (place := _place(top.cells, name)) is not None]

    def is_data(row: Row) -> bool:
        cells = [row.cell(place) for place in places]
        return any(map(looks_numeric, cells)) or (all(map(is_gap, cells)) and _is_full(row, top))

    body = [row for row in sheet.rows[header + 1 :] if row.cells != top.cells]
    kept = [i for i, row in enumerate(body) if is_data(row)]
    while kept and _RULE.fullmatch("".join(body[kept[0]].cells)):
        del kept[0]
    if not kept:
        raise InputError(f"{sheet.origin}, row {top.number}: no numbers follow. Check the file.")
    body = body[kept[0] : kept[-1] + 1]
    _check_no_empty_rows(sheet, body)
    if len(body) > 1 and body[0].number - top.number > body[1].number - body[0].number:
        warnings.warn(
            f"{sheet.origin}: row {body[0].number} is taken as the first observation. If the rows "
            "above it are periods without data, write NaN in them.",
            stacklevel=2,
        )
    # Other columns get names of their own, so that none of them can be at fault.
    labels = [names[places.index(i)] if i in places else f"({i})" for i in range(len(top.cells))]
    labels = labels[: max([*places, *(i for i, cell in enumerate(top.cells) if cell)]) + 1]
    return _numbered(
        parse_numbers(cut_table(sheet, Row(top.number, labels), body)[list(names)], sheet)
    )


def _is_full(row: Row, header: Row) -> bool:
    """A period of gaps has a cell for each column, and is no footnote."""
    first = row.cells[0]
    is_label = is_gap(first) or looks_numeric(first) or looks_like_date(first)
    return len(row.cells) >= len(header.cells) and is_label


def _check_no_empty_rows(sheet: Sheet, body: list[Row]) -> None:
    steps = [after.number - before.number for before, after in pairwise(body)]
    for row, step in zip(body, steps, strict=False):
        if step > min(steps):
            raise InputError(
                f"{sheet.origin}, row {row.number + 1}: an empty row among undated values could be "
                "a gap or nothing. Write NaN in it, or delete it."
            )
