"""How good a set of topics is, by measures that do not depend on the engine."""

import numpy as np
from scipy.sparse import csr_array

from textdsge.text.shares import infer_shares
from textdsge.text.topics import top_terms


def completion_score(counts: csr_array, probabilities: np.ndarray) -> float:
    """Log probability per word of half of each document, given shares inferred from the rest."""
    seen = counts.copy()
    # The same halves for every model, so that differences between scores are not noise.
    seen.data = np.random.default_rng(0).binomial(counts.data, 0.5)
    unseen = (counts - seen).tocoo()
    seen.eliminate_zeros()
    shares = infer_shares(seen, probabilities)
    predicted = np.einsum("nk,kn->n", shares[unseen.row], probabilities[:, unseen.col])
    return float(np.average(np.log(predicted), weights=unseen.data))


def coherence(counts: csr_array, probabilities: np.ndarray, top: int = 10) -> np.ndarray:
    """Each topic's mean normalised pointwise mutual information over pairs of its top terms.

    -1 when they never share a document, 0 when independent, 1 when always together.
    """
    present = (counts > 0).astype(np.float64).tocsc()
    documents = np.count_nonzero(counts.sum(axis=1))
    scores = []
    for terms in top_terms(probabilities, top):
        joint = (present[:, terms].T @ present[:, terms]).toarray() / documents
        first, second = np.triu_indices(len(terms), 1)
        both, apart = joint[first, second], joint[first, first] * joint[second, second]
        with np.errstate(divide="ignore", invalid="ignore"):
            association = np.log(both / apart) / -np.log(both)
        scores.append(np.select([both == 0, both == 1], [-1, 1], association).mean())
    return np.array(scores)
