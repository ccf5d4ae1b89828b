"""Write a table as CSV, as LaTeX and for the page. Nothing here imports plotting code."""

import math
from collections.abc import Iterable, Sequence
from numbers import Real
from pathlib import Path

import pandas as pd

from textdsge.report.captions import Caption, write_caption
from textdsge.report.escaping import latex_text, original_text, spreadsheet_text
from textdsge.report.files import by_suffix
from textdsge.report.wording import format_number
from textdsge.storage import atomic_path

NOTE_COLUMN = "note"
WRAP_BEYOND = 24  # characters; a LaTeX column with a longer cell becomes a paragraph


def write_table(
    data: pd.DataFrame,
    paths: Iterable[str | Path],
    caption: Caption,
    shown: pd.DataFrame | None = None,
) -> None:
    """Write whichever of `.csv`, `.tex` and `.json` (for the page) `paths` names.

    The CSV holds `data` in full precision. LaTeX and the page show `shown`, by default `data`,
    with numbers rounded. The index is not written.
    """
    shown = data if shown is None else shown
    header = [str(name) for name in shown.columns]
    rows = [[format_cell(cell) for cell in row] for row in shown.itertuples(index=False)]
    numeric = [_is_numeric([row[column] for row in rows]) for column in range(len(header))]
    cells = {"header": header, "rows": rows, "numeric": numeric}
    writers = {
        ".csv": lambda path: write_csv(data, path, caption.stamp),
        ".tex": lambda path: path.write_bytes(_latex(header, rows, numeric, caption).encode()),
        ".json": lambda path: write_caption(caption, path, table=cells, empty=not rows),
    }
    for suffix, target in by_suffix(paths).items():
        with atomic_path(target) as path:
            writers[suffix](path)


def write_csv(data: pd.DataFrame, path: Path, note: str = "") -> None:
    """A note becomes a last column, so that it stays with rows that are copied elsewhere."""
    safe = data.astype(object)
    if note:
        safe.insert(safe.shape[1], NOTE_COLUMN, note, allow_duplicates=True)
    safe = safe.map(spreadsheet_text).rename(columns=spreadsheet_text)
    safe.to_csv(path, index=False, lineterminator="\n")


def read_csv(path: Path) -> pd.DataFrame:
    """Read what `write_csv` wrote. Only an empty cell is a gap: a stem may well be "nan"."""
    data = pd.read_csv(path, keep_default_na=False, na_values=[""])
    return data.map(original_text).rename(columns=original_text)


def format_cell(value: object) -> str:
    if pd.isna(value):
        return ""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if isinstance(value, Real) and not pd.api.types.is_integer(value):
        return format_number(float(value))
    return str(value)


def _is_numeric(cells: Sequence[str]) -> bool:
    """Whether a column holds only figures and intervals, which align to the right."""
    return not any(character.isalpha() and character != "e" for character in "".join(cells))


def _latex(header: list[str], rows: list[list[str]], numeric: list[bool], caption: Caption) -> str:
    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(latex_text, cells)) + r" \\"

    title = f"{caption.title} ({caption.stamp})" if caption.notes else caption.title
    return "\n".join(
        [
            r"% Needs \usepackage{array,booktabs,longtable}",
            r"\begingroup\footnotesize\setlength{\tabcolsep}{4pt}",
            rf"\begin{{longtable}}{{{_latex_columns(header, rows, numeric)}}}",
            rf"\caption{{{latex_text(title)}}} \\",
            *[r"\toprule", line(header), r"\midrule", r"\endfirsthead"],
            *[r"\toprule", line(header), r"\midrule", r"\endhead"],
            *map(line, rows),
            r"\bottomrule",
            r"\end{longtable}",
            rf"\noindent {latex_text(caption.text)}\par\endgroup",
            "",
        ]
    )


def _latex_columns(header: list[str], rows: list[list[str]], numeric: list[bool]) -> str:
    """Natural widths if the table is narrow; otherwise shares of the line, with wrapped cells."""
    natural = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    if max(natural, default=0) <= WRAP_BEYOND and sum(natural) <= 3 * WRAP_BEYOND:
        return "".join("r" if right else "l" for right in numeric)
    needs = []
    for title, *cells in zip(header, *rows, strict=True):
        longest_word = max(map(len, " ".join([title, *cells]).split()), default=0)
        longest_cell = max(map(len, cells), default=0)
        wrapped = min(longest_cell, math.sqrt(longest_cell * WRAP_BEYOND))
        needs.append(4 + max(min(longest_word, WRAP_BEYOND), wrapped))
    return "".join(
        rf">{{\ragged{'left' if right else 'right'}\arraybackslash}}"
        rf"p{{\dimexpr{0.995 * need / sum(needs):.3f}\linewidth-2\tabcolsep\relax}}"
        for need, right in zip(needs, numeric, strict=True)
    )
