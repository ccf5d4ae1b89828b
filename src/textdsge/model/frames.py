"""Checks on data frames that users hand to a model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.columns import plain_name


def quarterly_numbers(
    data: pd.DataFrame, what: str, columns: Sequence[str] | None = None
) -> pd.DataFrame:
    """The given columns (in any case or spacing) as floats, with dated rows in unbroken order."""
    if not isinstance(data, pd.DataFrame) or data.empty:
        raise InputError(f"{what} must be a DataFrame with rows, as textdsge.read_series returns.")
    if columns is not None:
        data = data.iloc[:, [_find_column(data, name, what) for name in columns]]
        data = data.set_axis(list(columns), axis=1)
    try:
        data = data.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must hold numbers, with NaN for gaps: {error}.") from None
    rows, places = np.nonzero(np.isinf(data.to_numpy()))
    if len(rows):
        raise InputError(
            f"{what}, column {data.columns[places[0]]}, row {data.index[rows[0]]}: the value is "
            "infinite. Correct it, or mark it as a gap with NaN."
        )
    if isinstance(data.index, pd.DatetimeIndex):
        data = data.set_axis(data.index.to_period("Q"))
    if isinstance(data.index, pd.PeriodIndex):
        data = data.sort_index()
        for i in np.flatnonzero(np.diff(data.index.asi8) != 1):
            raise InputError(
                f"{what}: {data.index[i]} is followed by {data.index[i + 1]}. Give each period "
                "exactly one row, with NaN for gaps."
            )
    return data


def _find_column(data: pd.DataFrame, name: str, what: str) -> int:
    headers = [str(column) for column in data.columns]
    found = [i for i, header in enumerate(headers) if header == name] or [
        i for i, header in enumerate(headers) if plain_name(header) == plain_name(name)
    ]
    if len(found) != 1:
        raise InputError(
            f"{what} have {len(found) or 'no'} columns named {name!r}, which the model observes. "
            f"Name exactly one so. The columns are: {', '.join(headers)}."
        )
    return found[0]
