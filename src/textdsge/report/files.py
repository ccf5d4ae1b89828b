"""The files that make up one exhibit. Rule files import this, so it imports nothing heavy."""

from collections.abc import Iterable, Sequence
from pathlib import Path

TABLE_SUFFIXES = (".csv", ".tex", ".json")
FIGURE_SUFFIXES = (".pdf", ".png", ".csv", ".json")
MAIN_PAGE = "main"


def table_files(stem: str | Path) -> list[str]:
    return [f"{stem}{suffix}" for suffix in TABLE_SUFFIXES]


def figure_files(stem: str | Path) -> list[str]:
    return [f"{stem}{suffix}" for suffix in FIGURE_SUFFIXES]


def tables_in(folder: str, *names: str) -> list[str]:
    return [file for name in names for file in table_files(f"{folder}/{name}")]


def figures_in(folder: str, *names: str) -> list[str]:
    return [file for name in names for file in figure_files(f"{folder}/{name}")]


def by_suffix(paths: Iterable[str | Path]) -> dict[str, Path]:
    return {Path(path).suffix: Path(path) for path in paths}


def by_stem(paths: Iterable[str | Path]) -> dict[str, list[Path]]:
    """The files of several exhibits, under each exhibit's name."""
    exhibits: dict[str, list[Path]] = {}
    for path in map(Path, paths):
        exhibits.setdefault(path.stem, []).append(path)
    return exhibits


def exhibit_files(files: Sequence[str]) -> list[str]:
    """Those of `files` that make up complete figures and tables, which the page can show."""
    listed = set(files)
    stems = dict.fromkeys(file.rpartition(".")[0] for file in files)
    complete = (
        next((group for group in (figure_files(s), table_files(s)) if listed.issuperset(group)), [])
        for s in stems
    )
    return [file for group in complete for file in group]


def picture_name(figure: str) -> str:
    """Where the summary keeps its copy of a figure's PNG, which is named by its result's path."""
    return f"results/{figure.replace('figures/', '').replace('/', '_')}"


def study_of(findings: str | Path) -> str:
    """A study with a page of its own keeps `findings.json` in a folder of its name."""
    path = Path(findings)
    return path.parent.name if path.name == "findings.json" else MAIN_PAGE


def study_page(study: str) -> str:
    return f"results-{study}.md"
