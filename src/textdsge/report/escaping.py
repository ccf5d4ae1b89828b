"""Keep text as text in spreadsheets and LaTeX."""

import re
import unicodedata

# The second alternative guards a text's own leading apostrophe, so that the escape can be undone.
FORMULA = re.compile(r"\s*[=+\-@]|['\t\r]")

LATEX_SYMBOLS = {
    **{symbol: "\\" + symbol for symbol in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # At the start of a row these would be read as arguments of the line break before it.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "\N{MINUS SIGN}": "$-$",
    "\N{INFINITY}": r"$\infty$",
}
# pdfLaTeX stops at characters outside Latin-1, Latin Extended-A and common punctuation.
LATEX_TYPESETS = re.compile("[ -~\xa1-\u017e\u2013\u2014\u2018\u2019\u201c\u201d\u2020\u2026]")


def spreadsheet_text(value: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value


def original_text(value: object) -> object:
    """Undo `spreadsheet_text`."""
    return value.removeprefix("'") if isinstance(value, str) else value


def latex_text(text: str) -> str:
    one_line = " ".join(unicodedata.normalize("NFC", text).split())
    return "".join(map(_latex_character, one_line))


def _latex_character(character: str) -> str:
    if character in LATEX_SYMBOLS:
        return LATEX_SYMBOLS[character]
    return character if LATEX_TYPESETS.match(character) else f"{{[}}U+{ord(character):04X}{{]}}"
