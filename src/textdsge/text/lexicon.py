"""All that turns a text into counts of terms."""

from collections.abc import Sequence
from typing import NamedTuple

from textdsge.text.defaults import ENGLISH


class Lexicon(NamedTuple):
    vocabulary: list[str]  # sorted
    # In the order in which they are joined. None in files from before they were stored.
    phrases: Sequence[Sequence[str]] | None = None
    generic_words: Sequence[str] = ()
    language: str = ENGLISH
