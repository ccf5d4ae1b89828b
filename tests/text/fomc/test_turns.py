import random

import pytest

from textdsge.text.fomc.turns import split_turns


def said(text):
    return [(turn.name, turn.text) for turn in split_turns(text)[1]]


@pytest.mark.parametrize(
    ("tag", "name"),
    [
        ("MR. DUDLEY.1", "DUDLEY"),
        ("MR. KOHN:", "KOHN"),
        ("MR.STEIN.", "STEIN"),
        ("MR QUARLES.", "QUARLES"),
        ("MR, BLACK.", "BLACK"),
        ("MR. HARKER", "HARKER"),
        ("MS.\nSEGER.", "SEGER"),
        ("MR. D. LINDSEY.", "LINDSEY"),
        ("MR. McANDREWS.", "McANDREWS"),
        ("MR. LÓPEZ-SALIDO.", "LÓPEZ-SALIDO"),
        ("MR. DEL NEGRO.", "DEL NEGRO"),
        ("CHAIR YELLEN.", "YELLEN"),
        ("VICE CHAIRMAN CORRIGAN.", "CORRIGAN"),
        ("GOVERNOR KOHN.", "KOHN"),
        ("[MR. MATTINGLY(?)].", "MATTINGLY"),
        ("MESSRS. PRELL and TRUMAN.", "PRELL"),
        ("SPEAKER(?).", ""),
        ("SEVERAL.", ""),
    ],
)
def test_spellings_of_a_tag(tag, name):
    assert said(f"MR. OAK. Go on.\n{tag} Thank you.") == [("OAK", "Go on."), (name, "Thank you.")]


@pytest.mark.parametrize("line", ["NAIRU. It fell.", "LIBOR.", "PRESIDENT SYRON Yes", "U.S. GDP."])
def test_false_tags_stay_in_the_speech(line):
    assert said(f"MR. OAK. Take the\n{line}\nThanks.") == [("OAK", f"Take the {line} Thanks.")]


def test_tag_run_on_from_an_interruption():
    assert said("MR. OAK. I think-MS. ELM.\nNo.") == [("OAK", "I think-"), ("ELM", "No.")]


def test_stacked_tags_get_their_words_back():
    assert said("MR. OAK.\nMS. ELM.\nMR. ASH.\nIs it?\nIt is.\nThen we\nagree.\nGood.") == [
        ("OAK", "Is it?"),
        ("ELM", "It is."),
        ("ASH", "Then we agree. Good."),
    ]


def test_front_matter_and_appendix_are_not_speech():
    front, turns = split_turns("Mr. Oak\nMR. OAK. Done.\nEND OF MEETING\nMS. ELM. Appendix.")
    assert front == "Mr. Oak\n"
    assert [turn.text for turn in turns] == ["Done."]


def test_no_word_is_lost_or_reordered_however_tags_stack():
    rng = random.Random(1)
    for _ in range(200):
        lines = ["MR. OAK.", *rng.choices(["MS. ELM.", "MR. ASH.", "one.", "two", "three?"], k=20)]
        words = [word for _, text in said("\n".join(lines)) for word in text.split()]
        assert words == [line for line in lines if line.islower()]
