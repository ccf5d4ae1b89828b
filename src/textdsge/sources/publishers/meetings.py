"""When the FOMC met, and where the Board's index puts each meeting's documents."""

import datetime as dt
import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from textdsge.errors import InputError
from textdsge.storage import atomic_path, resource_path

# Meetings after the calendar's last year, as the index gave them. It is kept in their folder.
_LATER_MEETINGS = ".later-meetings.txt"
# The paper's sample opens with Greenspan's first meeting, which was the second of its quarter.
_OPENINGS = {"1987Q3": dt.date(1987, 8, 18)}
_NEW_SITE = dt.date(2007, 10, 1)
_DATE = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)")


@dataclass(frozen=True)
class Documents:
    """One kind of document. `file` and `usual_paths` are formats of the meeting's last day."""

    file: str
    kept: str  # matches the name of any file that will do
    index_type: str
    link: str  # matches the path of a meeting's own document, and no conference call's
    usual_paths: tuple[str, ...]
    since: dt.date
    delay: str


DOCUMENTS = {
    "transcripts": Documents(
        file="FOMC%Y%m%dmeeting.pdf",
        kept=r"(FOMC)?\d{8}meeting\.(pdf|txt)",
        index_type="Trns",
        link=r"/.*\d{8}meeting\.pdf",
        usual_paths=(
            "/monetarypolicy/files/FOMC%Y%m%dmeeting.pdf",
            "/monetarypolicy/files/%Y%m%dmeeting.pdf",
        ),
        since=dt.date(1976, 1, 1),
        delay="about five years",
    ),
    "minutes": Documents(
        file="FOMC_minutes_%Y-%m-%d.txt",
        kept=r"FOMC_minutes_\d{4}-\d\d-\d\d\.txt",
        index_type="Mn",
        link=r"/.*\d{8}(min)?\.htm",
        usual_paths=(
            "/monetarypolicy/fomcminutes%Y%m%d.htm",
            "/fomc/minutes/%Y%m%d.htm",
            "/fomc/MINUTES/%Y/%Y%m%dmin.htm",
            "/fomc/minutes/%Y/%Y%m%dmin.htm",
            "/monetarypolicy/fomc%Y%m%d.htm",
        ),
        since=dt.date(1993, 1, 1),
        delay="three weeks",
    ),
}


@cache
def calendar() -> tuple[dt.date, ...]:
    lines = resource_path("fomc", "calendar.txt").read_text(encoding="utf-8").splitlines()
    years = [line.split() for line in lines if not line.startswith("#")]
    return tuple(dt.date.fromisoformat(f"{year}-{day}") for year, *days in years for day in days)


def quarter_of(date: dt.date) -> str:
    return f"{date.year}Q{(date.month + 2) // 3}"


def known_meetings(folder: Path) -> list[dt.date]:
    later = folder / _LATER_MEETINGS
    lines = later.read_text(encoding="utf-8", errors="replace").split() if later.exists() else []
    return sorted({*calendar(), *filter(None, map(_date_in, lines))})


def remember_meetings(folder: Path, dates: Iterable[dt.date]) -> None:
    end = calendar()[-1].year
    if later := sorted(date for date in {*dates, *known_meetings(folder)} if date.year > end):
        with atomic_path(folder / _LATER_MEETINGS) as path:
            path.write_text("".join(f"{date}\n" for date in later), encoding="utf-8")


def lacking_meetings(folder: Path, documents: Documents, start: str, end: str) -> list[dt.date]:
    """The meetings from quarter `start` to `end` that have no file in the folder."""
    names = [path.name for path in folder.glob("*")]
    held = {_date_in(name) for name in names if re.fullmatch(documents.kept, name, re.IGNORECASE)}
    since = max(documents.since, _OPENINGS.get(start, dt.date.min))
    return [
        date
        for date in known_meetings(folder)
        if date >= since and start <= quarter_of(date) <= end and date not in held
    ]


def read_index(content: bytes, documents: Documents, origin: str) -> dict[dt.date, str]:
    """The path of each document in one of the Board's JSON indexes, by the date in that path.

    An item's own date will not do: it may be the first day, a conference call's, or a misprint.
    Only the path is kept, so a link cannot lead away from the Board's address.
    """
    try:
        items = json.loads(content)["mtgitems"]
        links = [link for item in items for link in _links(item, documents.index_type)]
        paths = [urlsplit(link).path for link in links]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{origin}: not the Board's index of meetings") from None
    return {
        date: path
        for path in paths
        if re.fullmatch(documents.link, path, re.IGNORECASE) and (date := _date_in(Path(path).name))
    }


def document_paths(date: dt.date, documents: Documents, index: dict[dt.date, str]) -> list[str]:
    """Where to look, in order. Some minutes are filed under the meeting's first day."""
    eve = date - dt.timedelta(days=1)
    listed = index.get(date) or index.get(eve)
    usual = [date.strftime(path) for path in documents.usual_paths]
    if documents is DOCUMENTS["minutes"]:
        usual.append(eve.strftime(documents.usual_paths[1]))
        usual.insert(0, usual[2 if date.year < 1996 else 1 if date < _NEW_SITE else 0])
    return list(dict.fromkeys([listed, *usual] if listed else usual))


def _links(item: dict[str, Any], kind: str) -> list[str]:
    entries = [item, *item.get("files", [])] if item.get("type") == kind else []
    return [entry["url"] for entry in entries if "url" in entry]


def _date_in(text: str) -> dt.date | None:
    try:
        return dt.date(*map(int, found.groups())) if (found := _DATE.search(text)) else None
    except ValueError:
        return None
