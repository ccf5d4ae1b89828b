"""Fit a table to the sample's quarters."""

from collections.abc import Sequence

import pandas as pd

from textdsge.errors import InputError


def check_span(held: pd.PeriodIndex, needed: pd.PeriodIndex, ragged_edge: bool, what: str) -> None:
    first, last = held[[0, -1]]
    if first > needed[0] or last < needed[0 if ragged_edge else -1]:
        is_ragged = first <= needed[0] <= last
        raise InputError(
            f"{what} covers {first} to {last}, but the sample needs {needed[0]} to {needed[-1]}. "
            "Supply a longer series, or change data.start and data.end."
            + " With data.ragged_edge, the last quarters may be missing."
            * is_ragged
        )


def with_gaps(table: pd.DataFrame, gaps: Sequence[str]) -> pd.DataFrame:
    return table[~table.index.astype(str).isin(gaps)].reindex(table.index)
