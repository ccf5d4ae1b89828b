"""The forecasts beside the paper's, in a few sentences."""

from collections.abc import Iterator

from textdsge.forecast.names import BENCHMARK
from textdsge.report.verdicts import CLEAR
from textdsge.report.wording import ahead, listed, signed
from textdsge.stages.evaluation.contest import comparable_with, featured_forecaster
from textdsge.stages.evaluation.names import PAPER_HORIZONS
from textdsge.stages.findings.forecast_results import ForecastResults
from textdsge.stages.findings.forecast_summary import against_baseline
from textdsge.stages.names import EQUATION_WORDS, NO_TEXT, spec_words
from textdsge.stages.settings.specs import parse_spec
from textdsge.studies.text_dsge.findings.forecast_claims import score_gaps


def forecast_headlines(results: ForecastResults) -> Iterator[str]:
    """The first gives the main result in one sentence."""
    if not results.specs:
        return
    featured = featured_forecaster(results.specs)
    yield from _main_result(results, featured)
    for block in dict.fromkeys([featured, "greenbook", BENCHMARK]):
        for spec in (block + suffix for suffix in EQUATION_WORDS):
            yield from against_baseline(results, spec) if spec in results.specs else ()
    ours, gaps = score_gaps(results, NO_TEXT)
    if gaps and not results.simulated:
        yield (
            f"Without text, the joint log scores {ahead(PAPER_HORIZONS)} (with Monte Carlo errors) "
            f"are {ours}.{results.flag(NO_TEXT)}"
        )
    for equation in results.equations:
        yield from _topic_tally(results, equation)


def _main_result(results: ForecastResults, featured: str) -> Iterator[str]:
    baseline, horizon = comparable_with(featured), PAPER_HORIZONS[-1]
    specs = [featured + suffix for suffix in EQUATION_WORDS]
    changes = [
        f"by {signed(gap.size)} points under the {EQUATION_WORDS[parse_spec(spec).equation]}"
        for spec in specs
        if spec != baseline and (gap := results.gap(spec, baseline, horizon))
    ]
    if changes:
        paper, theirs = results.published["score"], ""
        if featured in paper.index and not results.simulated:
            gain = paper[featured, horizon] - paper[baseline, horizon]
            theirs = f" In the paper the change is {signed(gain)}."
        flag = results.flag(baseline, *specs)
        yield (
            f"In forecasts {ahead([horizon])}, adding {spec_words(parse_spec(featured).printed)} "
            f"changes the joint log score {listed(changes)}.{theirs}{flag}"
        )


def _topic_tally(results: ForecastResults, equation: str) -> Iterator[str]:
    horizon = PAPER_HORIZONS[-1]
    specs = [spec for spec in results.topic_specs if comparable_with(spec) == NO_TEXT]
    specs = [spec for spec in specs if parse_spec(spec).equation == equation]
    signs = [gap.sign for spec in specs if (gap := results.gap(spec, NO_TEXT, horizon))]
    if len(signs) > 1:
        yield (
            f"Of the {len(signs)} topic specifications with the {EQUATION_WORDS[equation]}, "
            f"{signs.count(1)} beat no text {ahead([horizon])}, {signs.count(-1)} lose to it, and "
            f"{signs.count(0)} are within {CLEAR:g} Monte Carlo errors of it."
            f"{results.flag(NO_TEXT, *specs)}"
        )
