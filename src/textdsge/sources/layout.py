"""Where a data folder keeps each file. Rule files import this, so it imports nothing heavy."""

import re
from pathlib import Path

from textdsge.errors import InputError
from textdsge.sources.download.register import source_of

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
SHADOW_RATE_NAMES = {"wu_xia": "WuXiaShadowRate", "krippner": "SSR_Estimates"}
_LAST_ROWS_BYTES = 100_000


def find_fred(data: Path, series_id: str) -> Path:
    """The series' file in a data folder, in any case and table format; else where it should be."""
    files = [path for path in _tables(data / "fred") if path.stem.upper() == series_id.upper()]
    if len(files) > 1:
        raise InputError(
            f"{data / 'fred'}: both {files[0].name} and {files[1].name} hold {series_id}. Keep one."
        )
    return files[0] if files else data / "fred" / f"{series_id}.csv"


def find_fred_qd(data: Path) -> Path:
    """The latest vintage; else where it should be."""
    return max(
        _tables(data / "fred_qd"),
        key=lambda path: (_vintage(path), path.name.casefold()),
        default=data / "fred_qd" / "current.csv",
    )


def _vintage(path: Path) -> int:
    """In months. A name such as current.csv says nothing, so its last quarter has to."""
    if dated := re.search(r"((?:19|20)\d\d)\D?(0[1-9]|1[0-2])(?!\d{3})", path.stem):
        return 12 * int(dated[1]) + int(dated[2])
    try:
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - _LAST_ROWS_BYTES, 0))
            ending = file.read().replace(b"\0", b"")
    except OSError:
        return 0
    months = [(y, m) for m, y in re.findall(rb'(?m)^"?(\d\d?)/\d\d?/(\d{4})', ending)]
    months += re.findall(rb'(?m)^"?(\d{4})-(\d\d)-\d\d', ending)
    return max((12 * int(year) + int(month) + 1 for year, month in months), default=0)


def find_file(data: Path, name: str) -> Path:
    """The file, or else the publisher's zip archive that holds it; else where it should be."""
    path, source = data / name, source_of(name)
    if path.exists() or not (archive := source and source.archive(name)):
        return path
    stem = Path(archive).stem.casefold()  # A browser may add " (1)" to it.
    found = [own for own in path.parent.glob("*.[zZ][iI][pP]") if stem in own.stem.casefold()]
    return min(found, default=path)


def find_shadow_rate(data: Path, author: str) -> Path:
    """The file of `wu_xia` or `krippner`, with any vintage in its name; else where it should be."""
    name = SHADOW_RATE_NAMES[author]
    files = [path for path in _tables(data / "shadow") if name.lower() in path.stem.lower()]
    if len(files) > 1:
        raise InputError(
            f"{data / 'shadow'}: both {files[0].name} and {files[1].name} hold that shadow rate. "
            "Keep one."
        )
    return files[0] if files else data / "shadow" / f"{name}.xlsx"


def _tables(folder: Path) -> list[Path]:
    return sorted(
        path
        for path in folder.glob("[!.~]*")
        if path.suffix.lower() in TABLE_SUFFIXES and path.stem.lower() != "readme"
    )
