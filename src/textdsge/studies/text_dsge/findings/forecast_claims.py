"""The paper's claims about forecasts (Section 3.4.1), each with the rule that decides it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from textdsge.report.findings import Claim
from textdsge.report.verdicts import (
    AS_MUCH,
    CLEAR,
    SCORE_TOLERANCE,
    Judge,
    Outcome,
    close_scores,
    same_direction,
    same_size,
)
from textdsge.report.wording import ahead, signed
from textdsge.stages.evaluation.names import PAPER_HORIZONS
from textdsge.stages.findings.forecast_results import ForecastResults, Gap
from textdsge.stages.names import NO_TEXT
from textdsge.stages.settings.specs import parse_spec
from textdsge.stages.settings.topics import PARTS
from textdsge.studies.text_dsge.findings.claims import ABSENT, ON_SIMULATED_DATA, judge_of
from textdsge.studies.text_dsge.findings.results import PAPER_SPEC

GROUP = "Forecasts (Monte Carlo errors in brackets)"
RMSE_GAIN = 10.0  # percent, as the paper words it
TOPIC_SPECS = tuple(f"k{count}_{part}" for count in (20, 30, 40) for part in PARTS)

_OUR_FACTORS = (
    "Our factors may not be the authors'. We searched six readings of them against Supplement F. "
    "Fewer factors, a quarter's first edition and other timings come no nearer. Factors of "
    "undifferenced projections do slightly, and they also lose to no text 8 quarters ahead, but "
    "they do not give the paper's loss at 1 and 4 quarters."
)
_RECOVERED_SCORES = (
    "The recovered equation leaves this unexplained, and our topics are not the authors'. We ruled "
    "out short chains, because the scores agree with those of long runs. We also ruled out the "
    "number of topics and the section, because the best of our nine topic models gains only about "
    "half as much as the paper's best 8 quarters ahead."
)
_NO_EMBEDDINGS = "Embeddings need a service, which `embeddings.url` names."

_MARGIN = f"{CLEAR:g} Monte Carlo errors"
_Test = tuple[Callable[[Gap], bool], str]
_HIGHER: _Test = (lambda gap: gap.sign > 0, f"is higher by more than {_MARGIN}")
_LOWER: _Test = (lambda gap: gap.sign < 0, f"is lower by more than {_MARGIN}")
_UNBEATEN: _Test = (lambda gap: gap.sign >= 0, f"is not lower by more than {_MARGIN}")
_CLOSE: _Test = (
    lambda gap: abs(gap.size) / gap.origins <= SCORE_TOLERANCE,
    f"differs by at most {SCORE_TOLERANCE} points an origin",
)
_OTHER_TOPICS = [spec for spec in TOPIC_SPECS if spec != PAPER_SPEC]
_RANKINGS = (  # claim, the first specifications, the second, horizons, the test of every pair
    ("Text improves forecasts 4 and 8 quarters ahead", [PAPER_SPEC], [NO_TEXT], (4, 8), _HIGHER),
    ("Text changes little 1 quarter ahead", TOPIC_SPECS, [NO_TEXT], (1,), _CLOSE),
    ("Every topic model beats no text 8 quarters ahead", TOPIC_SPECS, [NO_TEXT], (8,), _HIGHER),
    (
        "40 topics on both parts is the best topic model",
        [PAPER_SPEC],
        _OTHER_TOPICS,
        (4, 8),
        _UNBEATEN,
    ),
    ("Greenbook factors worsen forecasts", ["greenbook"], [NO_TEXT], PAPER_HORIZONS, _LOWER),
    (
        "Greenbook factors do worse than every topic model",
        ["greenbook"],
        TOPIC_SPECS,
        PAPER_HORIZONS,
        _LOWER,
    ),
    (
        "Topics do at least as well as embeddings",
        [PAPER_SPEC],
        ["embeddings"],
        PAPER_HORIZONS,
        _UNBEATEN,
    ),
)
_VARIABLES = (  # claim, observable, horizon, the paper's words, whether the RMSE falls
    ("Text improves forecasts of the funds rate", "interest_rate", 8, "more than 10% lower", True),
    ("Text improves forecasts of hours", "hours", 8, "more than 10% lower", True),
    ("Text improves forecasts of output growth", "output_growth", 4, "about 10% lower", True),
    ("Text worsens forecasts of inflation", "inflation", 1, "higher", False),
)


def judge_forecast_claims(results: ForecastResults, equation: str = "") -> list[Claim]:
    groups = (_levels, _rankings, _variables)
    return [claim for group in groups for claim in group(results, equation)]


def _under(equation: str, specs: Sequence[str]) -> list[str]:
    return [spec if spec == NO_TEXT else spec + equation for spec in specs]


def _judge(results: ForecastResults, specs: Sequence[str]) -> Judge:
    blocks = {parse_spec(spec).block for spec in specs}
    spec = next((spec for spec in specs if spec.startswith(PAPER_SPEC)), specs[0])
    judge = judge_of(spec, GROUP)
    if results.simulated:
        return replace(judge, obstacle=ON_SIMULATED_DATA)
    if "embeddings" in blocks and specs[-1] not in results.specs:
        return replace(judge, obstacle=_NO_EMBEDDINGS)
    if blocks == {"greenbook", None}:
        return replace(judge, cause=_OUR_FACTORS)
    return replace(judge, cause=_RECOVERED_SCORES) if parse_spec(spec).is_recovered else judge


def _levels(results: ForecastResults, equation: str) -> Iterator[Claim]:
    what = f"each joint log score {ahead(PAPER_HORIZONS)} differs from the paper's"
    for spec, words in ((NO_TEXT, "without text"), (PAPER_SPEC + equation, "with text")):
        published = ", ".join(f"{score:.1f}" for score in results.published.loc[spec, "score"])
        ours, gaps = score_gaps(results, spec)
        outcome = close_scores(what, gaps or None)
        if not gaps and ours != ABSENT:
            outcome = outcome._replace(obstacle="Sums over other origins cannot be compared.")
        claim = f"The log scores {words} are as published"
        yield _judge(results, [spec])(claim, published, ours, outcome, results.doubts(spec))


def score_gaps(results: ForecastResults, spec: str) -> tuple[str, list[float]]:
    """Our scores in words, and their gaps to the paper's in points an origin, if they compare."""
    cells, gaps, same_origins = [], [], True
    for horizon, paper in results.published.loc[spec].iterrows():
        if (ours := results.score(spec, horizon)) is None:
            return ABSENT, []
        cells.append(f"{ours['score']:.1f} ({ours['mc_se']:.1f})")
        gaps.append(abs(ours["score"] - paper["score"]) / paper["origins"])
        same_origins &= ours["origins"] == paper["origins"]
    if not same_origins:
        return f"{', '.join(cells)}, over other origins", []
    return f"{', '.join(cells)}, at most {max(gaps):.2f} points an origin from the paper's", gaps


