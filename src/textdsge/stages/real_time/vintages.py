"""Stages: a user's vintages of the observables, and those that one span of origins needs."""

from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.forecast.vintages import Vintages
from textdsge.model.dynare.reader import read_definition
from textdsge.model.frames import quarterly_numbers
from textdsge.sources.tables.formulas import apply_formulas
from textdsge.sources.tables.vintages import read_vintage_table
from textdsge.stages.sample import with_gaps


def take_vintages(
    *,
    model: Path,
    table: Path,
    vintages: Path,
    formulas: Mapping[str, str],
    first_origin: str,
    start: str,
    end: str,
    gaps: list[str],
    say: Callable[[str], None] = print,
) -> None:
    names, found, tables = read_definition(model).observables, read_vintage_table(table), {}
    if (first := min(found)) > pd.Period(first_origin):
        raise InputError(
            f"{table}: the first vintage is of {first}, so nothing was known in {first_origin}. "
            f"Set real_time.first_origin to {first} or later."
        )
    say(f"{len(found)} vintages from {first} to {max(found)}")
    oldest = max((own for own in found if own < pd.Period(first_origin)), default=first)
    for vintage, columns in found.items():
        if vintage >= oldest:
            sample = pd.period_range(start, min(vintage, pd.Period(end)), name="quarter")
            origin, used = f"{table}, vintage {vintage}", sample[~sample.astype(str).isin(gaps)]
            built = apply_formulas(columns, formulas, used, origin)
            tables[vintage] = with_gaps(
                quarterly_numbers(built, origin, names).reindex(sample), gaps
            )
    Vintages(tables).write(vintages)


def cut_vintages(*, vintages: Path, known: Path, origins: list[str]) -> None:
    """A later vintage leaves this file as it is, and so reruns none of these origins."""
    every, quarters = Vintages.read(vintages), map(pd.Period, origins)
    Vintages({origin: every.known_at(origin) for origin in quarters}).write(known)
