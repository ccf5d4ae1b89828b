"""A user's observables as they stand in their file, before the pipeline cuts its sample."""

from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.model.dynare.definition import Definition
from textdsge.model.inputs import read_data
from textdsge.sources.tables.datafile import read_any_table

# The pipeline works in quarters, so undated rows are counted from the first of these that fits.
_PLACEHOLDERS, _LAST_QUARTER = ("1900Q1", "1600Q1"), "2199Q4"


def read_own_table(model: Definition, table: Path | None) -> pd.DataFrame:
    """Without a `table`, the model's own datafile and sample. The rows may be undated."""
    if not model.observables:
        raise InputError(f"{model.origin}: nothing is observed. Add a `varobs` line.")
    return read_data(model, None) if table is None else read_any_table(table, model.observables)


def placeholder_start(rows: int, origin: str) -> pd.Period:
    for first in map(pd.Period, _PLACEHOLDERS):
        if rows <= (limit := (pd.Period(_LAST_QUARTER) - first).n + 1):
            return first
    raise InputError(
        f"{origin}: {rows} undated observations are over the pipeline's limit of {limit}. Use "
        "fewer, or call textdsge.estimate from Python."
    )
