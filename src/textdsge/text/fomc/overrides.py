"""A user's corrections to the boundaries of sections."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.columns import read_table
from textdsge.sources.tables.dates import parse_dates
from textdsge.text.fomc.sections import SECTIONS


class Override(NamedTuple):
    """`start` and `end` are each a position, an utterance's opening words, "none" or empty."""

    place: str
    date: pd.Timestamp
    section: str
    start: str
    end: str


def read_overrides(path: Path) -> list[Override]:
    table = read_table(path, required=["date", "section", "start", "end"])
    overrides: dict[tuple[pd.Timestamp, str], Override] = {}
    for (row, cells), day in zip(table.iterrows(), parse_dates(table["date"], path), strict=True):
        place = f"{path}, row {row}"
        section = cells["section"].upper().replace(" ", "")
        if day.freqstr != "D":
            raise InputError(f"{place}: the date is not a day. Write it like 2019-12-11.")
        if section not in SECTIONS:
            raise InputError(
                f"{place}: there is no section {cells['section'][:40]!r}. Write FOMC1 or FOMC2."
            )
        if (day.start_time, section) in overrides:
            raise InputError(f"{place}: a second row for {section} on {day}. Keep one of them.")
        overrides[day.start_time, section] = Override(
            place, day.start_time, section, cells["start"], cells["end"]
        )
    return list(overrides.values())


def apply_overrides(utterances: pd.DataFrame, overrides: list[Override]) -> pd.DataFrame:
    """A copy with sections relabelled. A boundary that was found gives way to one that is given."""
    corrected = utterances.copy()
    for date in sorted({override.date for override in overrides}):
        meeting = utterances[utterances["date"] == date]
        own = [override for override in overrides if override.date == date]
        if meeting.empty:
            raise InputError(
                f"{own[0].place}: no transcript is dated {date:%Y-%m-%d}. "
                "Give the meeting's last day, as in text/meetings.csv."
            )
        corrected.loc[meeting.index, "section"] = _relabel(meeting, own)
    return corrected


def _relabel(meeting: pd.DataFrame, overrides: list[Override]) -> list[str]:
    replaced = {override.section for override in overrides}
    labels = ["other" if label in replaced else label for label in meeting["section"]]
    spans = [_span(meeting, override) for override in overrides]
    if len(spans) == 2 and set(spans[0]) & set(spans[1]):
        raise InputError(
            f"{overrides[1].place}: the two sections of this meeting would overlap. "
            "Give an end to the earlier one that comes before the start of the later."
        )
    for override, span in zip(overrides, spans, strict=True):
        labels[span.start : span.stop] = [override.section] * len(span)
    return labels


def _span(meeting: pd.DataFrame, override: Override) -> range:
    if "none" in (override.start.casefold(), override.end.casefold()):
        return range(0)
    found = meeting.loc[meeting["section"] == override.section, "position"].tolist()
    if not found and not (override.start and override.end):
        raise InputError(
            f"{override.place}: {override.section} was not found in this meeting, so there is no "
            "boundary to keep. Give both start and end."
        )
    start = _position(meeting, override.start, override.place) if override.start else found[0]
    end = _position(meeting, override.end, override.place) if override.end else found[-1]
    if start > end:
        raise InputError(
            f"{override.place}: the section would start at position {start}, after its end at "
            f"{end}. Give a start and an end in that order."
        )
    return range(start, end + 1)


def _position(meeting: pd.DataFrame, boundary: str, place: str) -> int:
    if number := re.fullmatch(r"(-?\d{1,9})(?:[.,]0*)?", boundary):
        if not 0 <= int(number[1]) < len(meeting):
            raise InputError(
                f"{place}: this meeting has no position {boundary}. "
                f"Give one from 0 to {len(meeting) - 1}."
            )
        return int(number[1])
    matches = list(_opening_with(meeting, boundary))
    if len(matches) != 1:
        raise InputError(
            f"{place}: {len(matches)} utterances open with {boundary[:60]!r}. Quote enough opening "
            "words to pick out one, or give its position from text/utterances.parquet."
        )
    return matches[0]


def _opening_with(meeting: pd.DataFrame, opening: str) -> Iterator[int]:
    wanted = _letters(opening)
    for position, text in enumerate(meeting["text"]):
        if wanted and _letters(text).startswith(wanted):
            yield position


def _letters(text: str) -> str:
    return re.sub(r"\W+", "", text.casefold())
