"""From a block's topics to its non-core series."""

from pathlib import Path

import pandas as pd

from textdsge.sources.series import write_series
from textdsge.studies.text_dsge.sample import with_gaps
from textdsge.text.shares import centred_log_ratios, quarterly_shares
from textdsge.text.terms import read_terms
from textdsge.text.topics import read_topics


def infer_block_shares(
    *, terms: Path, best: Path, shares: Path, noncore: Path, start: str, end: str, gaps: list[str]
) -> None:
    """Stage: the topics' shares of each quarter's words, and their centred log ratios."""
    corpus, topics = read_terms(terms), read_topics(best)
    quarters = pd.period_range(start, end, freq="Q", name="quarter")
    table = quarterly_shares(
        corpus.counts, corpus.documents["date"], topics.probabilities, quarters
    ).set_axis(topics.names(), axis=1)
    write_series(table, shares)
    write_series(with_gaps(centred_log_ratios(table), gaps), noncore)
