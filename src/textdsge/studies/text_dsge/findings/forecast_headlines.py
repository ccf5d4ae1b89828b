"""The forecasts beside the paper's, in a few sentences."""

from collections.abc import Iterator

from textdsge.forecast.names import BENCHMARK
from textdsge.report.verdicts import CLEAR
from textdsge.report.wording import ahead
from textdsge.stages.evaluation.contest import comparable_with, featured_forecaster
from textdsge.stages.evaluation.names import PAPER_HORIZONS
from textdsge.stages.findings.forecast_results import ForecastResults
from textdsge.stages.findings.forecast_summary import against_baseline
from textdsge.stages.names import EQUATION_WORDS, NO_TEXT
from textdsge.stages.settings.specs import parse_spec
from textdsge.studies.text_dsge.findings.forecast_claims import score_gaps


def forecast_headlines(results: ForecastResults) -> Iterator[str]:
    """The first is on the featured specification, under each equation."""
    if not results.specs:
        return
    for block in dict.fromkeys([featured_forecaster(results.specs), "greenbook", BENCHMARK]):
        specs = [block + suffix for suffix in EQUATION_WORDS if block + suffix in results.specs]
        if sentences := [text for spec in specs for text in against_baseline(results, spec)]:
            yield " ".join(sentences)
    ours, gaps = score_gaps(results, NO_TEXT)
    if gaps and not results.simulated:
        yield (
            f"Without text, the joint log scores {ahead(PAPER_HORIZONS)} (with Monte Carlo errors) "
            f"are {ours}.{results.flag(NO_TEXT)}"
        )
    for equation in results.equations:
        yield from _topic_tally(results, equation)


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
