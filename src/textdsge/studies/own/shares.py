"""From a block's topics to its non-core series."""

from pathlib import Path

from textdsge.sources.tables.series import write_series
from textdsge.stages.sample import with_gaps
from textdsge.text.series import topic_shares
from textdsge.text.shares import centred_log_ratios
from textdsge.text.terms import read_terms
from textdsge.text.topics import read_topics


def infer_block_shares(
    *, terms: Path, best: Path, shares: Path, noncore: Path, start: str, end: str, gaps: list[str]
) -> None:
    """Stage: the topics' shares of each quarter's words, and their centred log ratios."""
    table = topic_shares(read_terms(terms), read_topics(best), start, end)
    write_series(table, shares)
    write_series(with_gaps(centred_log_ratios(table), gaps), noncore)
