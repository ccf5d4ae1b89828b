"""The text of a PDF file."""

import re
import unicodedata
from pathlib import Path

import pypdfium2 as pdfium

from textdsge.errors import InputError

MAX_PAGES = 2000
# PDFium writes a hyphen that ends a line as U+FFFE or U+0002, with no line break after it.
_FRAGMENT = re.compile(r"[^\s\ufffe\x02][^\r\n\ufffe\x02]*[\ufffe\x02]?")
_SAME_LINE_POINTS = 5.0
_MIN_CHARACTERS_A_PAGE = 50


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024]


def pdf_text(content: bytes, path: Path, remedy: str) -> str:
    """With a form feed between pages. `remedy` says how to get a sound copy."""
    if not is_pdf(content):
        raise InputError(f"{path}: not a PDF file (it may be a saved error page). {remedy}")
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
            f"{path}: the PDF is damaged, cut off or locked by a password. {remedy}"
        ) from None
    if sum(map(len, pages)) < _MIN_CHARACTERS_A_PAGE * len(pages):
        raise InputError(
            f"{path}: the PDF holds images of pages but no text. {remedy} "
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
