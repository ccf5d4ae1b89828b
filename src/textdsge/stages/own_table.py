"""A user's observables as they stand in their file, before the pipeline cuts its sample."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.model.dynare.definition import Definition, suggest
from textdsge.model.inputs import read_data
from textdsge.sources.tables.datafile import MATLAB_SUFFIXES, read_any_table
from textdsge.sources.tables.formulas import apply_formulas
from textdsge.sources.tables.series import read_series
from textdsge.sources.tables.vintages import has_vintages, read_vintage_table

# The pipeline works in quarters, so undated rows are counted from the first of these that fits.
_PLACEHOLDERS, _LAST_QUARTER = ("1900Q1", "1600Q1"), "2199Q4"


def read_own_table(
    model: Definition,
    table: Path | None,
    formulas: Mapping[str, str],
    sample: pd.Index | None = None,
) -> pd.DataFrame:
    """Without a `table`, the model's own datafile and sample. The rows may be undated.

    Of a table with vintages, the last is taken.
    """
    if not model.observables:
        raise InputError(f"{model.origin}: nothing is observed. Add a `varobs` line.")
    if table is None:
        return read_data(model, None)
    if table.suffix.lower() not in MATLAB_SUFFIXES and has_vintages(table):
        found = list(read_vintage_table(table).values())[-1]
    else:
        found = read_series(table) if formulas else read_any_table(table, model.observables)
    if not formulas:
        return found
    for name in sorted(set(formulas) - set(model.observables)):
        raise InputError(
            f"data.formulas: `{name[:60]}` is not observed. {suggest(name, model.observables)}"
        )
    return apply_formulas(found, formulas, sample, str(table))


def placeholder_start(rows: int, origin: str) -> pd.Period:
    for first in map(pd.Period, _PLACEHOLDERS):
        if rows <= (limit := (pd.Period(_LAST_QUARTER) - first).n + 1):
            return first
    raise InputError(
        f"{origin}: {rows} undated observations are over the pipeline's limit of {limit}. Use "
        "fewer, or call textdsge.estimate from Python."
    )
