"""Liu and Wu's zero-coupon yields."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.dated import dated_table
from textdsge.sources.tables.quarters import on_calendar
from textdsge.sources.tables.sheets import Row, read_sheets

_MATURITY = re.compile(r"^\s*y?\s*(\d+)\s*m\s*$", re.IGNORECASE)
_DECIMALS_BELOW = 0.2  # no yield has reached 20 percent


def read_yields(path: Path, maturities: Sequence[int] = (3,)) -> pd.DataFrame:
    """Percent a year at the end of each month, with a column for each maturity in months."""
    sheet = read_sheets(path)[0]
    # The authors' headings, such as "3 m", would pass for numbers with a unit.
    rows = [Row(number, [_MATURITY.sub(r"y\1m", c) for c in cells]) for number, cells in sheet.rows]
    frame = on_calendar(dated_table(replace(sheet, rows=rows)))
    if frame.index.freqstr != "M":
        raise InputError(f"{path}: the rows are not months. Use the monthly yields.")
    for months in maturities:
        if f"y{months}m" not in frame:
            raise InputError(
                f"{path}, header: no column y{months}m or '{months} m'. Restore the header."
            )
    yields = frame[[f"y{months}m" for months in maturities]].set_axis(list(maturities), axis=1)
    if yields.max(axis=None) < _DECIMALS_BELOW:
        raise InputError(f"{path}: the yields look like decimals. Supply percent a year.")
    return yields
