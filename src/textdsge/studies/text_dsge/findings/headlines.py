"""The results in a few sentences. Every number and direction is computed."""

from collections.abc import Iterator, Sequence

from textdsge.report.findings import DIFFERS, REPRODUCED, Claim
from textdsge.report.wording import format_number, listed
from textdsge.studies.text_dsge.exhibits.catalogue import NO_TEXT, spec_label
from textdsge.studies.text_dsge.findings.claims import (
    LEVEL_TOLERANCE,
    SHIFTS_GROUP,
    from_to,
    level_gaps,
)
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


def write_headlines(results: Results, claims: Sequence[Claim]) -> list[str]:
    parts = (
        _overall(results, claims),
        _shifts(results),
        _selection(results),
        chain_headline(results),
    )
    return [sentence for part in parts for sentence in part]


def _overall(results: Results, claims: Sequence[Claim]) -> Iterator[str]:
    if results.simulated:
        yield (
            "These results come from simulated data. They show whether the methods recover known "
            "values, and say nothing about the economy or the paper."
        )
        return
    if results.estimates is None:
        yield "This run has no full-sample estimates, so the paper's claims on them are untested."
    shifts = [claim.verdict for claim in claims if claim.group == SHIFTS_GROUP]
    if tested := shifts.count(REPRODUCED) + shifts.count(DIFFERS):
        yield (
            f"Of the {tested} shifts in the estimates that the paper attributes to text, this run "
            f"reproduces {shifts.count(REPRODUCED) or 'none'}.{results.flag(NO_TEXT, PAPER_SPEC)}"
        )
    for spec, words in ((NO_TEXT, "Without text"), (PAPER_SPEC, "With text")):
        if gaps := level_gaps(results, spec):
            close = sum(abs(gap) <= LEVEL_TOLERANCE for gap in gaps.values())
            yield (
                f"{words}, {close} of the {len(gaps)} comparable posterior means are within "
                f"{LEVEL_TOLERANCE} posterior standard deviations of the paper's"
                f".{results.flag(spec)}"
            )


def _shifts(results: Results) -> Iterator[str]:
    for block, parameters in _BLOCKS.items():
        moves = []
        for parameter, words in parameters.items():
            if ours := results.shift(parameter):
                moves.append(f"{words} from {from_to(*ours)}")
                if results.spec == PAPER_SPEC and not results.simulated:
                    moves[-1] += " (paper: {:.3g} to {:.3g})".format(
                        *results.published_shift(parameter)
                    )
        if moves:
            added, flag = spec_label(results.spec), results.flag(NO_TEXT, results.spec)
            yield f"{block}, adding {added} moves {listed(moves)}.{flag}"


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
