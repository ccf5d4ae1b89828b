from functools import partial

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array

from textdsge.kernels.lda import log_likelihood
from textdsge.text.fit import coherence, completion_score
from textdsge.text.gibbs import Chain, fit_gibbs
from textdsge.text.variational import fit_variational

ENGINES = {
    "gibbs": partial(fit_gibbs, burn_in=100, sweeps=50, thin=5),
    "gensim": partial(fit_variational, warm_sweeps=100, passes=2),
    "gensim alone": partial(fit_variational, warm_sweeps=0, passes=60),
}


@pytest.fixture(scope="module")
def truth():
    return np.random.default_rng(0).dirichlet(np.full(50, 0.1), 3)


@pytest.fixture(scope="module")
def counts(truth):
    generator = np.random.default_rng(1)
    shares = generator.dirichlet(np.ones(3), 200)
    lengths = np.append(0, generator.integers(1, 200, 199))
    return csr_array(generator.multinomial(lengths, shares @ truth))


@pytest.mark.parametrize("engine", ENGINES)
def test_known_topics_are_recovered_reproducibly_with_progress(engine, counts, truth):
    reports = []
    found, score = ENGINES[engine](counts, 3, 1, progress=lambda *report: reports.append(report))
    distance = np.abs(found[:, None] - truth).sum(axis=2) / 2
    assert distance[linear_sum_assignment(distance)].max() < 0.1
    assert found.dtype == np.float64
    assert found.min() > 0
    np.testing.assert_allclose(found.sum(axis=1), 1)
    assert reports == sorted(set(reports))
    assert reports[-1][0] == reports[-1][1]
    again, score_again = ENGINES[engine](counts, 3, 1)
    assert (again.tobytes(), score_again) == (found.tobytes(), score)
    assert ENGINES[engine](counts, 3, 2)[1] != score


def test_gibbs_averages_the_thinned_draws_after_burn_in(counts):
    chain, draws, scores = Chain(counts, 4, 7), [], []
    for sweep in range(1, 11):
        chain.advance()
        if sweep in (6, 9):
            weights = chain.term_counts() + 0.5
            draws.append(weights / weights.sum(axis=1, keepdims=True))
            scores.append(log_likelihood(chain.by_word, chain.totals, 0.5) / counts.sum())
    found, score = fit_gibbs(counts, 4, 7, burn_in=3, sweeps=7, thin=3)
    np.testing.assert_allclose(found, np.mean(draws, axis=0))
    assert score == pytest.approx(np.mean(scores))


@pytest.mark.parametrize("stop", [3, 14, 20])
def test_a_resumed_chain_equals_an_uninterrupted_one(stop, counts, tmp_path, monkeypatch):
    monkeypatch.setattr("textdsge.chains.SECONDS_BETWEEN_SAVES", 0)
    run = partial(fit_gibbs, counts, 5, 1, burn_in=10, sweeps=10, thin=3)

    def interrupt(done, total):
        if done == stop:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(progress=interrupt, checkpoint=tmp_path / "state")
    sweeps = []
    found, score = run(progress=lambda done, _: sweeps.append(done), checkpoint=tmp_path / "state")
    assert sweeps == list(range(stop + 1, 21))
    expected, expected_score = run()
    assert (found.tobytes(), score) == (expected.tobytes(), expected_score)


def test_completion_prefers_the_true_topics(counts, truth):
    flat = np.full_like(truth, 1 / 50)
    scores = [completion_score(counts, truth + blur * (flat - truth)) for blur in (1e-6, 0.3, 1)]
    assert scores == sorted(scores, reverse=True)
    assert scores[-1] == pytest.approx(-np.log(50))


def test_coherence_of_terms_that_are_together_apart_and_independent():
    documents = csr_array([[1, 2, 0, 1], [3, 1, 0, 0], [0, 0, 1, 1], [0, 0, 1, 0], [0, 0, 0, 0]])
    topics = np.array([[1, 1, 0, 0], [1, 0, 1, 0], [1, 0, 0, 1]]) / 2
    np.testing.assert_allclose(coherence(documents, topics, top=2), [1, -1, 0], atol=1e-12)
