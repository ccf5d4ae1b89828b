"""The default topic engine: gensim's variational Bayes, started from a short Gibbs run.

From a random start the variational updates settle in poor optima, as most documents are short.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from gensim.models import LdaModel
from scipy.sparse import csr_array

from textdsge.text.fit import completion_score
from textdsge.text.gibbs import Chain
from textdsge.text.topics import DOCUMENT_PRIOR, TERM_PRIOR

SCORED_DOCUMENTS = 4000
_SWEEPS_PER_PASS = 60  # Roughly their relative cost, so that progress runs evenly.


def fit_variational(
    counts: csr_array,
    topic_count: int,
    seed: int,
    *,
    warm_sweeps: int,
    passes: int,
    progress: Callable[[int, int], None] | None = None,
    **overrides: Any,
) -> tuple[np.ndarray, float]:
    """The (K, V) topic-term probabilities, and their completion score on a fixed subsample.

    `overrides` go to `LdaModel`. With no `warm_sweeps`, gensim starts at random and updates online.
    """

    def report(done: int) -> None:
        if progress:
            progress(done, warm_sweeps + _SWEEPS_PER_PASS * passes)

    generator = np.random.default_rng(seed)
    # With no decay, each batch update replaces the last outright: plain variational EM.
    schedule = {"update_every": 0, "decay": 0.0} if warm_sweeps else {}
    model = LdaModel(
        num_topics=topic_count,
        id2word=dict.fromkeys(range(counts.shape[1]), ""),
        eval_every=None,
        random_state=int(generator.integers(2**32)),
        dtype=np.float64,
        **{"alpha": DOCUMENT_PRIOR, "eta": TERM_PRIOR, **schedule, **overrides},
    )
    if warm_sweeps:
        model.state.sstats[:] = _warm_counts(Chain(counts, topic_count, seed), warm_sweeps, report)
        model.sync_state()
    spoken = np.flatnonzero(counts.sum(axis=1))
    # Shuffled, or each online update would see a single period.
    corpus = _Corpus(
        counts, generator.permutation(spoken), lambda n: report(warm_sweeps + _SWEEPS_PER_PASS * n)
    )
    model.update(corpus, passes=passes)
    probabilities = model.get_topics()
    scored = spoken[:: -(-len(spoken) // SCORED_DOCUMENTS)]
    return probabilities, completion_score(counts[scored], probabilities)


def _warm_counts(chain: Chain, sweeps: int, report: Callable[[int], None]) -> np.ndarray:
    while chain.sweeps_done < sweeps:
        chain.advance()
        report(chain.sweeps_done)
    return chain.term_counts()


class _Corpus:
    """The given rows, streamed as gensim reads them; `after_pass` gets the passes done."""

    def __init__(self, counts: csr_array, rows: np.ndarray, after_pass: Callable[[int], None]):
        self.counts, self.rows, self.after_pass = counts, rows, after_pass
        self.passes = 0

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[list[tuple[int, int]]]:
        for row in self.rows:
            span = slice(*self.counts.indptr[row : row + 2])
            terms, counts = self.counts.indices[span].tolist(), self.counts.data[span].tolist()
            yield list(zip(terms, counts, strict=True))
        self.passes += 1
        self.after_pass(self.passes)
