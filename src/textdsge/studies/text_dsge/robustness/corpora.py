"""Other choices of which words the topics are learnt from."""

from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.studies.text_dsge.terms import read_spoken
from textdsge.text.preprocessing import count_terms
from textdsge.text.terms import DocumentTerms, write_terms


def count_whole_meetings(
    *, utterances: Path, terms: Path, start: str, end: str, min_count: int, generic_words: list[str]
) -> None:
    """Stage: counts of terms in all that members and staff said, in any part of a meeting."""
    spoken = read_spoken(utterances, start, end, whole_meetings=True)
    counts, lexicon = count_terms(spoken["text"], min_count, generic_words)
    write_terms(DocumentTerms(counts, lexicon, spoken.drop(columns="text")), terms)


def count_early_terms(
    *,
    utterances: Path,
    terms: Path,
    all_terms: Path,
    start: str,
    origin: str,
    end: str,
    min_count: int,
    generic_words: list[str],
) -> None:
    """Stage: the vocabulary known at `origin`, counted up to then (`terms`) and up to `end`."""
    spoken = read_spoken(utterances, start, end).sort_values("date", kind="stable")
    known = int((spoken["date"].dt.to_period("Q") <= pd.Period(origin)).sum())
    if not known:
        raise InputError(
            f"{utterances}: nothing was said in FOMC1 or FOMC2 from {start} to {origin}. Add "
            "transcripts, or move forecast.first_origin later."
        )
    counts, lexicon = count_terms(spoken["text"], min_count, generic_words, learn_from=known)
    labels = spoken.drop(columns="text")
    write_terms(DocumentTerms(counts[:known], lexicon, labels.iloc[:known]), terms)
    write_terms(DocumentTerms(counts, lexicon, labels), all_terms)
