"""Cut a long document into passages, each about one or two subjects, as a topic model wants."""

import re

import pandas as pd

MIN_WORDS = 100
MAX_WORDS = 300
_SENTENCE_END = re.compile(r"[.!?][\"'\u201d\u2019)\]]*$")


def split_passages(text: str) -> list[str]:
    """A passage ends with the first sentence that reaches `MIN_WORDS`, or at `MAX_WORDS`.

    Paragraphs play no part: they do not survive every file format.
    """
    passages: list[list[str]] = [[]]
    for word in text.split():
        passages[-1].append(word)
        length = len(passages[-1])
        if length >= MAX_WORDS or (length >= MIN_WORDS and _SENTENCE_END.search(word)):
            passages.append([])
    return [" ".join(words) for words in passages if words]


def passages_of(documents: pd.DataFrame) -> pd.DataFrame:
    """A row a passage, with its document's other columns."""
    passages = documents.assign(text=documents["text"].map(split_passages)).explode("text")
    return passages.dropna(subset="text")
