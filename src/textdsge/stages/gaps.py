"""What the user is told when a non-core block lacks some quarters."""

import warnings
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError

MIN_QUARTERS = 16


def report_gaps(present: pd.Series, cause: str, origin: Path) -> None:
    """`present` is true for each quarter of the sample that has data."""
    if present.sum() < MIN_QUARTERS:
        raise InputError(
            f"{origin}: covers {present.sum()} quarters from {present.index[0]} to "
            f"{present.index[-1]}, and the block needs {MIN_QUARTERS}. Supply more, or change "
            "data.start and data.end."
        )
    gaps = present.index[~present]
    if len(gaps):
        listed = ", ".join(map(str, gaps[:8])) + (", ..." if len(gaps) > 8 else "")
        warnings.warn(
            f"{origin}: the non-core series have gaps in {len(gaps)} of {len(present)} quarters "
            f"({listed}), where {cause}.",
            stacklevel=2,
        )
