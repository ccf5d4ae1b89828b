"""Stages: a block's series for one span of origins, from what had been published by then."""

from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.publishers.minutes import release_date
from textdsge.sources.tables.series import read_series, write_series
from textdsge.stages.sample import with_gaps
from textdsge.text.languages import warn_of_other_language
from textdsge.text.parquet import read_stamped
from textdsge.text.passages import passages_of
from textdsge.text.preprocessing import count_known_terms, count_terms
from textdsge.text.series import topic_shares
from textdsge.text.shares import centred_log_ratios
from textdsge.text.terms import DocumentTerms, write_terms
from textdsge.text.topics import read_topics


def learn_terms(
    *,
    documents: Path,
    terms: Path,
    block: str,
    span: str,
    start: str,
    delay: int | None,
    topics: int,
    language: str,
    min_count: int,
    generic_words: list[str],
) -> None:
    """From the documents published by the span's first origin. No `delay` means FOMC minutes."""
    found = _published(documents, delay, start, span)
    warn_of_other_language(list(found["text"]), language, f"blocks.{block}.language")
    passages = passages_of(found)
    counts, lexicon = count_terms(passages["text"], min_count, generic_words, language=language)
    if len(lexicon.vocabulary) < topics:
        raise InputError(
            f"{block}: the documents from {start} to {span} have only {len(lexicon.vocabulary)} "
            f"frequent terms, too few for {topics} topics. Choose a later real_time.first_origin."
        )
    write_terms(DocumentTerms(counts, lexicon, passages[["date"]].reset_index(drop=True)), terms)


def infer_series(
    *,
    documents: Path,
    best: Path,
    noncore: Path,
    start: str,
    last: str,
    delay: int | None,
    gaps: list[str],
) -> None:
    """With the topics fixed, a quarter's shares depend on its own documents alone."""
    topics, passages = read_topics(best), passages_of(_published(documents, delay, start, last))
    counts = count_known_terms(passages["text"], topics.lexicon)
    shares = topic_shares(
        DocumentTerms(counts, topics.lexicon, passages[["date"]]), topics, start, last
    )
    write_series(with_gaps(centred_log_ratios(shares), gaps), noncore)


def cut_series(*, series: Path, noncore: Path, last: str) -> None:
    """Ready series are dated by the quarter in which they became known."""
    write_series(read_series(series).loc[: pd.Period(last)], noncore)


def _published(documents: Path, delay: int | None, start: str, last: str) -> pd.DataFrame:
    found = read_stamped(documents)[0].to_pandas()
    if delay is None:
        found["date"] = pd.to_datetime([release_date(day.date()) for day in found["date"]])
    else:
        found["date"] += pd.Timedelta(days=delay)
    return found[found["date"].dt.to_period("Q").between(pd.Period(start), pd.Period(last))]
