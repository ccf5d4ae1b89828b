"""Each forecaster's answers to the Survey of Professional Forecasters."""

from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.publishers.spf import HORIZONS, column_name
from textdsge.sources.tables.dated import read_dated


def read_forecasters(path: Path, variable: str) -> pd.DataFrame:
    """Levels, with a row a (quarter, forecaster) and a column a horizon, as in `read_spf`."""
    table = read_dated(path)
    values = table.values.rename(columns=str.upper)
    names = [column_name(variable, horizon) for horizon in HORIZONS]
    for name in ("ID", *names):
        if name not in values:
            raise InputError(
                f"{table.origin}, header: no column {name}. Use the Philadelphia Fed's "
                f"Individual_{variable}.xlsx."
            )
    quarters = pd.PeriodIndex([date.asfreq("Q") for date in table.dates])
    index = pd.MultiIndex.from_arrays([quarters, values["ID"]], names=["quarter", "forecaster"])
    for is_faulty, fault in (
        (values["ID"].isna(), "the ID is missing. Restore it."),
        (index.duplicated(), "this forecaster has answered this survey already. Keep one row."),
        ((values[names] <= 0).any(axis=1), "a level is not positive. Leave a gap empty."),
    ):
        if is_faulty.any():
            raise InputError(f"{table.origin}, row {values.index[is_faulty][0]}: {fault}")
    return values[names].set_axis(index).set_axis(HORIZONS, axis=1).sort_index()
