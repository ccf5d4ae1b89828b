"""The SPF's long-run forecasts, which have one column each in the Level workbooks."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.dated import dated_table
from textdsge.sources.series import on_calendar
from textdsge.sources.sheets import read_sheets


def read_long_run(path: Path, variables: Sequence[str]) -> pd.DataFrame:
    """A row for each survey's quarter, and a column for each variable, such as CPI10."""
    sheets = {sheet.name.strip().upper(): sheet for sheet in read_sheets(path)}
    columns = {}
    for name in variables:
        table = on_calendar(dated_table(sheets[name])) if name in sheets else pd.DataFrame()
        if name not in (table := table.rename(columns=str.upper)):
            raise InputError(
                f"{path}: no sheet {name} with a column of that name. Use the Philadelphia Fed's "
                "whole workbook of levels, such as medianLevel.xlsx."
            )
        columns[name] = table[name]
    return pd.DataFrame(columns).rename_axis("quarter")
