"""The real transcripts against outside labels. Run with -s to see the measured agreement."""

import numpy as np
import pandas as pd
import pytest

from textdsge.text.fomc.utterances import parse_meeting


def parse(shared, date):
    return parse_meeting(shared / f"data/fomc/transcripts/FOMC{date}meeting.txt")


def test_sections_agree_with_public_labels(shared):
    spans = pd.read_csv(shared / "reference/sections/spans.csv")
    agreeing = total = 0
    # Where two sources label a meeting, Durham's (first in the alphabet) is used.
    for date, labels in spans.groupby("date"):
        utterances = parse(shared, date)
        ours = np.repeat(utterances["section"].to_numpy(), utterances["text"].str.split().map(len))
        place = (np.arange(len(ours)) + 0.5) / len(ours)
        theirs = np.full(len(ours), "other", dtype=object)
        for span in labels[labels["source"] == labels["source"].min()].itertuples():
            theirs[(place >= span.start) & (place < span.end)] = span.section
        agreeing += (ours == theirs).sum()
        total += len(ours)
    print(f"{agreeing / total:.2%} of words agree in {spans['date'].nunique()} meetings")
    assert agreeing / total >= 0.93


@pytest.mark.parametrize("date", [19870818, 19990203, 20080916, 20191211])
def test_pdf_and_text_give_the_same_meeting(shared, date):
    from_pdf = parse_meeting(shared / f"samples/pdf/FOMC{date}meeting.pdf")
    from_text = parse(shared, date)
    pd.testing.assert_frame_equal(from_pdf.drop(columns="text"), from_text.drop(columns="text"))
    assert (from_pdf["text"] == from_text["text"]).mean() > 0.95


@pytest.mark.parametrize(
    ("date", "speaker", "roles"),
    [
        (19990203, "Kohn", {"staff"}),
        (20080916, "Kohn", {"member"}),
        (20080916, "Dudley", {"staff"}),
        (20090318, "Dudley", {"member"}),
        (19990203, "Fisher", {"staff"}),
        (20080916, "Fisher", {"member"}),
        (19930323, "Lindsey", {"member", "staff"}),
        (19960820, "Meyer", {"member"}),
    ],
)
def test_roles_on_the_day(shared, date, speaker, roles):
    utterances = parse(shared, date)
    assert set(utterances.loc[utterances["speaker"] == speaker, "role"]) == roles


def test_meeting_that_lacks_its_first_part(shared):
    assert set(parse(shared, 19880517)["section"]) == {"FOMC2", "other"}
