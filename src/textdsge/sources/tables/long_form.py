"""Tell a table's series from its labels, and split a table that stacks several series."""

import re

import numpy as np
import pandas as pd

from textdsge.sources.tables.columns import plain_name
from textdsge.sources.tables.dated import DatedTable, holds_numbers, numbers_in
from textdsge.sources.tables.labels import is_qualifier, joined, separating_columns, varying_keys
from textdsge.sources.tables.numbers import looks_numeric
from textdsge.sources.tables.sheets import Sheet

_SDMX_VALUE = ("obs_value", "obsvalue", "datavalue")
_VALUE = (*_SDMX_VALUE, "value", "valeur", "wert", "valor", "valore")
_CALENDAR = {
    "year": re.compile(r"year|yr|jahr|ann[eé]e|a[nñ]o|anno"),
    "quarter": re.compile(r"quarter|qtr|quartal|trimestre"),
    "month": re.compile(r"month|monat|mois|mes"),
}
_ROW_NUMBERS = re.compile(r"index|obs|unnamed_0|row|line|no|id")
_NAMED = 6


def series_tables(dates: list[pd.Period], cells: pd.DataFrame, sheet: Sheet) -> list[DatedTable]:
    series = _series_columns(dates, cells)
    values, labels = numbers_in(cells[series or list(cells)], sheet), cells.drop(columns=series)
    keys = _keys(labels, dates)
    if others := [repr(name) for name in labels if name not in keys]:
        more = f" and {len(others) - _NAMED} more" * (len(others) > _NAMED)
        sheet.remarks.append(f"left out as labels the columns {', '.join(others[:_NAMED])}{more}")
    if not keys:
        is_sparse = plain_name(series[0]) in _SDMX_VALUE
        return [DatedTable(sheet.origin, dates, values, is_sparse)]
    sheet.remarks.append(f"told the series apart by {', '.join(map(repr, keys))}")
    names, tables = joined(labels[keys]), []
    for key, rows in names.groupby(names, sort=False).indices.items():
        own = values.iloc[rows].set_axis(
            [f"{key},{name}" if len(series) > 1 else key for name in series], axis=1
        )
        tables.append(DatedTable(sheet.origin, [dates[row] for row in rows], own, True))
    return tables


def _series_columns(dates: list[pd.Period], cells: pd.DataFrame) -> list[str]:
    numeric = [
        name
        for name, column in cells.items()
        if holds_numbers(column)
        and not _is_calendar(name, column, dates)
        and not (is_qualifier(name) and not any(map(looks_numeric, column)))
    ]
    values = [name for name in numeric if plain_name(name) in _VALUE]
    if len(values) != 1:
        return numeric
    is_stacked = len(set(dates)) < len(dates)
    if plain_name(values[0]) in _SDMX_VALUE or is_stacked:
        return values
    if len(numeric) == cells.shape[1]:
        return numeric
    # Among labels, a number that never changes is a code for the unit or the like.
    return [name for name in numeric if name in values or cells[name].nunique() > 1]


def _is_calendar(name: str, column: pd.Series, dates: list[pd.Period]) -> bool:
    """Whether the column only repeats a part of the dates, or counts the rows."""
    units = [unit for unit, pattern in _CALENDAR.items() if pattern.fullmatch(plain_name(name))]
    if not units and not _ROW_NUMBERS.fullmatch(plain_name(name)):
        return False
    numbers = pd.to_numeric(column, errors="coerce").to_numpy(float)
    if not units:
        return len(numbers) > 3 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())
    actual = np.array([getattr(date, units[0]) for date in dates])
    return bool((abs(numbers - actual) <= (units[0] == "year")).all())


def _keys(labels: pd.DataFrame, dates: list[pd.Period]) -> list[str]:
    """The columns that say which series a row belongs to; none if there is one set of series."""
    usable = [
        name
        for name, column in labels.items()
        if not is_qualifier(name) and 2 * column.nunique() <= len(column) and all(column)
    ]
    found = separating_columns(labels[usable], dates)
    # Series with no date in common need no telling apart, but are still different series.
    for name in varying_keys(labels[usable]):
        if labels[name].value_counts().min() == 1:  # a slip in one row
            continue
        if (
            name not in found
            and joined(labels[[*found, name]]).nunique() > joined(labels[found]).nunique()
        ):
            found.append(name)
    return found
