"""One fit of one topic model (Section 3.2.1)."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from textdsge.errors import InputError
from textdsge.text.engines import fit_once
from textdsge.text.terms import read_terms
from textdsge.text.topics import write_topics


def fit_topics(
    *,
    terms: Path,
    fit: Path,
    k: str,
    number: str,
    seed: int,
    engine: str,
    schedule: dict[str, Any],
    progress: Callable[[int, int], None] | None = None,
    checkpoint: Path | None = None,
) -> None:
    """Stage: the `number`-th fit of `k` topics."""
    corpus = read_terms(terms)
    if not 2 <= int(k) <= len(corpus.vocabulary):
        raise InputError(
            f"{terms}: cannot fit {k} topics to {len(corpus.vocabulary)} terms. Choose "
            "topics.counts between 2 and the number of terms, or lower topics.min_count."
        )
    topics = fit_once(corpus, int(k), seed, int(number), engine, schedule, progress, checkpoint)
    write_topics(topics, fit)
