import pytest

from textdsge.text.fomc.sections import find_sections
from textdsge.text.fomc.speakers import Speaker

CHAIR, STAFF = Speaker("Oak", "member", chairs=True), Speaker("Elm", "staff")
FILLER = " And so on." * 150
POINTER = (STAFF, "[Statement--see Appendix.]")
DESK = [(STAFF, "Markets were calm." + FILLER), (CHAIR, "Without objection.")]
OUTLOOK = [(STAFF, "The forecast has growth and spending up. " * 70), (CHAIR, "Our go-round.")]
REPORTS = [
    (Speaker(name, "member"), "In our District, contacts are cheerful." + FILLER)
    for name in ("Ash", "Fir", "Yew")
]
SUMMARY = [(CHAIR, FILLER * 2)]
ROLL_CALL = (STAFF, "Chairman Oak Yes President Ash No Governor Fir Yes Governor Yew Yes")
POLICY = [
    (STAFF, "You may wish to ease." + FILLER),
    (Speaker("Ash", "member"), "I support alternative B."),
    (STAFF, "In the implementation of policy for the immediate future, the Committee seeks..."),
    ROLL_CALL,
]
RANGES = [POINTER, (CHAIR, "The ranges for M3. " * 5), ROLL_CALL]
UPDATE = [(CHAIR, "An update on this morning's data."), (STAFF, "Sales rose." + FILLER)]
CLOSE = [(CHAIR, "One more item."), (STAFF, "A memo." + FILLER), ROLL_CALL]


def check(*parts, **options):
    turns = [turn for _, part in parts for turn in part]
    found = find_sections(*zip(*turns, strict=True), **options)
    labels = [label for label, part in parts for _ in part]
    for number in (1, 2):
        expected = [i for i, label in enumerate(labels) if label == number]
        assert list(found[f"FOMC{number}"]) == expected


def test_each_section_opens_with_its_briefing():
    check((0, DESK), (1, OUTLOOK + REPORTS), (2, POLICY), (0, CLOSE))


def test_briefings_that_are_only_pointers():
    check((0, [POINTER, DESK[1]]), (1, [POINTER, POINTER, *REPORTS]), (2, [POINTER, *POLICY[1:]]))


def test_money_ranges_belong_to_neither_section():
    check((1, OUTLOOK + REPORTS), (0, RANGES), (2, POLICY))


def test_data_update_does_not_end_the_go_round():
    check((1, OUTLOOK + REPORTS + UPDATE), (2, POLICY))


@pytest.mark.parametrize("staff_outlook", [False, True])
def test_go_round_that_the_chair_sums_up(staff_outlook):
    check(
        (0, DESK),
        (int(staff_outlook), OUTLOOK[:1]),
        (1, OUTLOOK[1:] + REPORTS + SUMMARY),
        (2, POLICY),
        staff_outlook=staff_outlook,
    )


def test_missing_parts_are_not_invented():
    check((0, DESK), (1, OUTLOOK + REPORTS))
    check((2, POLICY[1:]))
    check((0, [(CHAIR, "Good evening.")]))
