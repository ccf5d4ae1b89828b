"""The non-core series of a variant with topics, or speakers, of its own."""

from pathlib import Path

from textdsge.sources.tables.series import write_series
from textdsge.text.series import topic_shares
from textdsge.text.shares import centred_log_ratios
from textdsge.text.terms import read_terms
from textdsge.text.topics import read_topics


def infer_variant_shares(
    *,
    terms: Path,
    fits: list[Path],
    noncore: Path,
    roles: list[str],
    start: str,
    end: str,
    passed_over: Path | None = None,
    place: int = 0,
) -> None:
    """Stage: centred log shares of all that `roles` say in `terms`, by quarter.

    The topics are those at `place` among `fits`, not counting a fit that is `passed_over`.
    """
    used = read_topics(passed_over).seed if passed_over else None
    topics = [fit for fit in map(read_topics, fits) if fit.seed != used][place]
    shares = topic_shares(read_terms(terms), topics, start, end, role=roles)
    write_series(centred_log_ratios(shares), noncore)
