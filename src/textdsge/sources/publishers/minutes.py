"""FOMC minutes: the text of their web page, and the discussion within it."""

import datetime as dt
import re

from textdsge.errors import InputError
from textdsge.sources.decoding import decode
from textdsge.sources.documents.web_pages import page_text
from textdsge.sources.publishers.meetings import calendar

_MIN_WORDS = 500
_PROMPT_SINCE = dt.date(2004, 12, 14)
# Landmarks, the best first. A few meetings' minutes have only the later ones.
_OPENINGS = (
    "Staff Review of the Economic Situation|The information (reviewed|available|provided|received)",
    "the information reviewed",
    "The Manager also reported",
)
_CLOSINGS = (r"Vot(es|ing) for\b", "It was agreed that the next meeting")


def minutes_text(content: bytes, date: dt.date, origin: str) -> str:
    text = page_text(decode(content, origin))
    is_dated = re.search(rf"\b{date.day}\W+{date.year}\b", text)
    if not is_dated or "open market" not in text.lower() or len(text.split()) < _MIN_WORDS:
        raise InputError(f"{origin}: this page is not the minutes of the meeting of {date}")
    return text


def discussion(minutes: str) -> str:
    """From the review of the economy to the vote, or else the whole text.

    That leaves out the attendance list, each January's standing rules and the site's navigation.
    """
    text = minutes.replace("[SECTION] ", "")  # Some public copies mark paragraphs so.
    if opening := _landmark(_OPENINGS, text):
        text = text[opening.start() :]
        if closing := _landmark(_CLOSINGS, text):
            text = text[: closing.start()]
    return text.strip()


def _landmark(patterns: tuple[str, ...], text: str) -> re.Match[str] | None:
    return next(filter(None, (re.search(pattern, text) for pattern in patterns)), None)


def release_date(meeting: dt.date) -> dt.date:
    """Three weeks after the meeting, or until 2004 a few days after the next one."""
    if meeting >= _PROMPT_SINCE:
        return meeting + dt.timedelta(weeks=3)
    return next(date for date in calendar() if date > meeting) + dt.timedelta(days=3)
