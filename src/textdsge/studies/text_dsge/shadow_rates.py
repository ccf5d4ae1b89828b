"""The observables with a shadow rate in place of the funds rate at its bound (Supplement E)."""

from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.publishers.shadow import READERS
from textdsge.sources.tables.series import read_series, write_series

LOWER_BOUND = pd.period_range("2009Q1", "2015Q4", freq="Q")

# In percent, a shadow rate lies within these sizes somewhere; in decimals or basis points, not.
_PERCENT_SIZES = (0.2, 50)


def splice_shadow_rate(*, observables: Path, shadow: Path, spliced: Path, rate: str) -> None:
    """Stage: `rate` is the suffix of a specification's name, such as `_wu_xia`."""
    table = read_series(observables)
    quarters = table.index.intersection(LOWER_BOUND)
    if quarters.empty:
        raise InputError(
            f"{observables}: the sample has no quarter from {LOWER_BOUND[0]} to {LOWER_BOUND[-1]}, "
            f"so a shadow rate changes nothing. Drop {rate} from the specifications' names."
        )
    percent = _checked(READERS[rate.removeprefix("_")](shadow), quarters, shadow)
    table.loc[quarters, "interest_rate"] = np.log1p(percent / 400)
    write_series(table, spliced)


def _checked(rate: pd.Series, quarters: pd.PeriodIndex, path: Path) -> pd.Series:
    missing = quarters.difference(rate.dropna().index)
    if len(missing):
        raise InputError(
            f"{path}: the shadow rate is missing or incomplete in {missing[0]} ({len(missing)} "
            f"quarters in all). Supply every month from {quarters[0]} to {quarters[-1]}."
        )
    if not _PERCENT_SIZES[0] < rate.abs().max() < _PERCENT_SIZES[1]:
        raise InputError(
            f"{path}: the shadow rate's largest size is {rate.abs().max():g}, which does not look "
            "like percent. Supply percent a year (-1.5, not -0.015 or -150)."
        )
    return rate[quarters]
