"""Principal components of the meetings' embeddings (Section 3.4.1)."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.inference.principal_components import principal_components
from textdsge.sources.download.embeddings import Endpoint, embed_texts
from textdsge.sources.tables.series import write_series
from textdsge.stages.gaps import report_gaps
from textdsge.text.parquet import read_stamped


def embed_meetings(
    *,
    utterances: Path,
    noncore: Path,
    url: str,
    model: str,
    chunk_characters: int,
    components: int,
    start: str,
    end: str,
    progress: Callable[[int, int], None],
) -> None:
    """Stage: standardised components of each quarter's mean embedding."""
    sample = pd.period_range(start, end, freq="Q", name="quarter")
    chunks = meeting_chunks(read_stamped(utterances)[0].to_pandas(), chunk_characters)
    chunks = chunks[chunks["quarter"].isin(sample)]
    present = pd.Series(sample.isin(chunks["quarter"]), sample)
    report_gaps(present, "nobody speaks in FOMC1 or FOMC2", utterances)
    vectors = embed_texts(list(chunks["text"]), Endpoint(url, model), progress)
    means = quarterly_means(vectors, chunks)
    write_series(leading_components(means, components, model).reindex(sample), noncore)


def meeting_chunks(utterances: pd.DataFrame, characters: int) -> pd.DataFrame:
    """`quarter` and `text` of chunks of every speaker's words. None spans sections or meetings."""
    spoken = utterances[utterances["section"].isin(["FOMC1", "FOMC2"])]
    sections = spoken.sort_values(["date", "position"]).groupby(["date", "section"], observed=True)
    rows = [
        (pd.Period(date, "Q"), chunk)
        for (date, _), texts in sections["text"]
        for chunk in split_text(" ".join(texts), characters)
    ]
    return pd.DataFrame(rows, columns=["quarter", "text"])


def split_text(text: str, characters: int) -> list[str]:
    """Chunks of at most `characters`, cut between words unless one word is longer than that."""
    chunk = rf"\S.{{0,{characters - 1}}}(?= |$)|\S{{{characters}}}"
    return re.findall(chunk, " ".join(text.split()))


def quarterly_means(vectors: np.ndarray, chunks: pd.DataFrame) -> pd.DataFrame:
    """Chunks are scaled to length one, and count in proportion to their characters."""
    means = {}
    for quarter, rows in chunks.reset_index().groupby("quarter"):
        own = vectors[rows.index].astype(float)
        own /= np.linalg.norm(own, axis=1, keepdims=True)
        means[quarter] = np.average(own, axis=0, weights=rows["text"].str.len())
    return pd.DataFrame(np.array(list(means.values())), pd.PeriodIndex(list(means)))


def leading_components(means: pd.DataFrame, count: int, model: str) -> pd.DataFrame:
    scores = principal_components(means.to_numpy()).first(count).scores
    found = scores.shape[1]
    if not found:
        raise InputError(
            f"embeddings.model: {model} gives every quarter the same embedding. Check that it is "
            "an embedding model, and that the transcripts differ."
        )
    if found < count:
        warnings.warn(
            f"The embeddings of {len(means)} quarters vary in only {found} directions, so the "
            f"block has {found} components, not {count}.",
            stacklevel=2,
        )
    return pd.DataFrame(scores, means.index, [f"Component {n}" for n in range(1, found + 1)])
