"""The rules for verdicts, each on the case that called for it."""

import pytest

from textdsge.report.verdicts import (
    NOT_CONVERGED,
    Judge,
    Outcome,
    close_scores,
    doubt_unless,
    nearly_all,
    same_direction,
    same_size,
)

JUDGE = Judge("study", "group")


@pytest.mark.parametrize("agrees", [True, False])
def test_unconverged_draws_give_no_verdict(agrees):
    claim = JUDGE("claim", "1", "2", Outcome(agrees, "so"), doubt_unless(False))
    assert (claim.verdict, claim.explanation) == ("not run", NOT_CONVERGED)
    assert claim.ours == "2 [not converged]"
    assert JUDGE("claim", "1", "2", Outcome(agrees, "so"), []).verdict != "not run"


def test_direction_and_size_are_judged_apart():
    changes = 0.052 - 0.0745, 0.0018 - 0.0745
    claims = JUDGE.change("The curve is flatter", ("", ""), "the change", changes, [])
    assert [claim.verdict for claim in claims] == ["reproduced", "differs"]


@pytest.mark.parametrize(
    ("ours", "direction", "size"),
    [
        (-1, False, False),
        (0.1, None, False),
        (0.55, True, None),
        (1.2, True, True),
        (3, True, False),
    ],
)
def test_monte_carlo_error_can_leave_either_open(ours, direction, size):
    for sign in (1, -1):
        assert same_direction("", sign * ours, sign, 0.1).agrees is direction
        assert same_size("", sign * ours, sign, 0.1).agrees is size


def test_a_larger_share_never_does_worse():
    assert (nearly_all("", 31, 35).agrees, nearly_all("", 11, 12).agrees) == (False, True)
    assert [nearly_all("", n, 10, undecided=2).agrees for n in (6, 7)] == [False, None]


def test_scores_are_compared_by_their_gap():
    assert [close_scores("", gaps).agrees for gaps in ([0.2, -0.1], [0.1, -0.3])] == [True, False]
