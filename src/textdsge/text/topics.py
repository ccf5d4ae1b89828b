"""A fitted topic model, whichever engine made it, and its file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from textdsge.text.defaults import ENGLISH
from textdsge.text.lexicon import Lexicon
from textdsge.text.parquet import read_stamped, write_stamped

# The paper's footnote 4: uniform over a document's topics, Dirichlet(0.5) over a topic's terms.
DOCUMENT_PRIOR = 1.0
TERM_PRIOR = 0.5


@dataclass(frozen=True)
class Topics:
    """`probabilities` is (topics, terms). `score` ranks fits of one engine to one corpus."""

    probabilities: np.ndarray
    lexicon: Lexicon
    engine: str
    seed: int
    score: float

    @property
    def vocabulary(self) -> list[str]:
        return self.lexicon.vocabulary

    def top_stems(self, count: int) -> list[list[str]]:
        ranked = top_terms(self.probabilities, count)
        return [[self.vocabulary[term] for term in topic] for topic in ranked]

    def names(self) -> list[str]:
        """Each topic's number, from 1, and top three stems: "12 inflat price core"."""
        return [f"{number} {' '.join(stems)}" for number, stems in enumerate(self.top_stems(3), 1)]


def top_terms(probabilities: np.ndarray, count: int) -> np.ndarray:
    """The columns of each row's `count` likeliest terms, likeliest first."""
    return np.argsort(-probabilities, axis=1, kind="stable")[:, :count]


def write_topics(topics: Topics, path: Path, **more: Any) -> None:
    """`more` facts may be stored beside the topics' own."""
    columns = {str(number): row for number, row in enumerate(topics.probabilities, 1)}
    facts: dict[str, Any] = {"engine": topics.engine, "seed": topics.seed, "score": topics.score}
    facts |= {"phrases": topics.lexicon.phrases, "generic_words": topics.lexicon.generic_words}
    facts["language"] = topics.lexicon.language
    write_stamped(pa.table({"stem": topics.vocabulary, **columns}), facts | more, path)


def read_topics(path: Path) -> Topics:
    table, facts = read_stamped(path)
    probabilities = np.array([column.to_numpy() for column in table.columns[1:]])
    stems = table["stem"].to_pylist()
    lexicon = Lexicon(
        stems, facts.get("phrases"), facts.get("generic_words", ()), facts.get("language", ENGLISH)
    )
    return Topics(probabilities, lexicon, facts["engine"], facts["seed"], facts["score"])
