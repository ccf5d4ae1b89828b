"""From fitted topics to the non-core series (Section 3.2.1)."""

import warnings
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.series import write_series
from textdsge.text.series import topic_shares
from textdsge.text.shares import centred_log_ratios
from textdsge.text.terms import read_terms
from textdsge.text.topics import read_topics, write_topics


def choose_topics(*, fits: list[Path], best: Path) -> None:
    """Stage: keep the fit with the highest score."""
    write_topics(max(map(read_topics, fits), key=lambda topics: topics.score), best)


def infer_topic_shares(
    *,
    terms: Path,
    best: Path,
    shares: Path,
    noncore: Path,
    sections: list[str],
    start: str,
    end: str,
) -> None:
    """Stage: quarterly shares of members' words in `sections`, and their centred log ratios."""
    corpus, topics = read_terms(terms), read_topics(best)
    table = topic_shares(corpus, topics, start, end, role=["member"], section=sections)
    _report_gaps(table, " or ".join(sections), terms)
    write_series(table, shares)
    write_series(centred_log_ratios(table), noncore)


def _report_gaps(table: pd.DataFrame, sections: str, terms: Path) -> None:
    gaps = table.index[table.isna().any(axis=1)]
    if len(gaps) == len(table):
        raise InputError(
            f"{terms}: no member speaks in {sections} in any quarter. Check the transcripts' "
            "attendance lists, or mark the sections with corpus.sections."
        )
    if len(gaps):
        listed = ", ".join(map(str, gaps[:8])) + (", ..." if len(gaps) > 8 else "")
        warnings.warn(
            f"No member speaks in {sections} in {len(gaps)} of {len(table)} quarters ({listed}); "
            "the topic shares have gaps there.",
            stacklevel=2,
        )
