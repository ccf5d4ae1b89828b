"""A user's table of ready series, as a non-core block."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from textdsge.inference.target import align_series
from textdsge.sources.tables.series import describe_series, read_series, write_series
from textdsge.stages.gaps import report_gaps
from textdsge.stages.sample import with_gaps


def take_series(
    *,
    table: Path,
    noncore: Path,
    start: str,
    end: str,
    gaps: list[str],
    say: Callable[[str], None] = print,
) -> None:
    """Stage: every column of numbers, unscaled: the prior on loadings is free of units."""
    sample = pd.period_range(start, end, freq="Q", name="quarter")
    found = read_series(table)
    for line in describe_series(found):
        say(line)
    series = align_series(found, sample, str(table))
    report_gaps(series.notna().any(axis=1), "the table has no values", table)
    write_series(with_gaps(series, gaps), noncore)
