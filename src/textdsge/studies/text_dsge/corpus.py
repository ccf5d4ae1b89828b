"""Stage: transcripts to utterances (Supplement B.2)."""

import warnings
from collections.abc import Callable
from pathlib import Path

import pandas as pd
import pyarrow as pa

from textdsge.sources.publishers.transcripts import find_meetings
from textdsge.text.fomc.overrides import apply_overrides, read_overrides
from textdsge.text.fomc.sections import USUAL_AGENDA_SINCE
from textdsge.text.fomc.utterances import parse_meeting, summarise_meetings
from textdsge.text.parquet import write_stamped


def split_transcripts(
    *,
    transcripts: Path,
    overrides: list[Path],
    utterances: Path,
    meetings: Path,
    staff_outlook: bool,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> None:
    corrections = [override for path in overrides for override in read_overrides(path)]
    paths = find_meetings(transcripts)
    parsed = []
    for path in paths:
        parsed.append(parse_meeting(path, staff_outlook=staff_outlook))
        progress(len(parsed), len(paths))
    corpus = apply_overrides(pd.concat(parsed, ignore_index=True), corrections)
    summary = summarise_meetings(corpus)
    _warn_of_missing_sections(summary)
    _warn_of_early_meetings(summary)
    write_stamped(pa.Table.from_pandas(corpus, preserve_index=False), {}, utterances)
    summary.to_csv(meetings, index=False, lineterminator="\n")


def _warn_of_missing_sections(summary: pd.DataFrame) -> None:
    gaps = summary[summary["not_found"] != ""]
    if len(gaps):
        shown = ", ".join(f"{row.date:%Y-%m-%d} ({row.not_found})" for row in gaps[:5].itertuples())
        warnings.warn(
            f"A section was not found in {len(gaps)} of {len(summary)} meetings: {shown}. "
            "See text/meetings.csv; corpus.sections sets a boundary.",
            stacklevel=2,
        )


def _warn_of_early_meetings(summary: pd.DataFrame) -> None:
    if early := (summary["date"].dt.date < USUAL_AGENDA_SINCE).sum():
        warnings.warn(
            f"{early} of {len(summary)} meetings were held before {USUAL_AGENDA_SINCE}, when FOMC2 "
            "often opened with no policy briefing, so their sections may be wrong. Check them in "
            "text/meetings.csv; corpus.sections sets a boundary.",
            stacklevel=2,
        )
