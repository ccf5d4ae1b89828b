"""The tables of topics and of the fits from which they were chosen."""

from pathlib import Path

import pandas as pd
from scipy.sparse import csr_array

from textdsge.report.captions import Caption
from textdsge.report.tables import write_table
from textdsge.report.wording import format_number
from textdsge.text.fit import coherence
from textdsge.text.shares import infer_shares
from textdsge.text.terms import DocumentTerms, read_terms
from textdsge.text.topics import Topics, read_topics

TOP_STEMS = 15
_SCORES = {
    "gensim": "The score is the log probability per word of half an utterance, given the rest.",
    "gibbs": "The score is the log likelihood per word, averaged over the draws after burn-in.",
}


def tabulate_topics(
    *,
    terms: Path,
    best: list[Path],
    fits: list[Path],
    topics_table: list[Path],
    fits_table: list[Path],
    notes: list[str],
) -> None:
    """Stage: every model's topics, and every fit's score."""
    corpus, chosen = read_terms(terms), [read_topics(path) for path in best]
    size = (
        f"Fitted to {corpus.counts.shape[0]:,} utterances with {corpus.counts.sum():,} tokens of "
        f"{len(corpus.vocabulary):,} terms."
    )
    legend = (
        "Share is that of all tokens. Coherence is the mean normalised pointwise mutual "
        "information of the top ten stems, from -1 to 1."
    )
    write_table(
        pd.concat([describe_topics(topics, corpus) for topics in chosen], ignore_index=True),
        topics_table,
        Caption("Topics of every model", f"{size} {legend}", "Topics", notes=notes),
    )
    scores = _scores([read_topics(path) for path in fits], chosen)
    shown = scores.assign(score=[format_number(score, 5) for score in scores["score"]])
    caption = Caption("Fits of the topic models", _SCORES[chosen[0].engine], "Topics", notes=notes)
    write_table(scores, fits_table, caption, shown.rename(columns=str.capitalize))


def _model(topics: Topics) -> str:
    return f"k{len(topics.probabilities)}"


def describe_topics(topics: Topics, corpus: DocumentTerms) -> pd.DataFrame:
    pooled = csr_array(corpus.counts.sum(axis=0)[None])
    return pd.DataFrame(
        {
            "model": _model(topics),
            "topic": range(1, len(topics.probabilities) + 1),
            "top_stems": [" ".join(stems) for stems in topics.top_stems(TOP_STEMS)],
            "share": infer_shares(pooled, topics.probabilities)[0],
            "coherence": coherence(corpus.counts, topics.probabilities),
        }
    )


def _scores(fits: list[Topics], chosen: list[Topics]) -> pd.DataFrame:
    best_seed = {_model(topics): topics.seed for topics in chosen}
    return pd.DataFrame(
        [
            (_model(fit), fit.engine, fit.seed, fit.score, fit.seed == best_seed[_model(fit)])
            for fit in fits
        ],
        columns=["model", "engine", "seed", "score", "chosen"],
    )
