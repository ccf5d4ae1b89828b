"""One fit of one topic model (Section 3.2.1)."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from textdsge.errors import InputError
from textdsge.text.gibbs import fit_gibbs
from textdsge.text.terms import read_terms
from textdsge.text.topics import Topics, write_topics
from textdsge.text.variational import fit_variational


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
    own_seed = 1000 * seed + int(number)
    run = partial(fit_gibbs, checkpoint=checkpoint) if engine == "gibbs" else fit_variational
    probabilities, score = run(corpus.counts, int(k), own_seed, progress=progress, **schedule)
    write_topics(Topics(probabilities, corpus.vocabulary, engine, own_seed, score), fit)
