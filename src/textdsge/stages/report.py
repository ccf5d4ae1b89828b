"""The stages that gather every study's findings and exhibits.

`heading` is the main study's title and introduction. It is empty in a run of related studies alone.
"""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from textdsge.report.captions import Caption
from textdsge.report.files import MAIN_PAGE, study_of, study_page
from textdsge.report.findings import Findings, claims_table, read_findings, read_sections
from textdsge.report.page import Exhibit, load_exhibits, render_page
from textdsge.report.replication import render_readme
from textdsge.report.summary import Page, render_overview, render_summary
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
    pages: Sequence[Path] = (),
) -> None:
    """Stage: `targets` says how many of `results`, in their order, belong to each target.

    With `pages`, each study has one of them, and `summary` is their overview.
    """
    studies, remaining = read_sections(findings), (trails[path] for path in results)
    made = {target: list(islice(remaining, count)) for target, count in targets.items()}
    shown = load_exhibits(exhibits, trails)
    if pages:
        run = _Run(findings, shown, made, trails, heading, command, tuning)
        text = render_overview([run.write_page(page) for page in pages], made, command, tuning)
    else:
        found = read_findings(findings)
        text = render_summary(
            *_titled(heading, studies), found, studies, shown, made, command, tuning
        )
    summary.write_text(text, encoding="utf-8", newline="\n")
    originals = [path for path in exhibits if path.suffix == ".png"]
    for original, picture in zip(originals, pictures, strict=True):
        shutil.copyfile(original, picture)


@dataclass(frozen=True)
class _Run:
    """What a run of several studies made, to be shared out among their pages."""

    findings: list[Path]
    exhibits: Sequence[Exhibit]
    made: dict[str, list[Trail]]  # by target
    trails: dict[Path, Trail]
    heading: list[str]
    command: str
    tuning: dict[str, str]  # by target

    def write_page(self, page: Path) -> Page:
        files = [path for path in self.findings if study_page(study_of(path)) == page.name]
        name, found, own = study_of(files[0]), read_findings(files), read_sections(files)
        title, introduction = _titled([] if own else self.heading, own)
        targets = self._targets_of(name)
        behind = {target: trails for target, trails in self.made.items() if target in targets}
        text = render_summary(
            *(title, introduction, found, own, self._exhibits_of(own)),
            behind or {name: [self.trails[path] for path in files]},
            self.command,
            {target: line for target, line in self.tuning.items() if target in targets},
            f"Results: {title}",
        )
        page.write_text(text, encoding="utf-8", newline="\n")
        return Page(page.name, title, replace(own[0] if own else found, claims=found.claims))

    def _targets_of(self, study: str) -> set[str]:
        """The main study has every target that is not another study."""
        others = set(map(study_of, self.findings))
        return self.made.keys() - others if study == MAIN_PAGE else {study}

    def _exhibits_of(self, own: list[Findings]) -> list[Exhibit]:
        """The main study has no section, and every exhibit that is in no other study's."""
        if own:
            return [each for each in self.exhibits if each.caption.section == own[0].section]
        sections = {study.section for study in read_sections(self.findings)}
        return [each for each in self.exhibits if each.caption.section not in sections]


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
