"""Where a data folder keeps each file. Rule files import this, so it imports nothing heavy."""

from pathlib import Path

from textdsge.errors import InputError

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
SHADOW_RATE_NAMES = {"wu_xia": "WuXiaShadowRate", "krippner": "SSR_Estimates"}


def find_fred(data: Path, series_id: str) -> Path:
    """The series' file in a data folder, in any case and table format; else where it should be."""
    files = [path for path in _tables(data / "fred") if path.stem.upper() == series_id.upper()]
    if len(files) > 1:
        raise InputError(
            f"{data / 'fred'}: both {files[0].name} and {files[1].name} hold {series_id}. Keep one."
        )
    return files[0] if files else data / "fred" / f"{series_id}.csv"


def find_fred_qd(data: Path) -> Path:
    """The vintage whose name sorts last, as 2026-02-QD.csv or current.csv does."""
    return max(
        _tables(data / "fred_qd"),
        key=lambda path: path.name.casefold(),
        default=data / "fred_qd" / "current.csv",
    )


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
