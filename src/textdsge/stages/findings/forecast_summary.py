"""The forecasts in a few sentences, and what a reader must know before quoting them."""

import math
from collections.abc import Iterator

from textdsge.inference.limits import MC_LIMIT
from textdsge.report.wording import ahead, listed, signed
from textdsge.stages.evaluation.contest import comparable_with
from textdsge.stages.evaluation.names import (
    IMPRECISE,
    PAPER_HORIZONS,
    STRAYED,
    UNSETTLED,
    forecaster_label,
    listed_labels,
)
from textdsge.stages.findings.forecast_results import ForecastResults
from textdsge.stages.names import NO_TEXT


def against_baseline(results: ForecastResults, spec: str) -> Iterator[str]:
    baseline = comparable_with(spec)
    gaps = {h: gap for h in PAPER_HORIZONS if (gap := results.gap(spec, baseline, h))}
    if spec == baseline or not gaps:
        return
    asides = []
    paper = results.published["score"]
    if spec in paper.index and not results.simulated:
        theirs = ", ".join(signed(paper[spec, h] - paper[baseline, h]) for h in gaps)
        asides.append(f" In the paper the changes are {theirs}.")
    p_values = [results.p_value(spec, horizon) for horizon in gaps]
    if not any(map(math.isnan, p_values)):
        shown = ["below 0.01" if p < 0.01 else f"{p:.2f}" for p in p_values]
        asides.append(f" The Diebold-Mariano p-values are {listed(shown)}.")
    yield (
        f"Compared with no text, “{forecaster_label(spec)}” changes the joint log score "
        f"{ahead(list(gaps))} by {listed(list(map(str, gaps.values())))} points, with Monte Carlo "
        f"errors in brackets.{''.join(asides)}{results.flag(baseline, spec)}"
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
