"""Whether a download is the file that was asked for, and how it differs from the last one."""

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.download.http import Reply
from textdsge.sources.publishers.frbus import read_frbus
from textdsge.sources.publishers.fred import read_alfred, read_fred_qd, series_column
from textdsge.sources.publishers.greenbook import read_greenbook
from textdsge.sources.publishers.livingston import read_livingston
from textdsge.sources.publishers.romer_romer import read_policy_shocks
from textdsge.sources.publishers.shadow import read_krippner, read_wu_xia
from textdsge.sources.publishers.spf import read_release_dates
from textdsge.sources.publishers.stock_watson import read_stock_watson
from textdsge.sources.publishers.transcripts import read_transcript
from textdsge.sources.publishers.yields import read_yields
from textdsge.sources.tables.columns import MAX_TITLE_ROWS
from textdsge.sources.tables.dated import read_dated
from textdsge.sources.tables.sheets import read_sheets

Check = Callable[[Path], object]

_WEB_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*<(!doctype|html|head|body|\?xml|!--)", re.IGNORECASE)
_SIGNATURES = {
    ".xlsx": ("a workbook", (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")),
    ".pdf": ("a PDF file", (b"%PDF-",)),
}


def check_kind(reply: Reply, suffix: str, origin: str) -> None:
    """The bytes decide, because publishers label good files and error pages carelessly."""
    if _WEB_PAGE.match(reply.content):
        raise InputError(f"{origin}: it sent a web page, not the file, so the address may be old")
    if suffix in _SIGNATURES:
        kind, signatures = _SIGNATURES[suffix]
        if not any(signature in reply.content[:1024] for signature in signatures):
            raise InputError(f"{origin}: it sent {reply.content_type or 'something'}, not {kind}")
    elif not reply.is_measured and not reply.content.endswith((b"\n", b"\r")):
        raise InputError(f"{origin}: the reply was cut off in the middle of a line")


def _read_fred(path: Path) -> pd.Series:
    """At any frequency, by date."""
    table = read_dated(path)
    values = table.values[series_column(list(table.values), path.stem, path)]
    return values.set_axis([date.start_time.date() for date in table.dates]).dropna()


def _headed(name: str) -> Check:
    def check(path: Path) -> None:
        rows = [row for sheet in read_sheets(path) for row in sheet.rows[:MAX_TITLE_ROWS]]
        if not any(row.cell(0).upper() == name for row in rows):
            raise InputError(f"{path}: no sheet has a first column headed {name}.")

    return check


def _check_spf(path: Path) -> None:
    (read_release_dates if path.suffix == ".txt" else _headed("YEAR"))(path)


CHECKS: dict[str, Check] = {
    "fred": _read_fred,
    "alfred": read_alfred,
    "fred_qd": read_fred_qd,
    "greenbook": read_greenbook,
    "spf": _check_spf,
    "rtdsm": _headed("DATE"),
    "wu_xia": read_wu_xia,
    "krippner": read_krippner,
    "stock_watson": read_stock_watson,
    "frbus": read_frbus,
    "liu_wu": read_yields,
    "livingston": read_livingston,
    "romer_romer": read_policy_shocks,
    "transcripts": read_transcript,
}


def revisions(source: str, old: Path, new: Path) -> str:
    """In words; empty if the two files hold the same data."""
    if old.read_bytes() == new.read_bytes():
        return ""
    if source == "fred":
        return _revised_values(_read_fred(old), _read_fred(new))
    before, after = _rows(old), _rows(new)
    gone, come = before - after, after - before
    sheets = sorted({sheet for sheet, _ in gone + come if sheet})
    words = f"{gone.total()} rows changed or removed, {come.total()} changed or added"
    where = f", in the sheets {', '.join(sheets)}" if sheets else ""
    return words + where if gone or come else ""


def _revised_values(old: pd.Series, new: pd.Series) -> str:
    change = (new - old).dropna()
    change = change[change != 0].abs()
    parts = []
    if len(change):
        most = change.idxmax()
        parts.append(
            f"{len(change)} revised ({_span(change.index)}), most on {most}: "
            f"{old[most]:.10g} to {new[most]:.10g}"
        )
    for word, these, those in (("added", new, old), ("removed", old, new)):
        if len(dates := these.index.difference(those.index)):
            parts.append(f"{len(dates)} {word} ({_span(dates)})")
    return "; ".join(parts)


def _span(dates: pd.Index) -> str:
    return f"{min(dates)} to {max(dates)}" if len(dates) > 1 else str(dates[0])


def _rows(path: Path) -> Counter[tuple[str, tuple[str, ...]]]:
    if path.suffix == ".txt":
        lines = path.read_bytes().decode("latin-1").splitlines()
        return Counter(("", tuple(line.split())) for line in lines if line.strip())
    sheets = read_sheets(path)
    return Counter((sheet.name, tuple(row.cells)) for sheet in sheets for row in sheet.rows)
