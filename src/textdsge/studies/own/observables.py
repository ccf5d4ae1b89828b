"""A user's own table of observables."""

import warnings
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.model.frames import quarterly_numbers
from textdsge.model.load import load_model
from textdsge.sources.tables.series import read_series, write_series
from textdsge.stages.sample import check_span, with_gaps


def take_observables(
    *,
    model: Path,
    table: Path,
    observables: Path,
    start: str,
    end: str,
    gaps: list[str],
    ragged_edge: bool,
) -> None:
    """Stage: the columns that the model observes, over the sample and otherwise as they are."""
    loaded, sample = load_model(model), pd.period_range(start, end, freq="Q", name="quarter")
    if not loaded.observables:
        raise InputError(f"{model}: nothing is observed. Add a `varobs` line.")
    data = quarterly_numbers(read_series(table), f"{table}: the data", loaded.observables)
    check_span(data.index, sample, ragged_edge, f"{table}: the table")
    data = with_gaps(data.reindex(sample), gaps)
    if empty := [name for name in data if data[name].isna().all()]:
        fault = f"{table}: no value of {', '.join(empty)} from {start} to {end}"
        if len(empty) == data.shape[1]:
            raise InputError(f"{fault}. Fill the table, or change data.start and data.end.")
        warnings.warn(f"{fault}.", stacklevel=2)
    try:
        loaded.likelihood(data)  # It checks their units.
    except InputError as error:
        raise InputError(str(error).replace("The data,", f"{table},", 1)) from None
    write_series(data, observables)
