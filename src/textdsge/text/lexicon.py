"""All that turns a text into counts of terms."""

from collections.abc import Sequence
from typing import NamedTuple


class Lexicon(NamedTuple):
    vocabulary: list[str]  # sorted
    # In the order in which they are joined. None in files from before they were stored.
    phrases: Sequence[Sequence[str]] | None = None
    generic_words: Sequence[str] = ()
