"""Stage: the main study's findings, from whichever of its results this run made."""

from pathlib import Path

import pandas as pd

from textdsge.report.findings import Findings, write_findings
from textdsge.report.tables import read_csv
from textdsge.studies.text_dsge.exhibits.catalogue import unconverged_note
from textdsge.studies.text_dsge.exhibits.published import read_published
from textdsge.studies.text_dsge.findings.caveats import list_caveats
from textdsge.studies.text_dsge.findings.claims import judge_claims
from textdsge.studies.text_dsge.findings.headlines import write_headlines
from textdsge.studies.text_dsge.findings.results import Results


def state_findings(
    *,
    published: Path,
    estimates: list[Path],
    convergence: list[Path],
    responses: list[Path],
    loadings: list[Path],
    topics: list[Path],
    findings: Path,
    spec: str,
    start: str,
    end: str,
    model: str,
    engine: str,
    notes: list[str],
) -> None:
    """A list of inputs is empty if that result was not made."""
    results = Results(
        spec=spec,
        notes=notes,
        published=read_published(published),
        estimates=_stacked(estimates, "spec", "parameter"),
        convergence=_stacked(convergence, "spec"),
        responses=_stacked(responses),
        loadings=_stacked(loadings),
        topics=_stacked(topics),
    )
    claims = judge_claims(results)
    banner = [*notes, *map(unconverged_note, results.unconverged)]
    caveats = list(list_caveats(results, (start, end), model, engine))
    write_findings(Findings(write_headlines(results, claims), claims, caveats, banner), findings)


def _stacked(paths: list[Path], *index: str) -> pd.DataFrame | None:
    if not paths:
        return None
    table = pd.concat(map(read_csv, paths), ignore_index=True)
    return table.set_index(list(index)) if index else table
