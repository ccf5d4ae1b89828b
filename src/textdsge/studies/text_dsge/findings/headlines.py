"""The results in a few sentences. Every number and direction is computed."""

from collections.abc import Iterator, Mapping, Sequence

from textdsge.report.findings import DIFFERS, REPRODUCED, Claim
from textdsge.report.verdicts import AS_MUCH
from textdsge.report.wording import format_number, from_to, listed
from textdsge.stages.names import EQUATION_WORDS, NO_TEXT, spec_words
from textdsge.stages.settings.specs import parse_spec
from textdsge.studies.text_dsge.exhibits.published import LEVEL_TOLERANCE
from textdsge.studies.text_dsge.findings.claims import SHIFTS, SHIFTS_GROUP, judge_of, level_gaps
from textdsge.studies.text_dsge.findings.results import PAPER_SPEC, POLICY_SHOCK, Results

_BLOCKS = {
    "In price setting": {
        "kappa_p": "the slope of the Phillips curve",
        "theta_p": "stickiness",
        "chi_p": "indexation",
    },
    "In the policy rule": {
        "gamma_pi": "the response to inflation",
        "gamma_y": "the response to output growth",
        "gamma_r": "smoothing",
    },
}
_STRONGEST = 3
_SEARCHED = "We found the recovered equation by searching for agreement with the paper."
TWO_EQUATIONS = (
    "Text enters by two equations. In the printed one the topics load on the six shocks, as the "
    "paper says. In the recovered one they load on the value of capital, last quarter's wage and "
    "output, the marginal utility of wealth, trend growth and hours. That list was found by "
    "searching for agreement with the paper's Figure 5 and posterior, so its match with them is no "
    "independent test. We have not seen the authors' code, and do not know what they ran."
)


def write_headlines(
    each: Sequence[Results], claims: Sequence[Claim], forecasts: Sequence[str] = ()
) -> list[str]:
    """`each` holds the results under each equation. The first of `forecasts` is the main one."""
    first, opening = each[0], []
    shifts = [" ".join(_shifts(results)) for results in each]
    if first.simulated:
        notice = (
            "These results come from simulated data. They show whether the methods recover known "
            "values, and say nothing about the economy or the paper."
        )
        opening = [notice, shifts.pop(0)]
    elif first.estimates is None:
        opening = [
            "This run has no full-sample estimates, so the paper's claims on them are untested."
        ]
    else:
        if gaps := level_gaps(first, NO_TEXT):
            opening.append(f"Without text, {_closeness(gaps)}.{first.flag(NO_TEXT)}")
        agreement = [sentence for results in each for sentence in _agreement(results, claims)]
        opening.append(" ".join(agreement + [_SEARCHED] * bool(agreement and each[-1].equation)))
    later = [TWO_EQUATIONS] * bool(each[-1].equation) + shifts
    later += [sentence for results in each for sentence in _selection(results)]
    every = [*opening, *forecasts[:1], *later, *first.chain_headline(), *forecasts[1:]]
    return list(filter(None, every))


def _closeness(gaps: Mapping[str, float]) -> str:
    close = sum(abs(gap) <= LEVEL_TOLERANCE for gap in gaps.values())
    return (
        f"{close} of the {len(gaps)} comparable posterior means are within {LEVEL_TOLERANCE} "
        "posterior standard deviations of the paper's"
    )


def _agreement(results: Results, claims: Sequence[Claim]) -> Iterator[str]:
    spec = PAPER_SPEC + results.equation
    group = judge_of(spec, SHIFTS_GROUP).group
    judged = [claim for claim in claims if claim.group == group]
    directions = sum(c.verdict == REPRODUCED for c in judged if not c.claim.endswith(AS_MUCH))
    sizes = sum(c.verdict == REPRODUCED for c in judged if c.claim.endswith(AS_MUCH))
    if gaps := level_gaps(results, spec):
        sentence = f"With text and the {EQUATION_WORDS[results.equation]}, {_closeness(gaps)}."
        if any(claim.verdict in (REPRODUCED, DIFFERS) for claim in judged):
            sentence += (
                f" Of the {len(SHIFTS)} shifts in the estimates that the paper attributes to text, "
                f"it reproduces the direction of {directions or 'none'} and the size of "
                f"{sizes or 'none'}."
            )
        yield sentence + results.flag(NO_TEXT, spec)


def _shifts(results: Results) -> Iterator[str]:
    for block, parameters in _BLOCKS.items():
        moves = []
        for parameter, words in parameters.items():
            if ours := results.shift(parameter):
                moves.append(f"{words} from {from_to(*ours)}")
                if results.spec == PAPER_SPEC + results.equation and not results.simulated:
                    moves[-1] += " (paper: {:.3g} to {:.3g})".format(
                        *results.published_shift(parameter)
                    )
        if moves:
            added, flag = _added(results), results.flag(NO_TEXT, results.spec)
            yield f"{block}, adding {added} moves {listed(moves)}.{flag}"


def _added(results: Results) -> str:
    block = spec_words(parse_spec(results.spec).printed)
    return f"{block} with the {EQUATION_WORDS[results.equation]}"


def _selection(results: Results) -> Iterator[str]:
    if results.loadings is None:
        return
    active = results.loadings[results.loadings["median"] != 0]
    policy = active[active["shock"] == POLICY_SHOCK].set_index("series")["median_per_sd"]
    sentence = (
        f"Of the {results.loadings['series'].nunique()} series added, "
        f"{active['series'].nunique()} have a non-zero median loading"
    )
    has_policy_shock = POLICY_SHOCK in set(results.loadings["shock"])
    detail = f" on some shock, and {len(policy)} on the monetary policy shock"
    if results.equation:
        sentence += " under the recovered equation, in which no series loads on a shock"
    sentence += f"{detail * has_policy_shock}."
    strongest = policy.sort_values(key=abs, ascending=False).head(_STRONGEST)
    if names := [f"“{name}” ({format_number(size, 2)})" for name, size in strongest.items()]:
        sentence += f" Strongest on that shock, per standard deviation: {listed(names)}."
    yield sentence + results.flag(results.spec)
