"""Find the FOMC's transcripts in a folder and read them, from PDF or text."""

import datetime as dt
import re
import unicodedata
from pathlib import Path

import pypdfium2 as pdfium

from textdsge.errors import InputError
from textdsge.sources.decoding import decode, read_bytes

MAX_PAGES = 2000
# Filed as a meeting, but an evening's talk on communication with no outlook and no decision.
NOT_POLICY_MEETINGS = frozenset({dt.date(2003, 9, 15)})

_FILE_NAME = re.compile(r"(?:FOMC)?(\d{8})meeting\.(?:pdf|txt)", re.IGNORECASE)
# A near miss, such as "FOMC20191211meeting (1).pdf", is refused rather than silently left out.
_MEANT_AS_TRANSCRIPT = re.compile(r"(?:FOMC|\d).*meeting.*\.(?:pdf|txt)", re.IGNORECASE)
# PDFium writes a hyphen that ends a line as U+FFFE or U+0002, with no line break after it.
_FRAGMENT = re.compile(r"[^\s\ufffe\x02][^\r\n\ufffe\x02]*[\ufffe\x02]?")
_SAME_LINE_POINTS = 5.0
_MIN_CHARACTERS_A_PAGE = 50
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
    if b"%PDF-" in content[:1024]:
        return _pdf_text(content, path)
    if path.suffix.lower() == ".pdf":
        raise InputError(f"{path}: not a PDF file (it may be a saved error page). {_REMEDY}")
    return decode(content, path)


def _pdf_text(content: bytes, path: Path) -> str:
    try:
        with pdfium.PdfDocument(content) as document:
            if len(document) > MAX_PAGES:
                raise InputError(
                    f"{path}: more than the limit of {MAX_PAGES} pages. "
                    "Check that it is the right file."
                )
            pages = [_page_text(page.get_textpage()) for page in document]
    except pdfium.PdfiumError:
        raise InputError(
            f"{path}: the PDF is damaged, cut off or locked by a password. {_REMEDY}"
        ) from None
    if sum(map(len, pages)) < _MIN_CHARACTERS_A_PAGE * len(pages):
        raise InputError(
            f"{path}: the PDF holds images of pages but no text. {_REMEDY} "
            "Or run OCR on it and keep the result under the same name."
        )
    return unicodedata.normalize("NFC", "\f".join(pages))


def _page_text(page: pdfium.PdfTextPage) -> str:
    """Lines as they stand on the page. A scan's stored order parts speakers from their words."""
    fragments = []
    for fragment in _FRAGMENT.finditer(page.get_text_range()):
        left, bottom, _, _ = page.get_charbox(fragment.start(), loose=True)
        fragments.append((-bottom, left, re.sub("[\ufffe\x02]", "-", fragment[0])))
    lines: list[list[tuple[float, str]]] = []
    line_depth = float("-inf")
    for depth, left, text in sorted(fragments):
        if depth - line_depth > _SAME_LINE_POINTS:
            lines.append([])
            line_depth = depth
        lines[-1].append((left, text))
    return "".join(" ".join(text for _, text in sorted(line)) + "\n" for line in lines)
