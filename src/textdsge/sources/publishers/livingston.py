"""The Philadelphia Fed's Livingston Survey: median forecasts of CPI inflation, twice a year."""

from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.columns import plain_name
from textdsge.sources.tables.dated import dated_table
from textdsge.sources.tables.sheets import read_sheets

# From the base period, two months before the survey, to six months after it; and the next six.
COLUMNS = {"g_bp_to_6m": "near", "g_6m_to_12m": "far"}
BASE_MONTHS_BEFORE, MONTHS_APART = 2, 6

_DECIMALS_BELOW = 0.2


def read_livingston(path: Path) -> pd.DataFrame:
    """Percent a year, by survey month, from the workbook of growth rates or its CPI sheet alone.

    A survey that the file skips is a gap.
    """
    sheets = read_sheets(path)
    if len(sheets) > 1:
        sheets = [sheet for sheet in sheets if plain_name(sheet.name) == "cpi"]
    if not sheets:
        raise InputError(f"{path}: no sheet named CPI. Use the survey's MedianGrowthRate.xlsx.")
    table = dated_table(sheets[0])
    values = table.values.rename(columns=plain_name)
    for name in COLUMNS:
        if name not in values:
            raise InputError(
                f"{table.origin}, header: no column {name.upper()}. Use the survey's "
                "MedianGrowthRate.xlsx."
            )
    months = pd.PeriodIndex([date.asfreq("M") for date in table.dates], name="month")
    if (is_faulty := months.duplicated() | (months.month % MONTHS_APART != 0)).any():
        raise InputError(
            f"{table.origin}, row {values.index[is_faulty][0]}: {months[is_faulty][0]} is "
            "repeated, or is not a June or a December. Give each survey one row."
        )
    forecasts = values[list(COLUMNS)].rename(columns=COLUMNS).set_axis(months)
    if forecasts.max(axis=None) < _DECIMALS_BELOW:
        raise InputError(f"{table.origin}: the rates look like decimals. Supply percent a year.")
    calendar = pd.period_range(months.min(), months.max(), name="month")
    return forecasts.reindex(calendar[::MONTHS_APART])
