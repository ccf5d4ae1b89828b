"""The files that make up one exhibit. Rule files import this, so it imports nothing heavy."""

from collections.abc import Iterable
from pathlib import Path

TABLE_SUFFIXES = (".csv", ".tex", ".json")
FIGURE_SUFFIXES = (".pdf", ".png", ".csv", ".json")


def table_files(stem: str | Path) -> list[str]:
    return [f"{stem}{suffix}" for suffix in TABLE_SUFFIXES]


def figure_files(stem: str | Path) -> list[str]:
    return [f"{stem}{suffix}" for suffix in FIGURE_SUFFIXES]


def by_suffix(paths: Iterable[str | Path]) -> dict[str, Path]:
    return {Path(path).suffix: Path(path) for path in paths}
