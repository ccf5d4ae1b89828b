"""A CSV, TSV, Excel or Stata file as rows of text cells, whatever they may mean."""

import csv
import datetime as dt
import io
import re
import zipfile
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from python_calamine import CalamineError, CalamineWorkbook

from textdsge.errors import InputError
from textdsge.sources.archives import ZIP, check_unpacked_size, unpacked
from textdsge.sources.decoding import decode, read_bytes
from textdsge.sources.tables.stata import is_stata, stata_rows

MAX_CELLS = 5_000_000

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
# The comma comes last because it also turns up in numbers and titles.
_SEPARATORS = "\t;|,"
_COMMENT_LINE = re.compile(r"^(#[ #]|```).*$", re.MULTILINE)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060"))


class Row(NamedTuple):
    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The non-empty rows of a text file or worksheet. `origin` names it in messages."""

    origin: str
    name: str
    rows: list[Row]
    separator: str | None  # None in a workbook
    is_whole: bool = True  # False if the last line has no end, as when a file is cut off
    # What has been left out or guessed. Sheets made from this one by `replace` share the list.
    remarks: list[str] = field(default_factory=list)


def read_sheets(path: Path | str, member: str = "") -> list[Sheet]:
    """Every non-empty sheet. The file's content decides its kind, not its suffix.

    The file may be compressed. `member` names the table to take if it is a zip archive of several.
    """
    content = unpacked(read_bytes(path), member, str(path))
    if content.startswith((ZIP, _OLD_EXCEL)):
        sheets = _worksheets(content, str(path))
    elif is_stata(content):
        rows = stata_rows(content, str(path), MAX_CELLS)
        sheets = [Sheet(str(path), "", _rows(enumerate(rows)), None)]
    else:
        sheets = [_delimited(decode(content, path), str(path))]
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise InputError(f"{path}: the file is empty. Save or download it again.")
    return sheets


def _delimited(text: str, origin: str) -> Sheet:
    if re.match(r"\s*<(!doctype|html|head|body|\?xml)", text, re.IGNORECASE):
        raise InputError(
            f"{origin}: this is a web page, not a table; a download probably failed. "
            "Download it again as CSV or Excel."
        )
    if re.match(r'\s*(\[\s*)?\{\s*"|%PDF-', text):
        kind = "a PDF file" if text.startswith("%") else "JSON"
        raise InputError(f"{origin}: this is {kind}, not a table. Export the data as CSV or Excel.")
    declared = re.match(r'"?sep=(.)"?[,;\t ]*\n', text, re.IGNORECASE)
    if declared:
        text = "\n" + text[declared.end() :]
    text = _COMMENT_LINE.sub("", text)
    separator = declared[1] if declared else _likeliest_separator(text)
    _check_size(text.count(separator) + text.count("\n"), origin)
    # Strict parsing catches an unclosed quote, but would trip on padding after a closed one.
    text = re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    records: list[tuple[int, list[str]]] = []
    line = 1
    try:
        for record in reader:
            records.append((line, record))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{origin}, row {line}: not a valid table row ({error}). Check its quotation marks."
        ) from None
    return Sheet(origin, "", _rows(records), separator, text.endswith(("\n", '"')))


def _likeliest_separator(text: str) -> str:
    """The first separator that splits about as many lines evenly as any other does."""
    lines = [re.sub(r'"[^"]*"', "", line) for line in islice(io.StringIO(text), 500)]
    even_lines = {}
    for separator in _SEPARATORS:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        even_lines[separator] = max(counts.values(), default=0)
    best = max(even_lines.values())
    return next((each for each in _SEPARATORS if even_lines[each] > 0.6 * best), ",")


def _worksheets(content: bytes, origin: str) -> list[Sheet]:
    sheets = []
    try:
        if content.startswith(ZIP):
            _check_archive(content, origin)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in workbook.sheet_names:
            worksheet = workbook.get_sheet_by_name(name)
            last_row, last_column = worksheet.end or (0, 0)
            _check_size((last_row + 1) * (last_column + 1), origin)
            rows = _rows(enumerate(worksheet.to_python(skip_empty_area=False), start=1))
            sheets.append(Sheet(f"{origin}, sheet {name!r}", name, rows, None))
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(
            f"{origin}: not a readable workbook ({error}); it may be cut off or locked by a "
            "password. Save or download it again."
        ) from None
    return sheets


def _check_archive(content: bytes, origin: str) -> None:
    """Refuse a huge workbook before the reader allocates its whole grid."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked_size(archive, origin)
        for name in archive.namelist():
            with archive.open(name) as member:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', member.read(4096))
            if corner:
                columns = sum((letter - 64) * 26**i for i, letter in enumerate(corner[1][::-1]))
                # Formatting alone stretches the declared range, so this first bound is loose.
                _check_size(columns * int(corner[2]) // 10, origin)


def _check_size(cells: int, origin: str) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            f"{origin}: more than the limit of {MAX_CELLS:,} cells. "
            "Save only the rows and columns that you need."
        )


def _rows(records: Iterable[tuple[int, Iterable[object]]]) -> list[Row]:
    rows = (Row(number, [_text(value) for value in values]) for number, values in records)
    return [row for row in rows if any(row.cells)]


def _text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    return str(value).translate(_INVISIBLE).strip()
