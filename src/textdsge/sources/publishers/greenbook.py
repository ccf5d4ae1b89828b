"""The Philadelphia Fed's workbook of Greenbook and Tealbook projections, in row format."""

import re
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.dated import DatedTable, dated_table
from textdsge.sources.tables.dates import parse_dates
from textdsge.sources.tables.sheets import read_sheets

VARIABLES = (
    *("gRGDP", "gPGDP", "UNEMP", "gPCPI", "gPCPIX", "gPPCE", "gPPCEX", "gRPCE"),
    *("gRBF", "gRRES", "gRGOVF", "gRGOVSL", "gNGDP", "HSTART", "gIP"),
)


def read_greenbook(path: Path) -> pd.DataFrame:
    """A row for each Greenbook, by (quarter, published), and columns by (variable, horizon).

    The horizon counts quarters from the row's own: -1 is the last quarter and 0 the nowcast.
    """
    sheets = {sheet.name.strip().casefold(): sheet for sheet in read_sheets(path)}
    missing = [name for name in VARIABLES if name.casefold() not in sheets]
    if missing:
        raise InputError(
            f"{path}: no sheet named {', '.join(missing)}. Use the Philadelphia Fed's whole "
            "workbook in row format, GBweb_Row_Format.xlsx."
        )
    frames = {name: _projections(dated_table(sheets[name.casefold()]), name) for name in VARIABLES}
    # The sheets disagree by two days on one date in 1993, so rows are paired by their order.
    editions = frames[VARIABLES[0]].index
    counts = editions.get_level_values("quarter").value_counts()
    for name, frame in frames.items():
        excess = frame.index.get_level_values("quarter").value_counts().sub(counts, fill_value=0)
        if excess.any():
            raise InputError(
                f"{path}, sheet {name!r}: {excess[excess != 0].index.min()} has a different "
                f"number of rows from sheet {VARIABLES[0]!r}. Give each Greenbook a row in both."
            )
    aligned = {name: frame.set_axis(editions) for name, frame in frames.items()}
    return pd.concat(aligned, axis=1, names=["variable", "horizon"])


def _projections(table: DatedTable, variable: str) -> pd.DataFrame:
    horizons = {
        name: int(match[2]) * (-1 if match[1].upper() == "B" else 1)
        for name in table.values.columns
        if (match := re.fullmatch(rf"{variable}([BF])(\d)", name, re.IGNORECASE))
    }
    if not horizons:
        raise InputError(
            f"{table.origin}, header: no column named like {variable}F0. Restore the header."
        )
    frame = table.values[list(horizons)].rename(columns=horizons)
    return frame.set_axis(_editions(table)).sort_index().sort_index(axis=1)


def _editions(table: DatedTable) -> pd.MultiIndex:
    column = next((name for name in table.values.columns if name.casefold() == "gbdate"), None)
    if column is None:
        raise InputError(
            f"{table.origin}, header: no GBdate column of dates like 20191129. Restore it."
        )
    stamps = table.values[column].map(lambda stamp: f"{stamp:.0f}" if pd.notna(stamp) else "")
    published = pd.DatetimeIndex([day.start_time for day in parse_dates(stamps, table.origin)])
    if published.has_duplicates:
        row = stamps.index[published.duplicated()][0]
        raise InputError(
            f"{table.origin}, row {row}: the Greenbook of {stamps[row]} is duplicated. "
            "Keep one row for it."
        )
    quarters = pd.PeriodIndex([date.asfreq("Q") for date in table.dates])
    return pd.MultiIndex.from_arrays([quarters, published], names=["quarter", "published"])
