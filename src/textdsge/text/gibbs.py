"""The paper's engine: collapsed Gibbs sampling with burn-in, thinning and posterior means."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from textdsge.chains import Arrays, run_chain
from textdsge.kernels.lda import LANES, log_likelihood, sweep, tally
from textdsge.text.topics import DOCUMENT_PRIOR, TERM_PRIOR

# Tokens are mixed within windows of this size: neighbours then seldom share a document or a
# word, while the counts of the documents in play still fit the processor's cache.
_WINDOW = 2**16


class Chain:
    """The topic of every token, and the counts that follow. Sweep n depends only on (seed, n)."""

    def __init__(self, counts: csr_array, topic_count: int, seed: int) -> None:
        self.seed = seed
        self.sweeps_done = 0
        generator = np.random.default_rng(seed)
        self.documents, self.words = _tokens(counts, generator)
        width = -(-topic_count // LANES) * LANES
        self.by_document = np.zeros((counts.shape[0], width), np.int32)
        self.by_word = np.zeros((counts.shape[1], width), np.int32)
        self.totals = np.zeros(topic_count, np.int64)
        # Short enough that under 1% of proposals for a topic of average size are rejected.
        self.stretch = int(np.clip(len(self.words) // (200 * topic_count), 1, 512))
        self.assign(generator.integers(topic_count, size=len(self.words), dtype=np.uint16))

    def assign(self, topics: np.ndarray) -> None:
        self.topics = topics
        for rows, table in (self.documents, self.by_document), (self.words, self.by_word):
            table[:] = 0
            tally(rows, topics, table)
        self.totals[:] = self.by_word.sum(axis=0)[: len(self.totals)]

    def advance(self) -> None:
        self.sweeps_done += 1
        state = np.random.SeedSequence([self.seed, self.sweeps_done]).generate_state(1, np.uint64)
        tables = self.by_document, self.by_word, self.totals
        sweep(
            self.documents,
            self.words,
            self.topics,
            *tables,
            DOCUMENT_PRIOR,
            TERM_PRIOR,
            self.stretch,
            state[0],
        )

    def term_counts(self) -> np.ndarray:
        """(K, V): how many tokens of each term each topic holds."""
        return self.by_word[:, : len(self.totals)].T


def fit_gibbs(
    counts: csr_array,
    topic_count: int,
    seed: int,
    *,
    burn_in: int,
    sweeps: int,
    thin: int,
    progress: Callable[[int, int], None] | None = None,
    checkpoint: Path | None = None,
) -> tuple[np.ndarray, float]:
    """Means over every `thin`-th of the `sweeps` that follow burn-in.

    Returns the (K, V) topic-term probabilities and log p(words | assignments) per word.
    A `checkpoint` must belong to these arguments; resuming from it changes no number.
    """
    run = _Averages(Chain(counts, topic_count, seed), burn_in, sweeps, thin)
    run_chain(run, None, progress, checkpoint)
    draws = sweeps // thin
    return run.probabilities / draws, float(run.score) / draws / len(run.chain.words)


class _Averages:
    """A chain, and the sums over its kept sweeps."""

    def __init__(self, chain: Chain, burn_in: int, sweeps: int, thin: int) -> None:
        self.chain, self.total = chain, burn_in + sweeps
        self._kept = range(burn_in + thin, self.total + 1, thin)
        self.probabilities, self.score = np.zeros(chain.term_counts().shape), np.zeros(())

    @property
    def done(self) -> int:
        return self.chain.sweeps_done

    def advance(self) -> None:
        self.chain.advance()
        if self.done in self._kept:
            weights = self.chain.term_counts() + TERM_PRIOR
            self.probabilities += weights / weights.sum(axis=1, keepdims=True)
            self.score += log_likelihood(self.chain.by_word, self.chain.totals, TERM_PRIOR)

    def state(self) -> Arrays:
        sums = {"probabilities": self.probabilities, "score": self.score}
        return sums | {"sweeps_done": np.array(self.done), "topics": self.chain.topics}

    def restore(self, state: Arrays) -> None:
        self.chain.assign(state["topics"])
        self.chain.sweeps_done = int(state["sweeps_done"])
        self.probabilities, self.score = state["probabilities"], state["score"]


def _tokens(counts: csr_array, generator: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The document and the word of each token, in the order of a sweep."""
    documents = np.repeat(np.arange(counts.shape[0], dtype=np.int32), counts.sum(axis=1))
    words = np.repeat(counts.indices.astype(np.int32, copy=False), counts.data)
    for start in range(0, len(words), _WINDOW):
        order = generator.permutation(min(_WINDOW, len(words) - start))
        for column in documents, words:
            column[start : start + _WINDOW] = column[start + order]
    return documents, words
