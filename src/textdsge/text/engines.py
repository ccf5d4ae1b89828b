"""One fit of a topic model, by either engine."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from textdsge.text.gibbs import fit_gibbs
from textdsge.text.terms import DocumentTerms
from textdsge.text.topics import Topics
from textdsge.text.variational import fit_variational


def fit_once(
    corpus: DocumentTerms,
    count: int,
    seed: int,
    number: int,
    engine: str,
    schedule: Mapping[str, Any],
    progress: Callable[[int, int], None] | None = None,
    checkpoint: Path | None = None,
) -> Topics:
    """The `number`-th fit, from 1, of `count` topics."""
    own_seed = 1000 * seed + number
    run = partial(fit_gibbs, checkpoint=checkpoint) if engine == "gibbs" else fit_variational
    probabilities, score = run(corpus.counts, count, own_seed, progress=progress, **schedule)
    return Topics(probabilities, corpus.lexicon, engine, own_seed, score)
