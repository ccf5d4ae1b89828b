"""Which raw files a data folder lacks. It imports nothing heavy, and never uses the network."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from textdsge.sources.download.register import Source, source_of
from textdsge.sources.publishers.meetings import (
    DOCUMENTS,
    known_meetings,
    lacking_meetings,
    quarter_of,
)

MEETINGS_NAMED = 12


@dataclass(frozen=True)
class Need:
    """A file, or a folder with a document for each meeting from quarter `start` to `end`."""

    data: Path
    name: str
    start: str
    end: str

    @property
    def path(self) -> Path:
        return self.data / self.name

    @property
    def source(self) -> Source | None:
        return source_of(self.name)

    @property
    def is_folder(self) -> bool:
        return bool(
            self.source and self.source.name in DOCUMENTS and self.name == self.source.folder
        )

    def meetings(self) -> list[dt.date]:
        """Those that a folder lacks."""
        if not (self.source and self.is_folder):
            return []
        return lacking_meetings(self.path, DOCUMENTS[self.source.name], self.start, self.end)

    def outruns_calendar(self) -> bool:
        return self.is_folder and quarter_of(known_meetings(self.path)[-1]) < self.end

    def is_met(self) -> bool:
        return self.path.exists() and not self.meetings() and not self.outruns_calendar()

    def __str__(self) -> str:
        dates = self.meetings()
        return f"{self.name}/ ({meetings_in_words(dates)})" if dates else self.name


def needs(data: Path, paths: Iterable[Path], start: str, end: str) -> list[Need]:
    """Single files come first, since a folder takes long to download."""
    found = [Need(data, path.relative_to(data).as_posix(), start, end) for path in set(paths)]
    return sorted(found, key=lambda need: (need.is_folder, need.name))


def meetings_in_words(dates: Sequence[dt.date]) -> str:
    if len(dates) > MEETINGS_NAMED:
        return f"{len(dates)} meetings between {min(dates)} and {max(dates)}"
    return f"the meeting{'s' * (len(dates) > 1)} of {', '.join(map(str, dates))}"
