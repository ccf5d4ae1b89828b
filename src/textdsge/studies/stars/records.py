"""The long table in which the stages that run over many origins keep their results."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

COLUMNS = ["measure", "origin", "horizon", "series", "value"]
Record = tuple[str, pd.Period, int, str, float]


def write_records(records: Iterable[Record | list[str]], path: Path) -> None:
    table = pd.DataFrame(records, columns=COLUMNS).astype({"origin": str, "value": float})
    table.to_csv(path, index=False, lineterminator="\n")


def read_records(path: Path) -> pd.Series:
    """The values, indexed by the other columns."""
    table = pd.read_csv(path)
    table["origin"] = pd.PeriodIndex(table["origin"], freq="Q")
    return table.set_index(COLUMNS[:-1])["value"].sort_index()
