"""Transcripts to one table of utterances."""

import datetime as dt
import re
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.publishers.transcripts import meeting_date, read_transcript
from textdsge.text.fomc.furniture import MONTHS, strip_furniture
from textdsge.text.fomc.sections import SECTIONS, USUAL_AGENDA_SINCE, find_sections
from textdsge.text.fomc.speakers import identify, read_attendance
from textdsge.text.fomc.turns import split_turns

MAX_CHARACTERS = 5_000_000
MAX_UTTERANCES = 10_000
MAX_SPEAKERS = 300

# Other brackets hold words that the editors supplied to complete a sentence; those stay.
_STAGE_DIRECTION = re.compile(
    r"\[(?:Secretary.s note|Statements?\W+see|Laugh|Applause|Unintelligible|No response|Pause"
    r"|Chorus|Show of hands|Coffee break|Lunch|Recess|Meeting recessed|Break\b)[^\[\]]{0,2000}\]"
    r"|\[Statements?--see\b|\bAppendix\.\]",
    re.IGNORECASE,
)
_FOOTNOTE_MARK = re.compile(r"^\d\d?(?: ?/)? (?=[A-Z])")


def parse_meeting(path: Path, *, staff_outlook: bool = False) -> pd.DataFrame:
    """One transcript's utterances, in the order spoken."""
    date = meeting_date(path)
    text = read_transcript(path)
    _check_size(len(text), MAX_CHARACTERS, "characters", path)
    front_matter, turns = split_turns(strip_furniture(text))
    _check_size(len(turns), MAX_UTTERANCES, "utterances", path)
    _check_size(len({turn.name for turn in turns}), MAX_SPEAKERS, "speakers", path)
    if not turns:
        raise InputError(
            f"{path}: no line starts with a speaker's tag, such as 'MR. KOHN.'. "
            "Check that the file is a transcript."
        )
    _check_date(front_matter, date, path)
    attendance = read_attendance(front_matter)
    if not attendance.members:
        raise InputError(
            f"{path}, first pages: no attendance list, so members cannot be told from staff. "
            "Keep the list of those present: members first, then the Secretary and other staff."
        )
    speakers = identify(turns, attendance)
    texts = [turn.text for turn in turns]
    sections = ["other"] * len(turns)
    is_early = date < USUAL_AGENDA_SINCE
    found = find_sections(speakers, texts, staff_outlook=staff_outlook, is_early=is_early)
    for section, span in found.items():
        sections[span.start : span.stop] = [section] * len(span)
    return pd.DataFrame(
        {
            "date": pd.Timestamp(date),
            "position": range(len(turns)),
            "speaker": [speaker.name for speaker in speakers],
            "role": [speaker.role for speaker in speakers],
            "section": sections,
            "text": [_spoken_words(text) for text in texts],
        }
    )


def summarise_meetings(utterances: pd.DataFrame) -> pd.DataFrame:
    """A row a meeting: its size, each section's first and last position, and what is missing."""
    table = utterances.assign(words=[len(text.split()) for text in utterances["text"]])
    summary = table.groupby("date").agg(utterances=("position", "size"), words=("words", "sum"))
    summary["not_found"] = ""
    for section in SECTIONS:
        rows = table[table["section"] == section].groupby("date")
        name = section.lower()
        summary[f"{name}_start"] = rows["position"].min().astype("Int64")
        summary[f"{name}_end"] = rows["position"].max().astype("Int64")
        summary[f"{name}_words"] = rows["words"].sum().reindex(summary.index, fill_value=0)
        summary.loc[summary[f"{name}_start"].isna(), "not_found"] += f" {section}"
    summary["not_found"] = summary.pop("not_found").str.strip()
    return summary.reset_index()


def _check_size(count: int, limit: int, things: str, path: Path) -> None:
    if count > limit:
        raise InputError(
            f"{path}: more than the limit of {limit:,} {things}. Give each meeting its own file."
        )


def _check_date(front_matter: str, date: dt.date, path: Path) -> None:
    """Catch a transcript saved under another meeting's name."""
    month = MONTHS[date.month - 1]
    day = rf"{month}\s+(?:\d\d?\s?[-\u2013]\s?)?0?{date.day}\W+{date.year}"
    if not re.search(day, front_matter, re.IGNORECASE):
        raise InputError(
            f"{path}, first page: the date in the file's name, {month} {date.day}, {date.year}, "
            "is not in the transcript's title. Name the file by the meeting's last day, or "
            "download it again."
        )


def _spoken_words(text: str) -> str:
    return " ".join(_STAGE_DIRECTION.sub(" ", _FOOTNOTE_MARK.sub("", text)).split())
