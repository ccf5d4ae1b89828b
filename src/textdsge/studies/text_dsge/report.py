"""Stage: `report.html` and `tables/claims.csv`, from every stage's findings and exhibits."""

from pathlib import Path

from textdsge.report.captions import Caption
from textdsge.report.findings import claims_table, read_findings, read_sections
from textdsge.report.page import render_page
from textdsge.report.tables import write_table
from textdsge.report.trails import Trail
from textdsge.studies.text_dsge.exhibits.catalogue import SECTION_ORDER

TITLE = "What FOMC transcripts add to a DSGE model"
PAPER = (
    "Casella, Fernández-Villaverde, Hansen, Oishi and Shin (2026), “Structural Estimation with "
    "Unstructured Data”"
)


def write_report(
    *,
    findings: list[Path],
    exhibits: list[Path],
    page: Path,
    claims: list[Path],
    start: str,
    end: str,
    trails: dict[Path, Trail],
    own_model: str | None = None,
) -> None:
    found, studies = read_findings(findings), read_sections(findings)
    table = claims_table(found.claims)
    caption = Caption("The paper's claims", "The CSV file states each rule.", notes=found.notes)
    columns = [*["study"] * bool(studies), "claim", "published", "ours", "verdict"]
    shown = table[columns].rename(columns=str.capitalize)
    write_table(table, claims, caption, shown)
    title, introduction = heading(start, end, own_model)
    html = render_page(title, introduction, found, exhibits, trails, SECTION_ORDER, studies)
    page.write_text(html, encoding="utf-8", newline="\n")


def heading(start: str, end: str, own_model: str | None) -> tuple[str, str]:
    """The title and the introduction. `own_model` names the model of a user's own study."""
    if own_model:
        return f"Results for {own_model}", (
            f"The model is estimated on quarterly data from {start} to {end}. Any documents or "
            f"other series enter as extra evidence, by the method of {PAPER}."
        )
    return TITLE, (
        f"An independent replication of {PAPER}. A New Keynesian model is estimated on quarterly "
        f"data from {start} to {end}, with and without the topics that the Federal Open Market "
        "Committee discussed as extra evidence on its shocks."
    )
