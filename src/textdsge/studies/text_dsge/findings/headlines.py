"""The results in a few sentences. Every number and direction is computed."""

from collections.abc import Iterator, Mapping, Sequence

from textdsge.report.findings import DIFFERS, REPRODUCED, Claim
from textdsge.report.wording import format_number, listed
from textdsge.studies.text_dsge.exhibits.catalogue import EQUATION_WORDS, NO_TEXT, spec_words
from textdsge.studies.text_dsge.exhibits.published import LEVEL_TOLERANCE
from textdsge.studies.text_dsge.findings.claims import (
    SHIFTS_GROUP,
    from_to,
    judge_of,
    level_gaps,
)
from textdsge.studies.text_dsge.findings.results import PAPER_SPEC, POLICY_SHOCK, Results
from textdsge.studies.text_dsge.settings.specs import parse_spec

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
TWO_EQUATIONS = (
    "Text enters by two equations. In the printed one the topics load on the six shocks, as the "
    "paper says. In the recovered one they load on the value of capital, last quarter's wage and "
    "output, the marginal utility of wealth, trend growth and hours. That list was found by "
    "searching for agreement with the paper's Figure 5 and posterior, so its match with them is no "
    "independent test. We have not seen the authors' code, and do not know what they ran."
)


def write_headlines(each: Sequence[Results], claims: Sequence[Claim]) -> list[str]:
    """`each` holds the results under each equation."""
    first, headlines = each[0], []
    if first.simulated:
        headlines.append(
            "These results come from simulated data. They show whether the methods recover known "
            "values, and say nothing about the economy or the paper."
        )
    elif first.estimates is None:
        headlines.append(
            "This run has no full-sample estimates, so the paper's claims on them are untested."
        )
    if each[-1].equation:
        headlines.append(TWO_EQUATIONS)
    for results in () if first.simulated else each:
        headlines += _agreement(results, claims)
    if not first.simulated and (gaps := level_gaps(first, NO_TEXT)):
        headlines.append(f"Without text, {_closeness(gaps)}.{first.flag(NO_TEXT)}")
    for results in each:
        headlines += [*_shifts(results), *_selection(results)]
    return [*headlines, *chain_headline(first)]


def _closeness(gaps: Mapping[str, float]) -> str:
    close = sum(abs(gap) <= LEVEL_TOLERANCE for gap in gaps.values())
    return (
        f"{close} of the {len(gaps)} comparable posterior means are within {LEVEL_TOLERANCE} "
        "posterior standard deviations of the paper's"
    )


def _agreement(results: Results, claims: Sequence[Claim]) -> Iterator[str]:
    spec = PAPER_SPEC + results.equation
    group = judge_of(spec, SHIFTS_GROUP).group
    shifts = [claim.verdict for claim in claims if claim.group == group]
    if gaps := level_gaps(results, spec):
        sentence = f"With text and the {EQUATION_WORDS[results.equation]}, {_closeness(gaps)}."
        if tested := shifts.count(REPRODUCED) + shifts.count(DIFFERS):
            sentence += (
                f" Of the {tested} shifts in the estimates that the paper attributes to text, it "
                f"reproduces {shifts.count(REPRODUCED) or 'none'}."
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


def chain_headline(results: Results) -> Iterator[str]:
    if (table := results.convergence) is None:
        return
    doubtful = results.unconverged_words
    outcome = f"have not converged ({doubtful})" if doubtful else "have converged"
    yield (
        f"The chains {outcome}: the highest R-hat is {table['max_rhat'].max(skipna=False):.3f} and "
        f"the lowest bulk effective sample size is {table['min_ess_bulk'].min(skipna=False):.0f}."
    )
