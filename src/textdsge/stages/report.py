"""The stages that gather every study's findings and exhibits.

`heading` is the main study's title and introduction. It is empty in a run of related studies alone.
"""

import shutil
from collections.abc import Sequence
from itertools import islice
from pathlib import Path

from textdsge.report.captions import Caption
from textdsge.report.findings import Findings, claims_table, read_findings, read_sections
from textdsge.report.page import load_exhibits, render_page
from textdsge.report.replication import render_readme
from textdsge.report.summary import render_summary
from textdsge.report.tables import write_table
from textdsge.report.trails import Trail


def write_report(
    *,
    findings: list[Path],
    exhibits: list[Path],
    page: Path,
    claims: list[Path],
    heading: list[str],
    section_order: list[str],
    trails: dict[Path, Trail],
    featured: Sequence[Path] = (),
) -> None:
    """Stage: `report.html` and `tables/claims.csv`."""
    found, studies = read_findings(findings), read_sections(findings)
    table = claims_table(found.claims)
    text = "The CSV file states each rule, and explains each verdict other than reproduced."
    columns = [*["study"] * bool(studies), "claim", *["spec"] * bool(table["spec"].any())]
    columns += ["published", "ours", "verdict"]
    shown = table[columns].rename(columns=str.capitalize)
    write_table(table, claims, Caption("The paper's claims", text, notes=found.notes), shown)
    html = render_page(
        *_titled(heading, studies), found, exhibits, trails, section_order, studies, featured
    )
    page.write_text(html, encoding="utf-8", newline="\n")


def write_summary(
    *,
    findings: list[Path],
    exhibits: list[Path],
    results: list[Path],
    summary: Path,
    pictures: list[Path],
    heading: list[str],
    command: str,
    tuning: dict[str, str],
    targets: dict[str, int],
    trails: dict[Path, Trail],
) -> None:
    """Stage: `targets` says how many of `results`, in their order, belong to each target."""
    studies, remaining = read_sections(findings), (trails[path] for path in results)
    text = render_summary(
        *_titled(heading, studies),
        read_findings(findings),
        studies,
        load_exhibits(exhibits, trails),
        {target: list(islice(remaining, count)) for target, count in targets.items()},
        command,
        tuning,
    )
    summary.write_text(text, encoding="utf-8", newline="\n")
    originals = [path for path in exhibits if path.suffix == ".png"]
    for original, picture in zip(originals, pictures, strict=True):
        shutil.copyfile(original, picture)


def write_readme(
    *,
    findings: list[Path],
    results: list[Path],
    readme: Path,
    heading: list[str],
    command: str,
    trails: dict[Path, Trail],
) -> None:
    """Stage: the README that a journal's data editor asks for."""
    studies, described = read_sections(findings), {path: trails[path] for path in results}
    notes = [note for part in (read_findings(findings), *studies) for note in part.notes]
    text = render_readme(*_titled(heading, studies), command, list(dict.fromkeys(notes)), described)
    readme.write_text(text, encoding="utf-8", newline="\n")


def _titled(heading: list[str], studies: list[Findings]) -> tuple[str, str]:
    title = "; ".join(study.section for study in studies)
    title, introduction = heading or (title, "An independent replication, not the authors' code.")
    return title, introduction
