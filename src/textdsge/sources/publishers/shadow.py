"""Wu and Xia's and Krippner's shadow short rates for the United States, in percent a year."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.columns import plain_name
from textdsge.sources.tables.dated import DatedTable, dated_table, read_dated
from textdsge.sources.tables.quarters import on_calendar, to_quarters
from textdsge.sources.tables.sheets import read_sheets

KRIPPNER_SHEET = "D. Monthly average SSR series"
KRIPPNER_COLUMN = "US SSR"
WU_XIA_COLUMN = "Wu-Xia shadow federal funds rate"


def read_wu_xia(path: Path) -> pd.Series:
    """Quarterly means of the month-end rates in the Atlanta Fed's workbook."""
    return _quarterly(read_dated(path), WU_XIA_COLUMN)


def read_krippner(path: Path) -> pd.Series:
    """Quarterly means of the monthly averages in Krippner's workbook, or in that sheet alone."""
    sheets = read_sheets(path)
    if len(sheets) > 1:
        sheets = [sheet for sheet in sheets if "monthly_average" in plain_name(sheet.name)]
    if len(sheets) != 1:
        raise InputError(
            f"{path}: no single sheet named like {KRIPPNER_SHEET!r}. Save the monthly averages "
            "as a file of their own."
        )
    return _quarterly(dated_table(sheets[0]), KRIPPNER_COLUMN)


READERS: dict[str, Callable[[Path], pd.Series]] = {"wu_xia": read_wu_xia, "krippner": read_krippner}


def _quarterly(table: DatedTable, column: str) -> pd.Series:
    names = [name for name in table.values if plain_name(name).startswith(plain_name(column))]
    if len(names) != 1:
        raise InputError(
            f"{table.origin}, header: {len(names)} columns are named like {column!r}. "
            "Give that name to the shadow rate alone."
        )
    return to_quarters(on_calendar(table)[names])[names[0]]
