"""The corpus of a block's topic model: passages of its documents."""

from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.stages.gaps import report_gaps
from textdsge.text.defaults import ENGLISH
from textdsge.text.languages import warn_of_other_language
from textdsge.text.parquet import read_stamped
from textdsge.text.passages import passages_of
from textdsge.text.preprocessing import count_terms
from textdsge.text.terms import DocumentTerms, write_terms


def preprocess_documents(
    *,
    documents: Path,
    terms: Path,
    learning: Path,
    block: str,
    start: str,
    end: str,
    delay: int,
    until: str,
    topics: int,
    min_count: int,
    generic_words: list[str],
    language: str = ENGLISH,
) -> None:
    """Stage: counts of terms. `learning` ends at `until`, and nothing later affects it."""
    found = read_stamped(documents)[0].to_pandas()
    found["date"] += pd.Timedelta(days=delay)
    quarters, sample = found["date"].dt.to_period("Q"), pd.period_range(start, end, freq="Q")
    present = pd.Series(sample.isin(quarters), sample)
    report_gaps(present, "there is no document", Path(f"blocks.{block}.documents"))
    found = found[quarters.isin(sample)]
    warn_of_other_language(list(found["text"]), language, f"blocks.{block}.language")
    passages = passages_of(found)
    learnt = int((passages["date"].dt.to_period("Q") <= pd.Period(until)).sum())
    if not learnt:
        raise InputError(
            f"blocks.{block}.learn_until: no document is dated from {start} to {until}. Choose a "
            "later quarter."
        )
    counts, lexicon = count_terms(passages["text"], min_count, generic_words, learnt, language)
    if len(lexicon.vocabulary) < topics:
        raise InputError(
            f"blocks.{block}.documents: only {len(lexicon.vocabulary)} terms appear {min_count} "
            f"times or more up to {until}, too few for {topics} topics. Add documents, or lower "
            f"topics.min_count or blocks.{block}.topics."
        )
    dates = passages[["date"]].reset_index(drop=True)
    write_terms(DocumentTerms(counts, lexicon, dates), terms)
    write_terms(DocumentTerms(counts[:learnt], lexicon, dates[:learnt]), learning)
