"""The long table in which the stages that run over many origins keep their results."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from textdsge.report.captions import Caption
from textdsge.report.tables import read_csv, write_table

COLUMNS = ["measure", "origin", "horizon", "series", "value"]
Record = tuple[str, pd.Period, int, str, float]


def write_records(records: Iterable[Record], path: Path) -> None:
    table = pd.DataFrame(records, columns=COLUMNS).astype({"origin": str})
    write_table(table, [path], Caption(""), shown=table[:0])


def read_records(path: Path) -> pd.Series:
    """The values, indexed by the other columns."""
    table = read_csv(path)
    table["origin"] = pd.PeriodIndex(table["origin"], freq="Q")
    return table.set_index(COLUMNS[:-1])["value"].sort_index()
