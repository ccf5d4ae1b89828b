"""Stata's files, and its way of counting days."""

import datetime as dt
import io
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from textdsge.errors import InputError

DAY_ZERO, EXCEL_DAY_ZERO = dt.date(1960, 1, 1), dt.date(1899, 12, 30)
# Excel would end such a table before 1970, and Stata before 2030.
LAST_LIKELY_DAY = 25_568

_OLD_RELEASES = range(102, 116)
_MONTH_LENGTHS = {*range(28, 32), *range(89, 93)}
_FIRST_DAY = -40_000


def is_stata(content: bytes) -> bool:
    is_old = len(content) > 100 and content[0] in _OLD_RELEASES and content[1] in (1, 2)
    return content.startswith(b"<stata_dta>") or (is_old and content[2] == 1)


def stata_rows(content: bytes, origin: str, max_cells: int) -> list[list[object]]:
    """The names and then the values, with a variable's date format applied."""
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            pd.read_stata(io.BytesIO(content), iterator=True) as reader,
        ):
            table = reader.read(max_cells // max(len(reader.variable_labels()), 1) + 1)
    except Exception:  # pandas raises whatever a damaged file happens to cause.
        raise InputError(f"{origin}: not a whole Stata file. Save it again.") from None
    if table.size > max_cells:
        raise InputError(f"{origin}: more than the limit of {max_cells:,} cells. Save fewer.")
    # By way of text, 1.17 in single precision stays 1.17.
    columns = [
        ["" if pd.isna(value) else _plain(value) for value in column.array]
        for _, column in table.items()
    ]
    return [list(table.columns), *map(list, zip(*columns, strict=True))]


def _plain(value: object) -> object:
    return float(str(value)) if isinstance(value, np.floating) else value


def are_stata_days(numbers: Sequence[int]) -> bool:
    """Excel counts days from 1900 and Stata from 1960, so the same numbers may be either."""
    if not numbers or min(numbers) < _FIRST_DAY or max(numbers) > LAST_LIKELY_DAY:
        return False
    if all((EXCEL_DAY_ZERO + dt.timedelta(number)).day == 1 for number in numbers):
        return False
    steps = set(np.diff(np.unique(numbers)).tolist())
    return min(numbers) >= 10_000 or (bool(steps) and steps <= _MONTH_LENGTHS)
