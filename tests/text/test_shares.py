import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array
from scipy.special import softmax

from textdsge.text.shares import centred_log_ratios, infer_shares, quarterly_shares

TOPICS = np.array([[0.6, 0.3, 0.1], [0.1, 0.2, 0.7]])


@pytest.mark.parametrize("seed", range(30))
def test_shares_are_positive_and_solve_their_equation(seed):
    generator = np.random.default_rng(seed)
    size = generator.choice([2, 8, 40, 200])
    topics = softmax(generator.normal(0, generator.choice([0.01, 1, 6]), (size, 300)), axis=1)
    mixtures = generator.dirichlet(np.full(size, 0.05), 5) @ topics
    counts = generator.multinomial([0, 1, 50, 20_000, 10**8], mixtures)
    shares = infer_shares(csr_array(counts), topics)
    expected_words = shares * (counts / (shares @ topics) @ topics.T)
    assert shares.min() > 0
    np.testing.assert_allclose(
        shares, (1 + expected_words) / (size + counts.sum(axis=1, keepdims=True)), rtol=1e-9
    )


@pytest.mark.parametrize("counts", [[700, 500, 800], [1300, 600, 100]])
def test_shares_are_near_the_exact_posterior_mean_even_for_an_absent_topic(counts):
    first = (np.arange(400_000) + 0.5) / 400_000
    grid = np.column_stack([first, 1 - first])
    mean = softmax(np.log(grid @ TOPICS) @ counts) @ grid
    np.testing.assert_allclose(infer_shares(csr_array([counts]), TOPICS)[0], mean, rtol=0.02)


def test_quarters_pool_their_documents_and_silent_ones_are_gaps():
    counts = csr_array([[9, 0, 1], [0, 0, 0], [0, 5, 5], [1, 1, 8], [50, 0, 0]])
    dates = pd.to_datetime(["2000-01-01", "2000-05-01", "2000-03-31", "2000-12-31", "1999-12-31"])
    quarters = pd.period_range("2000Q1", "2000Q4", freq="Q")
    shares = quarterly_shares(counts, pd.Series(dates), TOPICS, quarters)
    pooled = infer_shares(csr_array([[9, 5, 6], [1, 1, 8]]), TOPICS)
    np.testing.assert_allclose(shares.iloc[[0, 3]], pooled)
    ratios = centred_log_ratios(shares)
    assert ratios.iloc[1:3].isna().all(axis=None)
    np.testing.assert_allclose(ratios.iloc[[0, 3], 0], np.log(pooled[:, 0] / pooled[:, 1]) / 2)