def _rankings(results: ForecastResults, equation: str) -> Iterator[Claim]:
    scores, origins = results.published["score"], results.published["origins"]
    for claim, firsts, seconds, horizons, test in _RANKINGS:
        firsts, seconds = _under(equation, firsts), _under(equation, seconds)
        pairs, (holds, words) = list(product(firsts, seconds, horizons)), test
        theirs = [scores[first, h] - scores[second, h] for first, second, h in pairs]
        gaps = [gap for pair in pairs if (gap := results.gap(*pair)) is not None]
        held, ours = sum(map(holds, gaps)), ABSENT
        if gaps:
            ours = f"{_span(gaps, str)}; holds in {held} of {len(gaps)}"
            if unclear := sum(gap.sign == 0 for gap in gaps):
                ours += f"; {unclear} within Monte Carlo error of zero"
            ours += f"; {len(pairs) - len(gaps)} not run" * (len(gaps) < len(pairs))
        # One failure refutes the claim, but only the full set of comparisons can confirm it.
        agrees = None if held == len(gaps) < len(pairs) else held == len(pairs)
        scored = f"the joint log score {ahead(horizons)} of {_each(firsts)}"
        against = f"that of {_each(seconds)}"
        judge, doubts = _judge(results, [*firsts, *seconds]), results.doubts(*firsts, *seconds)
        outcome = Outcome(agrees, f"{scored}, against {against}, {words}")
        yield judge(claim, _span(theirs, signed), ours, outcome, doubts)
        if test in (_HIGHER, _LOWER) and len(firsts) == len(seconds) == 1:
            each = [(gap.size / gap.origins, gap.se / gap.origins) for gap in gaps]
            sizes, errors = np.transpose(each) if len(gaps) == len(pairs) else (None, 0.0)
            paper = np.divide(theirs, [origins[first, h] for first, _, h in pairs])
            what = f"the gap between {scored} and {against}, in points an origin,"
            outcome, ours = same_size(what, sizes, paper, errors), _span(gaps, str) or ABSENT
            yield judge(f"{claim}, {AS_MUCH}", _span(theirs, signed), ours, outcome, doubts)


def _variables(results: ForecastResults, equation: str) -> Iterator[Claim]:
    specs = [PAPER_SPEC + equation, NO_TEXT]
    judge, doubts = _judge(results, specs), results.doubts(*specs)
    for claim, observable, horizon, published, falls in _VARIABLES:
        gap, claim = (
            results.rmse_change(specs[0], observable, horizon),
            f"{claim} {ahead([horizon])}",
        )
        words = f"RMSE {published}", f"RMSE {gap} percent" if gap else ABSENT
        size, error = (gap.size, gap.se) if gap else (None, 0.0)
        what = f"the change that 40 topics make to the RMSE {ahead([horizon])}"
        if falls:
            yield from judge.change(claim, words, what, (-RMSE_GAIN, size), doubts, error)
        else:  # The paper gives no size.
            yield judge(claim, *words, same_direction(what, size, 1, error), doubts)


def _span(values: Sequence, show: Callable[..., str]) -> str:
    if len(values) <= len(PAPER_HORIZONS):
        return ", ".join(map(show, values))
    return f"{show(min(values))} to {show(max(values))}"


def _each(specs: Sequence[str]) -> str:
    return specs[0] if len(specs) == 1 else f"each of {', '.join(specs)}"
