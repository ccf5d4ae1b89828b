"""Stage: the main study's findings, from whichever of its results this run made."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from textdsge.report.findings import Claim, Findings, write_findings
from textdsge.report.tables import read_csv
from textdsge.stages.evaluation.published import under_both_equations
from textdsge.stages.findings.estimates import gap_caveats, stacked
from textdsge.stages.findings.forecast_results import ForecastResults
from textdsge.stages.findings.forecast_summary import forecast_banner, forecast_caveats
from textdsge.stages.names import search_notes, unconverged_note
from textdsge.stages.settings.specs import parse_spec
from textdsge.studies.text_dsge.exhibits.published import read_published
from textdsge.studies.text_dsge.findings.caveats import list_caveats, topic_caveats
from textdsge.studies.text_dsge.findings.claims import judge_claims
from textdsge.studies.text_dsge.findings.forecast_claims import judge_forecast_claims
from textdsge.studies.text_dsge.findings.forecast_headlines import forecast_headlines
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
    published_scores: Path,
    log_scores: list[Path],
    accuracy: list[Path],
    tests: list[Path],
    warm_starts: list[Path],
    findings: Path,
    specs: list[str],
    start: str,
    end: str,
    model: str,
    engine: str,
    warm_sweeps: int,
    staff_outlook: bool,
    notes: list[str],
    gaps: Sequence[str] = (),
    ragged_edge: bool = False,
    last_origin: Sequence[Path] = (),
) -> None:
    """A list of inputs is empty if that result was not made. `loadings` follow `specs`, which
    stand for the paper's 40 topics under each equation."""
    shared = Results(
        spec=specs[0],
        notes=notes,
        published=read_published(published),
        estimates=stacked(estimates, "spec", "parameter"),
        convergence=stacked(convergence, "spec"),
        responses=stacked(responses),
        topics=stacked(topics),
    )
    each = [
        replace(shared, spec=spec, loadings=stacked(loadings[place : place + 1]))
        for place, spec in enumerate(specs)
    ]
    results = each[-1]
    forecasts = ForecastResults(
        notes=notes,
        published=under_both_equations(read_csv(published_scores)).set_index(["spec", "horizon"]),
        scores=stacked(log_scores, "spec", "horizon"),
        accuracy=stacked(accuracy, "spec", "observable", "horizon"),
        tests=stacked(tests, "spec", "loss", "observable", "horizon"),
        warm_starts=stacked(warm_starts),
        last_origin=stacked(last_origin),
    )
    claims = [claim for one in each for claim in judge_claims(one)]
    for equation in dict.fromkeys([*(one.equation for one in each), *forecasts.equations]):
        claims += judge_forecast_claims(forecasts, equation)
    # Those without text are the same under each equation.
    claims = sorted(dict.fromkeys(claims), key=_place)
    headlines = write_headlines(each, claims, list(forecast_headlines(forecasts)))
    banner = [*notes, *search_notes([*specs, *forecasts.topic_specs])]
    banner += [*map(unconverged_note, results.unconverged), *forecast_banner(forecasts)]
    caveats = [*list_caveats(results, (start, end), model), *forecast_caveats(forecasts)]
    caveats += gap_caveats(gaps, ragged_edge)
    if topics or forecasts.topic_specs:
        caveats += topic_caveats(engine, warm_sweeps, staff_outlook, results.simulated)
    write_findings(Findings(headlines, claims, caveats, banner), findings)


def _place(claim: Claim) -> tuple[bool, str]:
    spec = parse_spec(claim.spec)
    return bool(spec.block), spec.equation
