"""A table with a row a document, from CSV, Excel or Parquet."""

import csv
import io
import re
import warnings
from itertools import islice
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from textdsge.errors import InputError
from textdsge.sources.archives import MAX_UNPACKED_BYTES
from textdsge.sources.decoding import MAX_FILE_BYTES, decode, read_bytes
from textdsge.sources.tables.columns import MAX_TITLE_ROWS, cut_table, plain_name
from textdsge.sources.tables.dates import parse_dates
from textdsge.sources.tables.sheets import Row, Sheet, read_sheets

# In order of preference.
_DATE_NAMES = ("date", "published", "quarter", "month")
_TEXT_NAMES = ("text", "content", "contents", "body")
_FULL_EXCEL_CELL = 32_767


def read_document_table(path: Path) -> pd.DataFrame:
    """`name` (the row), `date` (a period) and `text`. Other columns are left out."""
    content = read_bytes(path)
    if content.startswith(b"PAR1"):
        sheets = [_parquet(content, path)]
    elif content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        sheets = read_sheets(path)
    else:
        sheets = _delimited(decode(content, path), path)
    headed = [(sheet, place) for sheet in sheets if (place := _header_place(sheet)) is not None]
    if not headed:
        raise InputError(
            f"{path}: no row names the columns date and text. Add that header, or name a folder "
            "with a file for each document."
        )
    if len(headed) > 1:
        raise InputError(
            f"{path}: the sheets {', '.join(repr(sheet.name) for sheet, _ in headed)} all hold "
            "documents. Put them on one sheet."
        )
    return _documents(*headed[0])


def _columns(cells: list[str]) -> list[int]:
    """Of the date and the text; empty unless the cells name both."""
    names = [plain_name(cell[:100]) for cell in cells]
    found = [
        [names.index(name) for name in wanted if name in names]
        for wanted in (_DATE_NAMES, _TEXT_NAMES)
    ]
    return [columns[0] for columns in found] if all(found) else []


def _header_place(sheet: Sheet) -> int | None:
    rows = enumerate(sheet.rows[:MAX_TITLE_ROWS])
    return next((place for place, row in rows if _columns(row.cells)), None)


def _documents(sheet: Sheet, place: int) -> pd.DataFrame:
    header = sheet.rows[place]
    body = [row for row in sheet.rows[place + 1 :] if row.cells != header.cells]
    width = max(column for column, name in enumerate(header.cells) if name) + 1
    for row in body if sheet.separator else ():
        if any(row.cells[width:]):
            raise InputError(
                f"{sheet.origin}, row {row.number}: more cells than the header has, so a "
                f"{sheet.separator!r} may have split the text. Put the text in quotation marks."
            )
    table = cut_table(sheet, header, body)
    dates, texts = (table[header.cells[column]] for column in _columns(header.cells))
    if full := [row for row, text in texts.items() if len(text) == _FULL_EXCEL_CELL]:
        warnings.warn(
            f"{sheet.origin}, row {full[0]}: the text is as long as Excel allows in a cell, so it "
            "may be cut off. Keep long documents as files in a folder.",
            stacklevel=2,
        )
    names = [f"row {row}" for row in table.index]
    periods = pd.Series(parse_dates(dates, sheet.origin), dtype=object)
    return pd.DataFrame({"name": names, "date": periods, "text": list(texts)})


def _delimited(text: str, path: Path) -> list[Sheet]:
    """The header alone shows the separator, since prose is full of commas and line breaks."""
    text = re.sub(r"\n```\s*\Z", "\n", text)  # as when it is pasted from Markdown
    stream = io.StringIO(text)
    for skipped, line in enumerate(islice(io.StringIO(text), MAX_TITLE_ROWS)):
        for separator in "\t;|,":
            if _columns(line.split(separator)):
                return [Sheet(str(path), "", _records(stream, separator, skipped, path), separator)]
        stream.readline()
    return []


def _records(stream: io.StringIO, separator: str, skipped: int, path: Path) -> list[Row]:
    csv.field_size_limit(MAX_FILE_BYTES)
    # Strict parsing catches an unclosed quote, but would trip on padding after a closed one.
    text = re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', stream.read())
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows, line = [], skipped + 1
    lines = text.split("\n")
    # A bar or a tab is no part of prose, so such files often leave their quotation marks bare.
    if separator in "|\t" and len({own.count(separator) for own in lines if own.strip()}) == 1:
        rows = [
            Row(n, [*map(_unquoted, own.split(separator))]) for n, own in enumerate(lines, line)
        ]
        return [row for row in rows if any(row.cells)]
    try:
        for record in reader:
            rows.append(Row(line, [cell.strip() for cell in record]))
            line = skipped + reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{path}, row {line}: not a valid table row ({error}). Put the text in quotation "
            "marks, and double any inside it."
        ) from None
    return [row for row in rows if any(row.cells)]


def _unquoted(cell: str) -> str:
    inner = (cell := cell.strip())[1:-1]
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] == '"' and '"' not in inner.replace('""', "")
    return inner.replace('""', '"').strip() if is_quoted else cell


def _parquet(content: bytes, path: Path) -> Sheet:
    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        if sum(group.total_byte_size for group in groups) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path}: unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB. "
                "Save only the documents that you need."
            )
        names = [file.schema_arrow.names[column] for column in _columns(file.schema_arrow.names)]
        table = file.read(names).to_pandas()
    except (pa.ArrowException, OSError):
        raise InputError(f"{path}: not a whole Parquet file. Save it again.") from None
    table = table.reset_index(drop=set(names) <= set(table.columns))  # pandas' index is a column
    records = enumerate(table[names].itertuples(index=False), start=1)
    rows = [Row(number, [_cell(value, path) for value in values]) for number, values in records]
    return Sheet(str(path), "", [Row(0, names), *(row for row in rows if any(row.cells))], None)


def _cell(value: object, path: Path) -> str:
    if isinstance(value, bytes):
        return decode(value, path)
    if not pd.api.types.is_scalar(value):
        raise InputError(f"{path}: a cell holds a list or a record. Save each text as one string.")
    return "" if pd.isna(value) else str(value).strip()
