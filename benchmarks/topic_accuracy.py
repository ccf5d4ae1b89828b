"""Compare a finished topic model with the paper's Table 1, and its shares with MCMC means.

python benchmarks/topic_accuracy.py OUT/text/terms.parquet OUT/topics/k40/best.parquet [TABLE.csv]

TABLE.csv has the paper's 15 stems for each topic, separated by spaces, in a column `top_stems`.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from textdsge.text.shares import infer_shares
from textdsge.text.terms import read_terms
from textdsge.text.topics import DOCUMENT_PRIOR, read_topics

BURN_IN, DRAWS, QUARTERS = 300, 1500, 4


def topics_found(ours: list[list[str]], published: list[list[str]]) -> int:
    return sum(any(len(set(stems) & set(topic)) >= 5 for stems in ours) for topic in published)


def posterior_mean(counts: np.ndarray, probabilities: np.ndarray, seed: int) -> np.ndarray:
    """Gibbs sampling of one text's shares with the topics held fixed."""
    generator = np.random.default_rng(seed)
    by_term, counts = probabilities.T[counts > 0], counts[counts > 0]
    draws = [np.ones(len(probabilities))]
    for _ in range(BURN_IN + DRAWS):
        weights = by_term * draws[-1]
        words = generator.multinomial(counts, weights / weights.sum(axis=1, keepdims=True))
        draws.append(generator.dirichlet(words.sum(axis=0) + DOCUMENT_PRIOR))
    return np.mean(draws[-DRAWS:], axis=0)


def main() -> None:
    corpus, topics = read_terms(Path(sys.argv[1])), read_topics(Path(sys.argv[2]))
    for path in sys.argv[3:]:
        published = pd.read_csv(path)["top_stems"].str.split().tolist()
        print(f"{topics_found(topics.top_stems(9), published)} of {len(published)} topics found")

    quarters = (
        corpus.documents["date"].dt.to_period("Q").where(corpus.documents["role"] == "member")
    )
    spread = quarters.dropna().unique()
    errors, noise = [], []
    for quarter in spread[np.linspace(0, len(spread) - 1, QUARTERS).astype(int)]:
        counts = corpus.counts[np.flatnonzero(quarters == quarter)].sum(axis=0)
        first, second = (posterior_mean(counts, topics.probabilities, seed) for seed in (1, 2))
        errors.append(
            np.log(infer_shares(csr_array(counts[None]), topics.probabilities)[0] / first)
        )
        noise.append(np.log(second / first))
    for name, gaps in ("ours against MCMC", errors), ("MCMC against MCMC", noise):
        sizes = np.abs(gaps)
        print(f"log shares, {name}: mean gap {sizes.mean():.3f}, largest {sizes.max():.3f}")


if __name__ == "__main__":
    main()
