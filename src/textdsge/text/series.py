"""Quarterly topic shares, for the transcripts, their variants and a user's own documents."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from textdsge.text.shares import quarterly_shares
from textdsge.text.terms import DocumentTerms
from textdsge.text.topics import Topics


def topic_shares(
    corpus: DocumentTerms, topics: Topics, start: str, end: str, **chosen: Sequence[str]
) -> pd.DataFrame:
    """A column a topic. `chosen` limits the documents by their labels, as in `role=["staff"]`."""
    documents = corpus.documents
    rows = np.arange(len(documents))
    for label, values in chosen.items():
        rows = rows[documents[label].iloc[rows].isin(values).to_numpy()]
    quarters = pd.period_range(start, end, freq="Q", name="quarter")
    shares = quarterly_shares(
        corpus.counts[rows], documents["date"].iloc[rows], topics.probabilities, quarters
    )
    return shares.set_axis(topics.names(), axis=1)
