import pytest

from textdsge.text.fomc.speakers import identify, read_attendance
from textdsge.text.fomc.turns import split_turns

OLD_LIST = """Staff statements appended: Mr. Birch, Secretary
A meeting was held on Tuesday.
PRESENT: Mr. Hawthorn, Chairman
Mr. LaRch
Mr. Linden
Mr. Willow
Messrs. Maple and Poplar, Presidents of the Federal Reserve Banks
Mr. Birch, Secretary and Economist
Messrs. Linden and Spruce, Associate Economists
Ms. Willow, Assistant Director
"""
NEW_LIST = """A joint meeting was held on Tuesday.
Ann B. Birch, Chair
Thomas I. Spruce, and Mary Elm, Alternate Members
James A. Maple, Secretary
Lee Thomas, 2 Economist
"""


def speakers(transcript):
    front, turns = split_turns(transcript)
    return [speaker[:2] for speaker in identify(turns, read_attendance(front))]


@pytest.mark.parametrize(
    ("listing", "tag", "expected"),
    [
        (OLD_LIST, "MR. POPLAR", ("Poplar", "member")),
        (OLD_LIST, "MR. LARCH", ("LaRch", "member")),
        (OLD_LIST, "MR. BIRCH", ("Birch", "staff")),
        (NEW_LIST, "MS. BIRCH", ("Birch", "member")),
        (NEW_LIST, "MR. MAPLE", ("Maple", "staff")),
        (NEW_LIST, "MR. THOMAS", ("Thomas", "staff")),
        (OLD_LIST, "MR. LINDEN", ("Linden", "member")),
        (OLD_LIST, "MR. D. LINDEN", ("Linden", "staff")),
        (OLD_LIST, "MR. WILLOW", ("Willow", "member")),
        (OLD_LIST, "MS. WILLOW", ("Willow", "staff")),
        (OLD_LIST, "CHAIRMAN HAWTORN", ("Hawthorn", "member")),
        (OLD_LIST, "MR. STRANGER", ("Stranger", "other")),
        (OLD_LIST, "SEVERAL", ("Unknown", "other")),
    ],
)
def test_name_and_role_come_from_that_days_list(listing, tag, expected):
    assert speakers(f"{listing}{tag}. Thank you.") == [expected]


def test_member_left_off_the_list_is_known_by_address():
    transcript = f"{OLD_LIST}CHAIRMAN HAWTHORN. Governor Yew.\nMS. YEW. Thank you."
    assert speakers(transcript)[1] == ("Yew", "member")
