"""Find the FOMC's transcripts in a folder and read them, from PDF or text."""

import datetime as dt
import re
from pathlib import Path

from textdsge.errors import InputError
from textdsge.sources.decoding import decode, read_bytes
from textdsge.sources.documents.pdf import is_pdf, pdf_text

# Filed as a meeting, but an evening's talk on communication with no outlook and no decision.
NOT_POLICY_MEETINGS = frozenset({dt.date(2003, 9, 15)})

_FILE_NAME = re.compile(r"(?:FOMC)?(\d{8})meeting\.(?:pdf|txt)", re.IGNORECASE)
# A near miss, such as "FOMC20191211meeting (1).pdf", is refused rather than silently left out.
_MEANT_AS_TRANSCRIPT = re.compile(r"(?:FOMC|\d).*meeting.*\.(?:pdf|txt)", re.IGNORECASE)
_REMEDY = "Download it again from federalreserve.gov."


def meeting_date(path: Path) -> dt.date:
    """The meeting's last day, from a name such as FOMC20191211meeting.pdf."""
    name = _FILE_NAME.fullmatch(path.name)
    try:
        return dt.date.fromisoformat(name[1] if name else "")
    except ValueError:
        raise InputError(
            f"{path}: not the name of a transcript. "
            "Name it like FOMC20191211meeting.pdf, or move it out of the folder."
        ) from None


def find_meetings(folder: Path) -> list[Path]:
    """One file a scheduled meeting, in order of date; the PDF where there is also a text copy."""
    chosen: dict[dt.date, Path] = {}
    for path in sorted(folder.glob("*"), key=lambda path: (path.suffix.lower(), path.name)):
        if _MEANT_AS_TRANSCRIPT.fullmatch(path.name):
            chosen.setdefault(meeting_date(path), path)
    dates = sorted(chosen.keys() - NOT_POLICY_MEETINGS)
    if not dates:
        raise InputError(
            f"{folder}: no transcripts of meetings here. "
            "Add files named like FOMC20191211meeting.pdf or FOMC20191211meeting.txt."
        )
    return [chosen[date] for date in dates]


def read_transcript(path: Path) -> str:
    """A transcript's text, with a form feed between pages."""
    content = read_bytes(path)
    if is_pdf(content) or path.suffix.lower() == ".pdf":
        return pdf_text(content, path, _REMEDY)
    return decode(content, path)
