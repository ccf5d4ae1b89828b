"""The historical data of the Federal Reserve Board's FRB/US model."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.series import read_series


def read_frbus(path: Path, variables: Sequence[str] = ("XGDP",)) -> pd.DataFrame:
    """The named variables, by quarter."""
    frame = read_series(path).rename(columns=str.upper)
    if missing := [name for name in variables if name not in frame]:
        raise InputError(
            f"{path}, header: no column {', '.join(missing)}. Use the whole of HISTDATA.TXT."
        )
    return frame[list(variables)]
