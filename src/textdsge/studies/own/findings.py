"""Stage: the findings of a user's own study. The paper's claims have no bearing on it."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from textdsge.forecast.names import BENCHMARK
from textdsge.report.findings import Findings, write_findings
from textdsge.report.tables import read_csv
from textdsge.report.wording import from_to, listed
from textdsge.stages.findings.estimates import Estimates, gap_caveats, stacked
from textdsge.stages.findings.forecast_results import ForecastResults
from textdsge.stages.findings.forecast_summary import (
    against_baseline,
    forecast_banner,
    forecast_caveats,
)
from textdsge.stages.names import spec_words, unconverged_note
from textdsge.stages.settings.data import STAND_IN_NOTE
from textdsge.stages.settings.specs import parse_spec

LARGEST_SHIFTS = 3


def state_own_findings(
    *,
    estimates: list[Path],
    convergence: list[Path],
    loadings: list[Path],
    log_scores: list[Path],
    tests: list[Path],
    warm_starts: list[Path],
    findings: Path,
    loaded_specs: list[str],
    documents: dict[str, dict[str, Any]],
    data: dict[str, Any],
    first_origin: str,
    notes: list[str],
    last_origin: Sequence[Path] = (),
    linked_specs: Sequence[str] = (),
) -> None:
    """A list of inputs is empty if that result was not made. `loadings` follow `loaded_specs`."""
    results = Estimates(
        notes=notes,
        estimates=stacked(estimates, "spec", "parameter"),
        convergence=stacked(convergence, "spec"),
    )
    forecasts = ForecastResults(
        notes=notes,
        published=pd.DataFrame({"score": []}),
        scores=stacked(log_scores, "spec", "horizon"),
        tests=stacked(tests, "spec", "loss", "observable", "horizon"),
        warm_starts=stacked(warm_starts),
        last_origin=stacked(last_origin),
    )
    headlines = []
    for spec, path in zip(loaded_specs, loadings, strict=True):
        selection = _selection(results, spec, read_csv(path), spec in linked_specs)
        headlines += [*_shifts(results, spec), selection]
    headlines += results.chain_headline()
    for spec in sorted(forecasts.specs, key=BENCHMARK.__eq__):
        headlines += against_baseline(forecasts, spec)
    caveats = [*_data_caveats(results, data), *results.convergence_caveat()]
    caveats += _text_caveats(documents, first_origin if forecasts.specs else None)
    if any(parse_spec(spec).reads_transcripts for spec in [*loaded_specs, *forecasts.topic_specs]):
        text = "They appear five years late, and their topics are learnt from the whole sample."
        caveats.append(("Look-ahead in the transcripts", text))
    caveats += forecast_caveats(forecasts)
    banner = [*notes, *map(unconverged_note, results.unconverged), *forecast_banner(forecasts)]
    write_findings(Findings(headlines, [], caveats, banner), findings)


def _shifts(results: Estimates, spec: str) -> Iterator[str]:
    table, baseline = results.estimates, parse_spec(spec).baseline
    if table is None or baseline not in table.index:
        return
    before, after = table.loc[baseline], table.loc[spec]
    sizes = ((after["mean"] - before["mean"]) / before["sd"]).abs().dropna()
    moves = [
        f"{before.loc[name, 'label']}, from "
        f"{from_to(before.loc[name, 'mean'], after.loc[name, 'mean'])} ({size:.1f})"
        for name, size in sizes.nlargest(LARGEST_SHIFTS).items()
    ]
    if moves:
        yield (
            f"Adding {spec_words(spec)} moves these posterior means most: {'; '.join(moves)}. Each "
            "bracket gives the move in standard deviations of the posterior without those series."
            f"{results.flag(baseline, spec)}"
        )


def _selection(results: Estimates, spec: str, loadings: pd.DataFrame, has_factors: bool) -> str:
    active, what = loadings[loadings["median"] != 0], "a non-zero median loading"
    if has_factors:  # A link through a factor leaves no loading at exactly zero.
        active = loadings[loadings["q05"] * loadings["q95"] > 0]
        what = "a loading whose 90% interval excludes zero"
    counts = [f"{count} on {name}" for name, count in active["shock_label"].value_counts().items()]
    return (
        f"In {spec_words(spec)}, {active['series'].nunique()} of the "
        f"{loadings['series'].nunique()} series have {what}"
        f"{f' ({listed(counts)})' if counts else ''}.{results.flag(spec)}"
    )


def _data_caveats(results: Estimates, data: dict[str, Any]) -> Iterator[tuple[str, str]]:
    if results.simulated:
        yield "Simulated data", "These results say nothing about any real economy."
    if STAND_IN_NOTE in results.notes:
        yield "A stand-in series", f"In this run {STAND_IN_NOTE}."
    if data["from_fred"]:
        yield "The mean of hours", "Hours are measured from their mean over the whole sample."
    yield from gap_caveats(data["gaps"], data["ragged_edge"])


def _text_caveats(
    documents: dict[str, dict[str, Any]], first_origin: str | None
) -> Iterator[tuple[str, str]]:
    if documents:
        yield (
            "Topics are estimates",
            "Another seed gives other topics, and can move the results. Credible intervals and "
            "Monte Carlo errors take the topic shares as given, so they omit this.",
        )
    for name, block in documents.items():
        text = "Each document counts in the quarter of its date"
        text += f" plus {block['delay']} days." if block["delay"] else ", even if published later."
        if block["are_minutes"]:
            text += (
                " The date is the meeting's. Minutes have appeared three weeks after it since "
                "2005, and until then a few days after the next meeting."
            )
        text += f" The vocabulary and the topics are learnt from documents to {block['until']}"
        if first_origin and block["until"] > first_origin:
            text += (
                ", so forecasts from earlier origins use topics that were not yet known. Set "
                f"blocks.{name}.learn_until to {first_origin} to prevent that"
            )
        yield f"What was known when: {spec_words(name)}", f"{text}."
