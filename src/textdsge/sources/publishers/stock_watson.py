"""Stock and Watson's (2008) panel: a workbook with a monthly sheet and a quarterly one."""

import re
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.columns import plain_name
from textdsge.sources.tables.dated import dated_table
from textdsge.sources.tables.quarters import on_calendar, to_quarters
from textdsge.sources.tables.sheets import Row, Sheet, read_sheets

_MONTH_DAY_YEAR = re.compile(r"(\d{1,2})\\\d{1,2}\\(\d{4})")
_DESCRIPTIONS = frozenset(
    ("", "long_desc", "short_desc", "aggcode", "tcode", "outliercode", "include", "catcode",
     "tab4code", "scale")
)  # fmt: skip


def read_stock_watson(path: Path) -> pd.DataFrame:
    """Quarterly means in native units, under mnemonics in capitals and without spaces."""
    sheets = [_tidied(sheet) for sheet in read_sheets(path, "hendry_data.xls")]
    frames = [to_quarters(on_calendar(dated_table(sheet))) for sheet in sheets]
    panel = pd.concat(frames, axis=1).rename(columns=lambda name: "".join(name.upper().split()))
    for name in panel.columns[panel.columns.duplicated()]:
        raise InputError(f"{path}: two columns are named {name}. Rename or delete one.")
    return panel


def _tidied(sheet: Sheet) -> Sheet:
    """Without the rows that describe the columns, and with dates that need no guessing."""
    rows = [
        Row(row.number, [_month(row.cells[0]), *row.cells[1:]])
        for row in sheet.rows
        if plain_name(row.cells[0]) not in _DESCRIPTIONS
    ]
    return Sheet(sheet.origin, sheet.name, rows, sheet.separator)


def _month(cell: str) -> str:
    found = _MONTH_DAY_YEAR.fullmatch(cell)
    return f"{found[2]}-{int(found[1]):02}-01" if found else cell
