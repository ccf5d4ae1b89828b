"""Remove what the printed page adds to a transcript: headers, footnotes and session titles."""

import re

MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)

_MONTH = f"(?:{'|'.join(MONTHS)})"
_LONG_DATE = rf"{_MONTH} \d\d?(?: ?[-\u2013] ?(?:{_MONTH} )?\d\d?)?(?:, ?\d{{4}})?"
_SHORT_DATE = r"\d\d?/\d\d?(?:-\d\d?(?:/\d\d?)?)?/\d\d"
_PAGE_NUMBER = r"(?:- ?)?\d{1,3}(?: ?-)?"
# These cannot be speech, so they go wherever they stand, even if page breaks were lost.
_HEADING = re.compile(
    rf"{_SHORT_DATE}(?: {_PAGE_NUMBER})?"
    r"|- ?\d{1,3} ?-"
    rf"|(?:{_LONG_DATE} )?(?:Authorized for Public Release )?(?:Page )?\d{{1,3}} of \d{{1,3}}"
    r"|Authorized for Public Release"
    rf"|(?=.{{12}})(?:\w+day, )?(?:{_LONG_DATE}|\d{{4}})?[-\u2013\u2014, ]*(?:Morning|Afternoon)?"
    rf" ?Session(?:[-\u2013\u2014, ]+{_LONG_DATE})?"
    r"|_{5,}"
)
_TOP_OF_PAGE = re.compile(rf"{_PAGE_NUMBER}|{_LONG_DATE}")
_FOOTNOTE = re.compile(
    r"^\d\d?(?:\n(?:/ ?)?(?=[A-Z])| ?/\s?(?=[A-Z])"
    r"| ?(?=(?:The|A|Cop\w+|Materials?)\b[^\n]*(?:\n[^\n]*)?\bappended|Attended|Secretary.s note))",
    re.MULTILINE,
)
_FOOTNOTE_END = re.compile(r"\(appendix \w+\)\.?$", re.IGNORECASE | re.MULTILINE)
_FOOTNOTE_LINES = 8
_SPEECH = re.compile(r"^(?:M[RS]\.|CHAIR|VICE CHAIR)", re.MULTILINE)


def strip_furniture(text: str) -> str:
    """The running text: single spaces, no empty lines and no page breaks."""
    return "\n".join(filter(None, map(_strip_page, text.split("\f"))))


def _strip_page(page: str) -> str:
    spaced = (" ".join(line.split()) for line in page.split("\n"))
    lines = [line for line in spaced if line and not _HEADING.fullmatch(line)]
    if lines and _TOP_OF_PAGE.fullmatch(lines[0]):
        del lines[0]
    foot = _strip_footnotes("\n".join(lines[-_FOOTNOTE_LINES:]))
    return "\n".join([*lines[:-_FOOTNOTE_LINES], foot]).strip()


def _strip_footnotes(foot: str) -> str:
    for note in _FOOTNOTE.finditer(foot):
        if not _SPEECH.search(foot, note.start()):
            # A few pages carry on with the speech below their note on an appendix.
            ends = [end.end() for end in _FOOTNOTE_END.finditer(foot, note.start())]
            rest = foot[ends[-1] :].lstrip() if ends else ""
            return foot[: note.start()] + ("" if _FOOTNOTE.match(rest) else rest)
    return foot
