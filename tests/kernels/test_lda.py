import itertools

import numpy as np
import pytest
from scipy.special import gammaln
from scipy.stats import chisquare

from textdsge.kernels.lda import LANES, log_likelihood, sweep, tally

ALPHA, BETA = 0.7, 0.3


def tables(documents, words, topics, topic_count):
    width = -(-topic_count // LANES) * LANES
    by_document = np.zeros((documents.max() + 1, width), np.int32)
    by_word = np.zeros((words.max() + 1, width), np.int32)
    tally(documents, topics, by_document)
    tally(words, topics, by_word)
    return by_document, by_word, np.bincount(topics, minlength=topic_count)


def log_dirichlet_multinomial(counts, prior):
    size = counts.shape[1] * prior
    cells = gammaln(counts + prior) - gammaln(prior)
    return cells.sum() + (gammaln(size) - gammaln(counts.sum(axis=1) + size)).sum()


@pytest.mark.parametrize("stretch", [1, 2, 64])
@pytest.mark.parametrize(
    ("documents", "words", "topic_count"),
    [([0, 0, 0, 1, 1], [0, 0, 1, 1, 2], 3), ([0, 0], [0, 1], 19), ([0, 1, 0], [0, 0, 1], 8)],
)
def test_the_chain_visits_assignments_as_often_as_the_enumerated_posterior_says(
    documents, words, topic_count, stretch
):
    documents, words = np.array(documents, np.int32), np.array(words, np.int32)
    posterior = []
    for topics in itertools.product(range(topic_count), repeat=len(words)):
        by_document, by_word, _ = tables(documents, words, np.array(topics, np.uint16), topic_count)
        posterior.append(
            log_dirichlet_multinomial(by_document[:, :topic_count], ALPHA)
            + log_dirichlet_multinomial(by_word[:, :topic_count].T, BETA)
        )
    posterior = np.exp(posterior) / np.exp(posterior).sum()

    topics = np.zeros(len(words), np.uint16)
    counts = tables(documents, words, topics, topic_count)
    draws = np.empty((30_000, len(words)), int)
    for draw, states in enumerate(np.random.default_rng(1).bit_generator.random_raw((30_000, 6))):
        for state in states:  # Thinned, as the test assumes independent draws.
            sweep(documents, words, topics, *counts, ALPHA, BETA, stretch, state)
        draws[draw] = topics
    cells = np.ravel_multi_index(draws.T, (topic_count,) * len(words))
    visits = np.bincount(cells, minlength=len(posterior))
    assert chisquare(visits, posterior * len(draws)).pvalue > 1e-3


@pytest.mark.parametrize("topic_count", [2, 8, 20, 300])
def test_counts_stay_those_of_the_assignments_and_give_their_likelihood(topic_count):
    generator = np.random.default_rng(topic_count)
    documents, words = generator.integers(30, size=(2, 5000), dtype=np.int32)
    topics = generator.integers(topic_count, size=5000, dtype=np.uint16)
    before, counts = topics.copy(), tables(documents, words, topics, topic_count)
    sweep(documents, words, topics, *counts, ALPHA, BETA, 16, np.uint64(5))
    assert (topics != before).any()
    for kept, recounted in zip(counts, tables(documents, words, topics, topic_count), strict=True):
        np.testing.assert_array_equal(kept, recounted)
    direct = log_dirichlet_multinomial(counts[1][:, :topic_count].T, BETA)
    assert log_likelihood(counts[1], counts[2], BETA) == pytest.approx(direct)
