"""Each language's stopwords, and a test of which language a text is in."""

import warnings
from collections import Counter
from collections.abc import Sequence
from functools import cache

from stop_words import get_stop_words

from textdsge.text.defaults import ENGLISH, LANGUAGES
from textdsge.text.words import BREAK, STOPWORDS, split_words

# The library's lists were made for search engines, and hold a few words that economists need.
_ABOUT_THE_ECONOMY = "empleo trabajo valor trabalho horas lavoro valeur"
_TEXTS_TESTED, _CHARACTERS_TESTED, _FEWEST_WORDS = 500, 3000, 10
_LEAST_SHARE = 0.2  # of stopwords in prose


@cache
def stopwords(language: str) -> frozenset[str]:
    if language == ENGLISH:
        return STOPWORDS
    words = split_words(" ".join(get_stop_words(language)), language)
    return frozenset(words).difference(_ABOUT_THE_ECONOMY.split(), [BREAK])


def warn_of_other_language(texts: Sequence[str], language: str, setting: str) -> None:
    tested = texts[:: 1 + len(texts) // _TEXTS_TESTED]
    found = Counter(filter(None, (_other_language(text, language) for text in tested)))
    for other, count in found.most_common(1):
        warnings.warn(
            f"{setting}: {count} of {len(tested)} documents tested seem to be in "
            f"{other.capitalize()}, not {language.capitalize()}, so the topics may fill with its "
            f"stopwords. Set the language to {other}, or leave those documents out.",
            stacklevel=1,
        )


def _other_language(text: str, language: str) -> str | None:
    words = [word for word in split_words(text[:_CHARACTERS_TESTED], "") if word != BREAK]
    if len(words) < _FEWEST_WORDS:
        return None

    def share(name: str) -> float:
        return sum(map(stopwords(name).__contains__, words)) / len(words)

    best = max(LANGUAGES, key=share)
    return best if share(best) > max(_LEAST_SHARE, 1.4 * share(language)) else None
