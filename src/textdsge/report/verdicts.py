"""The rules by which every study judges a paper's claim. docs/verdicts.md explains them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from textdsge.report.findings import DIFFERS, NOT_RUN, REPRODUCED, Claim
from textdsge.report.wording import UNCONVERGED, flag

CLEAR = 2.0  # Monte Carlo errors: a smaller gap may be chance
SIZE_FACTOR = 2.0
LEAST_SHARE = 0.9  # of a set of results, as 90% intervals hold nine values in ten
SCORE_TOLERANCE = 0.25  # log points an origin
STRONG_EVIDENCE, SOME_EVIDENCE = 10.0, 3.0  # Bayes factors, after Jeffreys
LARGEST_BAYES_FACTOR = 100.0  # that a few thousand draws can measure

UNKNOWN_CAUSE = "The cause is unknown."
NOT_MADE = "This run did not make the results that the claim needs."
NOT_CONVERGED = "There is no verdict until the chains have converged."
TOO_CLOSE = "The result is within Monte Carlo error of going the other way."
AS_MUCH = "by about as much as in the paper"


class Outcome(NamedTuple):
    agrees: bool | None  # None if the result cannot bear on the claim, because of `obstacle`
    rule: str  # completes "Reproduced if ..."
    obstacle: str = NOT_MADE


def doubt_unless(converged: bool) -> list[str]:
    return [] if converged else [UNCONVERGED]


def signs(values: ArrayLike, errors: ArrayLike = 0.0) -> np.ndarray:
    """Zero where a value could be Monte Carlo error."""
    return np.sign(values) * (np.abs(values) > CLEAR * np.asarray(errors))


def is_similar(ours: ArrayLike, published: ArrayLike) -> np.ndarray:
    ratios = np.divide(ours, published)
    return (ratios >= 1 / SIZE_FACTOR) & (ratios <= SIZE_FACTOR)


def same_direction(
    what: str, ours: ArrayLike | None, published: ArrayLike, errors: ArrayLike = 0.0
) -> Outcome:
    """`what` names the number, or each of several. `ours` is None if it was not computed."""
    rule = f"{what} has the paper's sign"
    if ours is None:
        return Outcome(None, rule)
    found = signs(ours, errors) * np.sign(published)
    agrees = False if (found < 0).any() else True if (found > 0).all() else None
    return Outcome(agrees, rule, TOO_CLOSE)


def same_size(
    what: str, ours: ArrayLike | None, published: ArrayLike, errors: ArrayLike = 0.0
) -> Outcome:
    rule = f"{what} is between half and twice the paper's"
    if ours is None:
        return Outcome(None, rule)
    ratios, reach = np.divide(ours, published), CLEAR * np.abs(np.divide(errors, published))
    if ((ratios + reach < 1 / SIZE_FACTOR) | (ratios - reach > SIZE_FACTOR)).any():
        return Outcome(False, rule)
    is_clear = is_similar(ratios - reach, 1) & is_similar(ratios + reach, 1)
    return Outcome(True if is_clear.all() else None, rule, TOO_CLOSE)


def nearly_all(what: str, agreeing: int, total: int, undecided: int = 0) -> Outcome:
    """`what` is a set and its test, as in "the means lie in the paper's intervals"."""
    rule = f"at least {LEAST_SHARE:.0%} of {what}"
    if not total:
        return Outcome(None, rule)
    least, most = (count / total >= LEAST_SHARE for count in (agreeing, agreeing + undecided))
    return Outcome(least if least == most else None, rule, NOT_CONVERGED)


def close_scores(what: str, gaps: ArrayLike | None) -> Outcome:
    """`gaps` are in log points an origin, which do not depend on the data's units."""
    rule = f"{what} by at most {SCORE_TOLERANCE} points an origin"
    return Outcome(None if gaps is None else bool((np.abs(gaps) <= SCORE_TOLERANCE).all()), rule)


@dataclass(frozen=True)
class Judge:
    """Writes a study's claims under one heading, so that every verdict has its explanation."""

    study: str
    group: str
    cause: str = UNKNOWN_CAUSE  # of a difference, unless the claim has its own
    spec: str = ""
    obstacle: str = ""  # to every verdict, as when the data are simulated

    def __call__(
        self,
        claim: str,
        published: str,
        ours: str,
        outcome: Outcome,
        doubts: Sequence[str],
        cause: str = "",
    ) -> Claim:
        """`doubts` say how the draws behind `ours` fall short. Any doubt withholds the verdict."""
        if self.obstacle:
            verdict, explanation = NOT_RUN, self.obstacle
        elif outcome.agrees is None and outcome.obstacle != TOO_CLOSE:
            verdict, explanation = NOT_RUN, outcome.obstacle
        elif doubts or outcome.agrees is None:
            verdict, explanation = NOT_RUN, NOT_CONVERGED if doubts else TOO_CLOSE
        else:
            verdict, explanation = (
                (REPRODUCED, "") if outcome.agrees else (DIFFERS, cause or self.cause)
            )
        ours += flag(doubts) if explanation != NOT_MADE else ""
        words = claim, published, ours, verdict, f"Reproduced if {outcome.rule}."
        return Claim(self.study, *words, self.group, explanation, self.spec)

    def change(
        self,
        claim: str,
        words: tuple[str, str],
        what: str,
        numbers: tuple[ArrayLike, ArrayLike | None],
        doubts: Sequence[str],
        errors: ArrayLike = 0.0,
        cause: str = "",
    ) -> list[Claim]:
        """One claim for the direction and one for the size. Each pair has the paper's first."""
        test = what, numbers[1], numbers[0], errors
        return [
            self(claim, *words, same_direction(*test), doubts, cause),
            self(f"{claim}, {AS_MUCH}", *words, same_size(*test), doubts, cause),
        ]
