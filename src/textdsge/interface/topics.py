"""Topic models of a user's own documents."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.interface.running import Runner, check_seed, check_whole
from textdsge.sources.tables.dates import parse_dates
from textdsge.storage import atomic_path
from textdsge.text.defaults import (
    FITS,
    GENERIC_WORDS,
    MAX_TOPICS,
    MIN_COUNT,
    PASSES,
    WARM_SWEEPS,
    known_language,
)
from textdsge.text.languages import warn_of_other_language
from textdsge.text.parquet import read_stamped
from textdsge.text.passages import passages_of
from textdsge.text.preprocessing import count_known_terms, count_terms
from textdsge.text.series import topic_shares
from textdsge.text.shares import centred_log_ratios
from textdsge.text.terms import DocumentTerms
from textdsge.text.topics import Topics, read_topics, write_topics

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class TopicModel:
    """Fitted topics, from `fit_topics` or `load_topics`.

    A topic is named by its number and its three likeliest stems. A method that takes `documents`
    holds the topics fixed and applies them to those; without, it uses the documents of the fit.
    """

    def __init__(self, topics: Topics, shares: pd.DataFrame | None) -> None:
        self._topics, self._shares = topics, shares

    def __repr__(self) -> str:
        return f"<TopicModel: {'; '.join(self._topics.names())}>"

    def top_terms(self, count: int = 10) -> pd.DataFrame:
        """Each topic's likeliest stems and phrases: `topic`, `rank`, `term` and `probability`."""
        check_whole("count", count, 1, 10**6)
        topics = self._topics
        likeliest = -np.sort(-topics.probabilities, axis=1)
        rows = [
            (name, rank + 1, term, probabilities[rank])
            for name, terms, probabilities in zip(
                topics.names(), topics.top_stems(count), likeliest, strict=True
            )
            for rank, term in enumerate(terms)
        ]
        return pd.DataFrame(rows, columns=["topic", "rank", "term", "probability"])

    def shares(self, documents: pd.DataFrame | None = None) -> pd.DataFrame:
        """Each topic's share of each quarter's words, with NaN for a quarter without any."""
        if documents is None:
            if self._shares is None:
                raise InputError("These topics were saved without their shares. Give documents.")
            return self._shares.copy()
        lexicon, passages = self._topics.lexicon, _passages(documents)
        if lexicon.phrases is None:
            raise InputError(
                "These topics come from a release that did not store their phrases, so they cannot "
                "read new documents. Fit them again."
            )
        counts = count_known_terms(passages["text"], lexicon)
        if not counts.sum():
            raise InputError("The documents hold no word that the topics know. Check their text.")
        return _quarterly(DocumentTerms(counts, lexicon, passages[["date"]]), self._topics)

    def series(self, documents: pd.DataFrame | None = None) -> pd.DataFrame:
        """The centred log ratios of the shares, which `estimate` takes as `noncore`."""
        return centred_log_ratios(self.shares(documents))

    def plot_shares(self, documents: pd.DataFrame | None = None) -> "Figure":
        """Draw each topic's share over time."""
        from textdsge.interface.plots import plot_shares

        return plot_shares(self.shares(documents))

    def save(self, path: str | Path) -> None:
        """Write one Parquet file, which `load_topics` reads."""
        shares = self._shares
        stored = None if shares is None else [str(shares.index[0]), shares.to_numpy().tolist()]
        try:
            with atomic_path(Path(path).expanduser()) as temporary:
                write_topics(self._topics, temporary, shares=stored)
        except OSError as error:
            raise InputError(f"{path}: cannot write here ({error}). Choose another path.") from None


