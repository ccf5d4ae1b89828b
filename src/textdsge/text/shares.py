"""Topic shares of documents and quarters with the topics held fixed, and their log ratios."""

from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from textdsge.text.topics import DOCUMENT_PRIOR

_MAX_STEPS = 200


def infer_shares(counts: csr_array, probabilities: np.ndarray) -> np.ndarray:
    """(documents, topics) shares, each row positive and summing to one.

    Shares s solve s_k = (prior + expected words of topic k given s) / (K prior + words). This is
    the posterior mode of the log ratios: unique, and close to the posterior mean of the shares.
    """
    by_term = np.ascontiguousarray(probabilities.T, dtype=np.float64)
    shares = np.empty((counts.shape[0], len(probabilities)))
    for row, (start, stop) in enumerate(pairwise(counts.indptr)):
        shares[row] = _solve(counts.data[start:stop], by_term[counts.indices[start:stop]])
    return shares


def quarterly_shares(
    counts: csr_array, dates: pd.Series, probabilities: np.ndarray, quarters: pd.PeriodIndex
) -> pd.DataFrame:
    """Shares of each quarter's documents taken as one text; NaN for a quarter with no words."""
    rows = quarters.get_indexer(pd.DatetimeIndex(dates).to_period("Q"))
    inside = np.flatnonzero(rows >= 0)
    membership = csr_array(
        (np.ones(len(inside)), (rows[inside], inside)), shape=(len(quarters), len(dates))
    )
    pooled = membership @ counts
    shares = infer_shares(pooled, probabilities)
    shares[pooled.sum(axis=1) == 0] = np.nan
    return pd.DataFrame(shares, index=quarters)


def centred_log_ratios(shares: pd.DataFrame) -> pd.DataFrame:
    logs = np.log(shares)
    return logs.sub(logs.mean(axis=1, skipna=False), axis=0)


def _solve(counts: np.ndarray, by_term: np.ndarray) -> np.ndarray:
    """Newton's method on sum(counts log(by_term s)) + prior sum(log s) - mass sum(s).

    The function is concave, and with this `mass` its maximum lies on the simplex. Steps are in
    relative terms, s (1 + step), which keeps the equations well scaled when a share is tiny.
    """
    topic_count = by_term.shape[1]
    mass = counts.sum() + DOCUMENT_PRIOR * topic_count
    shares = np.full(topic_count, 1 / topic_count)
    for _ in range(_MAX_STEPS):
        # An EM step first: it is cheap, and recovers at once from a share that fell too far.
        shares = (shares * (counts / (by_term @ shares) @ by_term) + DOCUMENT_PRIOR) / mass
        origins = by_term * shares / (by_term @ shares)[:, None]
        gradient = counts @ origins + DOCUMENT_PRIOR - mass * shares
        curvature = (origins.T * counts) @ origins + DOCUMENT_PRIOR * np.eye(topic_count)
        step = np.linalg.solve(curvature, gradient)
        shares *= 1 + step / max(1, -step.min() / 0.9)
        if np.abs(step).max() < 1e-6:  # Convergence is quadratic, so the error is now about 1e-12.
            return shares / shares.sum()
    raise ArithmeticError("Topic shares did not converge.")
