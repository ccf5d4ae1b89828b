import pytest

from textdsge.text.fomc.furniture import strip_furniture


@pytest.mark.parametrize(
    "header",
    [
        "8/18/87      -5-",
        "2/9-10/88",
        "6/30-7/1/98 12",
        "17",
        "- 4 -",
        "September 16, 2008     4 of 108",
        "April 30\u2013May 1, 2019   Page 3 of 90",
        "January 27-28, 2015  Authorized for Public Release  7 of 300",
        "February 3, 1999--Morning Session",
        "December 11 Session",
    ],
)
def test_header_inside_a_sentence_goes(header):
    assert strip_furniture(f"MR. OAK. Prices are\n\f  {header}\n\n rising.") == (
        "MR. OAK. Prices are\nrising."
    )


@pytest.mark.parametrize(
    "footnote",
    [
        "1\n  The materials used by Mr. Oak are appended to this transcript (appendix 1).",
        "1 The materials used by Mr. Oak are appended to this transcript\n(appendix 1).",
        "________\n2/ Copies of the charts are in the files.",
        "3\nMr. Elm left the room.\n4\nThe chart is appended to this transcript (appendix 4).",
    ],
)
def test_footnote_goes(footnote):
    assert strip_furniture(f"MR. OAK. Prices are\n{footnote}\n\frising.") == (
        "MR. OAK. Prices are\nrising."
    )


def test_speech_that_looks_like_furniture_stays():
    speech = "MR. OAK. I count\n11 of 17 in favor, at\n2 percent since\nJune 30, 1999\nor so."
    assert strip_furniture(speech) == speech
