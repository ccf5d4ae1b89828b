"""Stage: the README that a journal's data editor asks for."""

from pathlib import Path

from textdsge.report.replication import render_readme
from textdsge.report.trails import Trail
from textdsge.studies.text_dsge.report import heading


def write_readme(
    *,
    results: list[Path],
    readme: Path,
    command: str,
    start: str,
    end: str,
    notes: list[str],
    trails: dict[Path, Trail],
    own_model: str | None = None,
) -> None:
    described = {path: trails[path] for path in results}
    text = render_readme(*heading(start, end, own_model), command, notes, described)
    readme.write_text(text, encoding="utf-8", newline="\n")
