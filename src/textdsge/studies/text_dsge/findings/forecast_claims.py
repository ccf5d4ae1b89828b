"""The paper's claims about forecasts (Section 3.4.1), each with the rule that decides it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

from textdsge.report.findings import UNKNOWN_CAUSE, Claim
from textdsge.report.wording import ahead, signed
from textdsge.studies.text_dsge.evaluation.names import PAPER_HORIZONS
from textdsge.studies.text_dsge.exhibits.catalogue import NO_TEXT
from textdsge.studies.text_dsge.findings.claims import (
    ABSENT,
    LEAST_SHARE_OF_SHIFT,
    ON_SIMULATED_DATA,
    Evidence,
    judge_of,
)
from textdsge.studies.text_dsge.findings.forecast_results import CLEAR, ForecastResults, Gap
from textdsge.studies.text_dsge.findings.results import PAPER_SPEC
from textdsge.studies.text_dsge.settings.specs import parse_spec
from textdsge.studies.text_dsge.settings.topics import PARTS

GROUP = "Forecasts (Monte Carlo errors in brackets)"
SCORE_TOLERANCE = 1.5  # percent of the paper's score
MODEST_GAP = 18.0  # points: twice the widest of the paper's gaps
RMSE_GAIN = 10.0  # percent, as the paper words it
TOPIC_SPECS = tuple(f"k{count}_{part}" for count in (20, 30, 40) for part in PARTS)

_OUR_FACTORS = (
    f"{UNKNOWN_CAUSE} The paper gives neither its number of Greenbook factors nor the edition that "
    "stands for a quarter, so our factors may not be the authors'."
)
_NO_EMBEDDINGS = "Embeddings need a service, which `embeddings.url` names."

_MARGIN = f"{CLEAR:g} Monte Carlo errors"
_Test = tuple[Callable[[Gap], bool], str]
_HIGHER: _Test = (lambda gap: gap.sign > 0, f"is higher by more than {_MARGIN}")
_LOWER: _Test = (lambda gap: gap.sign < 0, f"is lower by more than {_MARGIN}")
_UNBEATEN: _Test = (lambda gap: gap.sign >= 0, f"is not lower by more than {_MARGIN}")
_CLOSE: _Test = (
    lambda gap: abs(gap.size) <= MODEST_GAP + CLEAR * gap.se,
    f"differs by at most {MODEST_GAP:g} points (twice the paper's widest gap) plus {_MARGIN}",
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


def _claim(
    results: ForecastResults,
    evidence: Evidence,
    specs: Sequence[str],
    claim: str,
    published: str,
    rule: str,
) -> Claim:
    blocks = {parse_spec(spec).block for spec in specs}
    ours = evidence.ours if evidence == ABSENT else evidence.ours + results.flag(*specs)
    _, agrees, obstacle = evidence
    if results.simulated:
        agrees, obstacle = None, ON_SIMULATED_DATA
    elif "embeddings" in blocks and specs[-1] not in results.specs:
        obstacle = _NO_EMBEDDINGS
    spec = next((spec for spec in specs if spec.startswith(PAPER_SPEC)), specs[0])
    judge = judge_of(spec, GROUP, _OUR_FACTORS if blocks == {"greenbook", None} else "")
    return judge(claim, published, ours, agrees, f"Reproduced if {rule}.", obstacle=obstacle)


def _levels(results: ForecastResults, equation: str) -> Iterator[Claim]:
    rule = (
        f"the joint log scores {ahead(PAPER_HORIZONS)} are each within {SCORE_TOLERANCE}% of the "
        "paper's, over as many origins"
    )
    for spec, words in ((NO_TEXT, "without text"), (PAPER_SPEC + equation, "with text")):
        paper = results.published.loc[spec]
        published = ", ".join(f"{score:.1f}" for score in paper["score"])
        claim = f"The log scores {words} are as published"
        yield _claim(results, level_evidence(results, spec), [spec], claim, published, rule)


def level_evidence(results: ForecastResults, spec: str) -> Evidence:
    cells, gaps, same_origins = [], [], True
    for horizon, paper in results.published.loc[spec].iterrows():
        if (ours := results.score(spec, horizon)) is None:
            return ABSENT
        cells.append(f"{ours['score']:.1f} ({ours['mc_se']:.1f})")
        gaps.append(100 * abs(ours["score"] / paper["score"] - 1))
        same_origins &= ours["origins"] == paper["origins"]
    if not same_origins:
        return Evidence(f"{', '.join(cells)}, over other origins", None, "The sums do not compare.")
    ours = f"{', '.join(cells)}, at most {max(gaps):.2f}% from the paper's"
    return Evidence(ours, bool(max(gaps) <= SCORE_TOLERANCE))


def _rankings(results: ForecastResults, equation: str) -> Iterator[Claim]:
    paper = results.published["score"]
    for claim, firsts, seconds, horizons, (holds, words) in _RANKINGS:
        firsts, seconds = _under(equation, firsts), _under(equation, seconds)
        pairs = list(product(firsts, seconds, horizons))
        theirs = [
            paper[first, horizon] - paper[second, horizon] for first, second, horizon in pairs
        ]
        gaps = [gap for pair in pairs if (gap := results.gap(*pair)) is not None]
        evidence = ABSENT
        if gaps:
            held = sum(map(holds, gaps))
            ours = f"{_span(gaps, str)}; holds in {held} of {len(gaps)}"
            if unclear := sum(gap.sign == 0 for gap in gaps):
                ours += f"; {unclear} within Monte Carlo error of zero"
            ours += f"; {len(pairs) - len(gaps)} not run" * (len(gaps) < len(pairs))
            # One failure refutes the claim, but only the full set of comparisons can confirm it.
            evidence = Evidence(
                ours, None if held == len(gaps) < len(pairs) else held == len(pairs)
            )
        rule = (
            f"the joint log score {ahead(horizons)} of {_each(firsts)}, against that of "
            f"{_each(seconds)}, {words}"
        )
        published = _span(theirs, signed)
        yield _claim(results, evidence, [*firsts, *seconds], claim, published, rule)


def _variables(results: ForecastResults, equation: str) -> Iterator[Claim]:
    least, spec = LEAST_SHARE_OF_SHIFT * RMSE_GAIN, PAPER_SPEC + equation
    for claim, observable, horizon, published, falls in _VARIABLES:
        evidence = ABSENT
        if (gap := results.rmse_change(spec, observable, horizon)) is not None:
            agrees = gap.sign < 0 and gap.size <= -least if falls else gap.sign > 0
            evidence = Evidence(f"RMSE {gap} percent", agrees)
        change = f"lower by at least {least:g}% and" if falls else "higher"
        rule = f"the RMSE {ahead([horizon])} is {change} by more than {_MARGIN} with 40 topics"
        claim = f"{claim} {ahead([horizon])}"
        yield _claim(results, evidence, [spec, NO_TEXT], claim, f"RMSE {published}", rule)


def _span(values: Sequence, show: Callable[..., str]) -> str:
    if len(values) <= len(PAPER_HORIZONS):
        return ", ".join(map(show, values))
    return f"{show(min(values))} to {show(max(values))}"


def _each(specs: Sequence[str]) -> str:
    return specs[0] if len(specs) == 1 else f"each of {', '.join(specs)}"
