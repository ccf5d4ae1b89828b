"""Liu and Wu's zero-coupon yields."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.dated import read_dated
from textdsge.sources.series import on_calendar

_MATURITY = re.compile(r"y?\s*(\d+)\s*m", re.IGNORECASE)
_DECIMALS_BELOW = 0.2  # no yield has reached 20 percent


def read_yields(path: Path, maturities: Sequence[int] = (3,)) -> pd.DataFrame:
    """Percent a year at the end of each month, with a column for each maturity in months."""
    frame = on_calendar(read_dated(path))
    if frame.index.freqstr != "M":
        raise InputError(f"{path}: the rows are not months. Use the monthly yields.")
    columns = {int(found[1]): name for name in frame if (found := _MATURITY.fullmatch(name))}
    for months in maturities:
        if months not in columns:
            raise InputError(
                f"{path}, header: no column y{months}m or '{months} m'. Restore the header."
            )
    yields = frame[[columns[months] for months in maturities]].set_axis(list(maturities), axis=1)
    if yields.max(axis=None) < _DECIMALS_BELOW:
        raise InputError(f"{path}: the yields look like decimals. Supply percent a year.")
    return yields
