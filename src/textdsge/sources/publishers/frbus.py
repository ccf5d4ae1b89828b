"""The historical data of the Federal Reserve Board's FRB/US model."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.series import series_in
from textdsge.sources.tables.sheets import read_sheets


def read_frbus(path: Path, variables: Sequence[str] = ("XGDP",)) -> pd.DataFrame:
    """The named variables, by quarter."""
    frame = series_in(read_sheets(path, "HISTDATA.TXT"), str(path), []).rename(columns=str.upper)
    if missing := [name for name in variables if name not in frame]:
        raise InputError(
            f"{path}, header: no column {', '.join(missing)}. Use the whole of HISTDATA.TXT."
        )
    return frame[list(variables)]