def fit_topics(
    documents: pd.DataFrame,
    k: int = 10,
    language: str = "english",
    seed: int = 1,
    *,
    fits: int = FITS,
    min_count: int = MIN_COUNT,
    cores: int | None = None,
    progress: bool = True,
) -> TopicModel:
    """Fit latent Dirichlet allocation to passages of the documents, as the pipeline does.

    Args:
        documents: The columns `date` and `text`, as `read_documents` returns them.
        k: The number of topics.
        language: The language of the documents, such as "english" or "portuguese". It chooses the
            stemmer and the stopwords. A warning says so if the text seems to be in another.
        seed: The same seed gives the same topics, on any number of cores.
        fits: The number of fits from different starting points. The best one is kept.
        min_count: A term that appears fewer times than this is dropped.
        cores: The number of cores to use. The default is all of them.
        progress: Print the time left to standard error.
    """
    from textdsge.text.engines import fit_once  # gensim is slow to load

    check_seed(seed)
    check_whole("k", k, 2, MAX_TOPICS)
    check_whole("fits", fits, 1, 100)
    check_whole("min_count", min_count, 1, 10**9)
    try:
        language = known_language(language)
    except ValueError as error:
        raise InputError(f"language: {error}") from None
    runner, passages = Runner(cores, progress), _passages(documents)
    warn_of_other_language(list(documents["text"]), language, "language")
    counts, lexicon = count_terms(passages["text"], min_count, GENERIC_WORDS, language=language)
    if len(lexicon.vocabulary) < k:
        raise InputError(
            f"Only {len(lexicon.vocabulary)} terms appear {min_count} times or more, too few for "
            f"{k} topics. Add documents, or lower `min_count` or `k`."
        )
    corpus = DocumentTerms(counts, lexicon, passages[["date"]])
    schedule = {"warm_sweeps": WARM_SWEEPS, "passes": PASSES}
    tasks = [partial(fit_once, corpus, k, seed, n + 1, "gensim", schedule) for n in range(fits)]
    best = max(runner.run(f"Fitting {k} topics", tasks), key=lambda topics: topics.score)
    return TopicModel(best, _quarterly(corpus, best))


def load_topics(path: str | Path) -> TopicModel:
    """Read topics that `TopicModel.save` wrote, or a `best.parquet` of the pipeline."""
    path = Path(path).expanduser()
    if not path.is_file():
        raise InputError(f"{path}: no such file. Give the path that the topics were saved to.")
    if "engine" not in (facts := read_stamped(path)[1]):
        raise InputError(f"{path}: holds no topics. Give the path that they were saved to.")
    topics = read_topics(path)
    if not facts.get("shares"):
        return TopicModel(topics, None)
    first, values = facts["shares"]
    quarters = pd.period_range(first, periods=len(values), freq="Q", name="quarter")
    return TopicModel(topics, pd.DataFrame(values, quarters, topics.names()))


def _quarterly(corpus: DocumentTerms, topics: Topics) -> pd.DataFrame:
    first, last = corpus.documents["date"].dt.to_period("Q").agg(["min", "max"])
    return topic_shares(corpus, topics, str(first), str(last))


def _passages(documents: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(documents, pd.DataFrame) or not {"date", "text"} <= set(documents):
        raise InputError(
            "The documents must be a DataFrame with the columns `date` and `text`, as "
            "textdsge.read_documents returns."
        )
    table = pd.DataFrame({"date": _dates(documents["date"]), "text": documents["text"].to_numpy()})
    for row in np.flatnonzero(
        table["date"].isna() | ~table["text"].map(lambda x: isinstance(x, str))
    ):
        raise InputError(
            f"The documents, row {documents.index[row]}: the date or the text is missing. Fill it "
            "in, or drop the row."
        )
    passages = passages_of(table.sort_values(["date", "text"], kind="stable"))
    if passages.empty:
        raise InputError("The documents hold no text. Give at least one that does.")
    return passages.reset_index(drop=True)


def _dates(column: pd.Series) -> pd.DatetimeIndex:
    if isinstance(column.dtype, pd.PeriodDtype):
        return pd.PeriodIndex(column).end_time.normalize()
    if pd.api.types.is_datetime64_any_dtype(column):
        return pd.DatetimeIndex(column).tz_localize(None)
    spelt = column.fillna("").astype(str).set_axis(range(1, len(column) + 1))
    return pd.DatetimeIndex(
        [date.end_time for date in parse_dates(spelt, "The documents")]
    ).normalize()
