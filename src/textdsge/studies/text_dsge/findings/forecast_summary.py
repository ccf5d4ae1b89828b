"""The forecasts in a few sentences, and what a reader must know before quoting them."""

import math
from collections.abc import Iterator

from textdsge.report.wording import ahead, listed, signed
from textdsge.studies.text_dsge.evaluation.contest import comparable_with, featured_forecaster
from textdsge.studies.text_dsge.evaluation.names import (
    BENCHMARK,
    IMPRECISE,
    MC_LIMIT,
    PAPER_HORIZONS,
    STRAYED,
    UNSETTLED,
    forecaster_label,
    listed_labels,
)
from textdsge.studies.text_dsge.exhibits.catalogue import EQUATION_WORDS, NO_TEXT
from textdsge.studies.text_dsge.findings.forecast_claims import level_evidence
from textdsge.studies.text_dsge.findings.forecast_results import CLEAR, ForecastResults
from textdsge.studies.text_dsge.settings.specs import parse_spec


def forecast_headlines(results: ForecastResults) -> Iterator[str]:
    if not results.specs:
        return
    level = level_evidence(results, NO_TEXT)
    if level.agrees is not None and not results.simulated:
        yield (
            f"Without text, the joint log scores {ahead(PAPER_HORIZONS)} (with Monte Carlo errors) "
            f"are {level.ours}.{results.flag(NO_TEXT)}"
        )
    blocks = dict.fromkeys([featured_forecaster(results.specs), "greenbook"])
    for spec in [*(block + suffix for block in blocks for suffix in EQUATION_WORDS), BENCHMARK]:
        if spec in results.specs:
            yield from against_baseline(results, spec)
    for equation in results.equations:
        yield from _topic_tally(results, equation)


def against_baseline(results: ForecastResults, spec: str) -> Iterator[str]:
    baseline = comparable_with(spec)
    gaps = {h: gap for h in PAPER_HORIZONS if (gap := results.gap(spec, baseline, h))}
    if spec == baseline or not gaps:
        return
    asides = []
    paper = results.published["score"]
    if spec in paper.index and not results.simulated:
        theirs = ", ".join(signed(paper[spec, h] - paper[baseline, h]) for h in gaps)
        asides.append(f" The paper has {theirs}.")
    p_values = [results.p_value(spec, horizon) for horizon in gaps]
    if not any(map(math.isnan, p_values)):
        shown = ["below 0.01" if p < 0.01 else f"{p:.2f}" for p in p_values]
        asides.append(f" Diebold-Mariano p-values: {', '.join(shown)}.")
    yield (
        f"{forecaster_label(spec)} against no text: the joint log score {ahead(list(gaps))} "
        f"changes by {listed(list(map(str, gaps.values())))} points, with Monte Carlo errors in "
        f"brackets.{''.join(asides)}{results.flag(baseline, spec)}"
    )


def _topic_tally(results: ForecastResults, equation: str) -> Iterator[str]:
    horizon = PAPER_HORIZONS[-1]
    specs = [spec for spec in results.topic_specs if comparable_with(spec) == NO_TEXT]
    specs = [spec for spec in specs if parse_spec(spec).equation == equation]
    signs = [gap.sign for spec in specs if (gap := results.gap(spec, NO_TEXT, horizon))]
    if len(signs) > 1:
        yield (
            f"Of {len(signs)} topic specifications with the {EQUATION_WORDS[equation]}, "
            f"{signs.count(1)} beat no text {ahead([horizon])}, {signs.count(-1)} lose to it, and "
            f"{signs.count(0)} are within {CLEAR:g} Monte Carlo errors of it."
            f"{results.flag(NO_TEXT, *specs)}"
        )


def forecast_banner(results: ForecastResults) -> list[str]:
    doubts = {IMPRECISE: results.imprecise, UNSETTLED: results.unsettled, STRAYED: results.strayed}
    return [f"forecasts: {doubt}" for doubt, specs in doubts.items() if specs]


def forecast_caveats(results: ForecastResults) -> Iterator[tuple[str, str]]:
    if not results.specs:
        return
    if results.imprecise:
        yield (
            "Imprecise forecast scores",
            f"Some log scores have a Monte Carlo error above {MC_LIMIT:g} points "
            f"({listed_labels(results.imprecise)}). Another seed may reorder them. Run longer "
            "chains at each origin before quoting them.",
        )
    if results.unsettled:
        yield (
            "Some origins differ from cold runs",
            "At some origins, the forecasts' short chains disagree with long runs from scratch "
            f"({listed_labels(results.unsettled)}). The scores may then be off by more than their "
            "Monte Carlo errors, in these and in unchecked specifications.",
        )
    if results.strayed:
        yield (
            "The last origin differs from the full-sample posterior",
            "The two have the same data, and their means disagree "
            f"({listed_labels(results.strayed)}). One of them is in another mode or has not "
            "converged. Lengthen the chains, or set forecast.warm_start to false, before quoting "
            "those scores.",
        )
    yield (
        "Forecasts are pseudo out of sample",
        "Each origin's posterior uses data up to that origin, but from one late vintage. A Monte "
        "Carlo error says how far another seed would move a score. Whether a gain would hold in "
        "other years is for the Diebold-Mariano tests, which make no allowance for picking the "
        "best of several specifications, and are approximate for nested models.",
    )
    if any(comparable_with(spec) != NO_TEXT for spec in results.specs):
        yield (
            "Shadow rates",
            "A specification with a shadow rate forecasts that rate instead of the funds rate. Its "
            "scores can be compared only with others that use the same rate.",
        )
