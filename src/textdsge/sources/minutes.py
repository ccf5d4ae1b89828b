"""FOMC minutes: the text of their web page, and the discussion within it."""

import datetime as dt
import re

from textdsge.errors import InputError
from textdsge.sources.decoding import decode
from textdsge.sources.web_pages import page_text

_MIN_WORDS = 500
_REVIEW = re.compile(
    r"Staff Review of the Economic Situation|The information (reviewed|available|provided|received)"
)
_VOTE = re.compile(r"Vot(es|ing) for\b")


def minutes_text(content: bytes, date: dt.date, origin: str) -> str:
    text = page_text(decode(content, origin))
    is_dated = re.search(rf"\b{date.day}\W+{date.year}\b", text)
    if not is_dated or "open market" not in text.lower() or len(text.split()) < _MIN_WORDS:
        raise InputError(f"{origin}: this page is not the minutes of the meeting of {date}")
    return text


def discussion(minutes: str) -> str:
    """From the review of the economy to the vote; a missing landmark cuts nothing on its side.

    That leaves out the attendance list, each January's standing rules and the site's navigation.
    """
    text = minutes.replace("[SECTION] ", "")  # Some public copies mark paragraphs so.
    if review := _REVIEW.search(text):
        text = text[review.start() :]
    votes = [vote.start() for vote in _VOTE.finditer(text)] or [len(text)]
    return text[: votes[0] if review else votes[-1]].strip()
