"""Romer and Romer's monetary policy shocks, as Miguel Acosta extends them."""

from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.columns import plain_name
from textdsge.sources.tables.dated import read_dated

COLUMN = "rr_update"

_BASIS_POINTS_ABOVE = 10  # the largest shock, in 1980, is about 3 points


def read_policy_shocks(path: Path) -> pd.Series:
    """Percentage points, summed over each quarter's meetings. A quarter with none is a gap."""
    table = read_dated(path)
    values = table.values.rename(columns=plain_name)
    if COLUMN not in values or values[COLUMN].isna().all():
        raise InputError(
            f"{table.origin}, header: no column {COLUMN} with numbers in it. Use Acosta's "
            "rrshocks.csv."
        )
    if (is_repeated := pd.Index(table.dates).duplicated()).any():
        raise InputError(
            f"{table.origin}, row {values.index[is_repeated][0]}: the date is repeated. Keep one "
            "row for each meeting."
        )
    if values[COLUMN].abs().max() > _BASIS_POINTS_ABOVE:
        raise InputError(
            f"{table.origin}: the shocks look like basis points. Supply percentage points."
        )
    quarters = pd.PeriodIndex([date.asfreq("Q") for date in table.dates])
    sums = values[COLUMN].set_axis(quarters).dropna().groupby(level=0).sum()
    return sums.reindex(pd.period_range(sums.index[0], sums.index[-1], name="quarter"))
