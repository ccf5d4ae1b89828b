"""A user's own table of observables."""

import warnings
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.model.dynare.reader import read_definition
from textdsge.model.frames import quarterly_numbers
from textdsge.model.model import Model, observed_data, observed_sample, require_solvable
from textdsge.model.sample import counts_observations
from textdsge.sources.tables.datafile import dated_from
from textdsge.sources.tables.series import describe_series, write_series
from textdsge.stages.own_table import read_own_table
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
    is_datafile: bool = False,
    formulas: dict[str, str] | None = None,
    say: Callable[[str], None] = print,
) -> None:
    """Stage: the columns that the model observes, over the sample and otherwise as they are.

    Undated rows begin at `start`. A model that has no likelihood is refused here, before all else.
    """
    definition = read_definition(model)
    loaded, sample = Model(definition), pd.period_range(start, end, freq="Q", name="quarter")
    used = sample[~sample.astype(str).isin(gaps)]
    data = read_own_table(definition, None if is_datafile else table, formulas or {}, used)
    data = data if isinstance(data.index, pd.PeriodIndex) else dated_from(data, start)
    data = quarterly_numbers(data, f"{table}: the data", loaded.observables)
    for line in describe_series(data):
        say(line)
    check_span(data.index, sample, ragged_edge, f"{table}: the table")
    if data.index[0] != sample[0] and counts_observations(definition):
        raise InputError(
            f"{table}: the table starts in {data.index[0]} and the sample in {start}, but {model} "
            "numbers the observations for its trends or variances. Leave data.start out, and "
            "choose the sample with first_obs."
        )
    data = with_gaps(data.reindex(sample), gaps)
    if empty := [name for name in data if data[name].isna().all()]:
        fault = f"{table}: no value of {', '.join(empty)} from {start} to {end}"
        if len(empty) == data.shape[1]:
            raise InputError(f"{fault}. Fill the table, or change data.start and data.end.")
        warnings.warn(f"{fault}.", stacklevel=2)
    try:
        observed_sample(loaded, observed_data(loaded, data))
    except InputError as error:
        raise InputError(str(error).replace("The data,", f"{table},", 1)) from None
    require_solvable(loaded)
    write_series(data, observables)
