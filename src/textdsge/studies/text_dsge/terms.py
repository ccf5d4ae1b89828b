"""The corpus of the topic models: members' and staff's words in FOMC1 and FOMC2."""

from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.text.parquet import read_stamped
from textdsge.text.preprocessing import count_terms
from textdsge.text.terms import DocumentTerms, write_terms


def read_spoken(
    utterances: Path, start: str, end: str, whole_meetings: bool = False
) -> pd.DataFrame:
    """What members and staff said in the sample, in FOMC1 and FOMC2 unless `whole_meetings`."""
    spoken = read_stamped(utterances)[0].to_pandas()
    return spoken[
        (spoken["section"].isin(["FOMC1", "FOMC2"]) | whole_meetings)
        & spoken["role"].isin(["member", "staff"])
        & spoken["date"].dt.to_period("Q").between(pd.Period(start), pd.Period(end))
    ]


def preprocess_utterances(
    *, utterances: Path, terms: Path, start: str, end: str, min_count: int, generic_words: list[str]
) -> None:
    """Stage: the sample's utterances to counts of terms (Supplement B.2)."""
    spoken = read_spoken(utterances, start, end)
    if spoken.empty:
        raise InputError(
            f"{utterances}: nothing was said in FOMC1 or FOMC2 from {start} to {end}. Add "
            "transcripts, mark sections with corpus.sections, or change data.start and data.end."
        )
    counts, lexicon = count_terms(spoken["text"], min_count, generic_words)
    if len(lexicon.vocabulary) < 2:
        raise InputError(
            f"{utterances}: fewer than two terms appear at least {min_count} times. "
            "Add transcripts, or lower topics.min_count."
        )
    write_terms(DocumentTerms(counts, lexicon, spoken.drop(columns="text")), terms)
