"""Named columns of text, cut from a sheet at its header."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.sheets import Row, Sheet, read_sheets

MAX_TITLE_ROWS = 200


def plain_name(name: str) -> str:
    """A column name without regard to letter case, spaces or punctuation: `observation_date`."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")


def read_table(path: Path | str, required: Sequence[str]) -> pd.DataFrame:
    """The table whose header holds the `required` names, as text under `plain_name` columns.

    The index is each row's number in the file, for messages.
    """
    for sheet in read_sheets(path):
        for position, row in enumerate(sheet.rows[:MAX_TITLE_ROWS]):
            if set(required) <= set(map(plain_name, row.cells)):
                header = Row(row.number, [plain_name(cell) for cell in row.cells])
                return cut_table(sheet, header, sheet.rows[position + 1 :])
    raise InputError(
        f"{path}: no row names all of the columns {', '.join(required)}. Add that header."
    )


def cut_table(sheet: Sheet, header: Row, body: Sequence[Row]) -> pd.DataFrame:
    """The cells of `body` under the header's names, indexed by row number."""
    named = [column for column, name in enumerate(header.cells) if name]
    _check_distinct(sheet, header)
    for row in body:
        if len(row.cells) <= named[-1]:
            raise InputError(
                f"{sheet.origin}, row {row.number}: {len(row.cells)} cells where the header has "
                f"{named[-1] + 1}; the file may be cut off. Complete the row; a gap is an empty "
                "cell between separators."
            )
    for column in range(max((len(row.cells) for row in body), default=0)):
        if not header.cell(column):
            _check_unnamed(sheet, column, body)
    return pd.DataFrame(
        [[row.cells[column] for column in named] for row in body],
        index=pd.Index([row.number for row in body], name="row"),
        columns=[header.cells[column] for column in named],
        dtype=object,
    )


def _check_distinct(sheet: Sheet, header: Row) -> None:
    seen = set()
    for name in filter(None, header.cells):
        if name.casefold() in seen:
            raise InputError(
                f"{sheet.origin}, row {header.number}: two columns are named {name!r}. "
                "Rename or delete one."
            )
        seen.add(name.casefold())


def _check_unnamed(sheet: Sheet, column: int, body: Sequence[Row]) -> None:
    """A column with no name may hold remarks, or the row numbers that R and pandas write."""
    if column == 0 and all(row.cells[0].isdecimal() for row in body):
        return
    for row in body:
        if re.match(r"[-+.]?\d", row.cell(column)):
            raise InputError(
                f"{sheet.origin}, row {row.number}: {row.cell(column)[:40]!r} stands in column "
                f"{column + 1}, which has no name. Name the column or, if a comma inside a "
                "number split the cell, save the file with decimal points and no thousands marks."
            )
