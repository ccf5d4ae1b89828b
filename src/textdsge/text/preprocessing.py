"""Texts to counts of stems and phrases, by the steps of Supplement B.2."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import count

import numpy as np
import Stemmer
from scipy.sparse import csr_array

from textdsge.text.defaults import ENGLISH, GENERIC_WORDS
from textdsge.text.languages import stopwords
from textdsge.text.lexicon import Lexicon
from textdsge.text.words import BREAK, split_words

PHRASE_MIN_COUNT = 100
# Normalised pointwise mutual information: 0 for independent words, 1 for inseparable ones.
PHRASE_MIN_ASSOCIATION = 0.5
_GAP = -1


def count_terms(
    texts: Iterable[str],
    min_count: int,
    generic_words: Collection[str] = (),
    learn_from: int | None = None,
    language: str = ENGLISH,
) -> tuple[csr_array, Lexicon]:
    """The (documents, terms) counts, and the lexicon that was learnt for them.

    A term is a Snowball stem or a phrase, joined and unstemmed, seen at least `min_count` times.
    Stopwords are dropped, and so is any word that has the stem of one of `generic_words`.
    With `learn_from`, only that many leading texts choose the phrases and the vocabulary.
    """
    stream, ends, words, terms = _stemmed(texts, generic_words, language)
    learnt, phrases = stream[: ends[:learn_from].max(initial=0)], []
    frequency = np.bincount(learnt[learnt != _GAP], minlength=len(words))
    for length in 3, 2:
        for phrase, starts in _phrases(stream, length, frequency, len(learnt)):
            places = _places(stream, starts, phrase)
            # It must still be frequent once commoner phrases have taken their words.
            if (places[:, 0] < len(learnt)).sum() >= PHRASE_MIN_COUNT and len({*phrase}) == length:
                phrases.append([words[word] for word in phrase])
                _join(stream, places, "".join(phrases[-1]), terms)
    vocabulary, columns = np.unique(np.array(terms, object), return_inverse=True)
    counts = _tabulate(stream, ends, columns, len(vocabulary))
    frequent = np.flatnonzero(counts[:learn_from].sum(axis=0) >= min_count)
    return counts[:, frequent], Lexicon(
        vocabulary[frequent].tolist(), phrases, [*generic_words], language
    )


def count_known_terms(texts: Iterable[str], lexicon: Lexicon) -> csr_array:
    """The counts of other texts, by a lexicon that stays as it is."""
    stream, ends, words, terms = _stemmed(texts, lexicon.generic_words, lexicon.language)
    numbers = {word: number for number, word in enumerate(words)}
    for spelt in lexicon.phrases or ():
        if all(word in numbers for word in spelt):
            phrase = np.array([numbers[word] for word in spelt])
            starts = np.flatnonzero(stream[: 1 - len(phrase)] == phrase[0])
            _join(stream, _places(stream, starts, phrase), "".join(spelt), terms)
    known = {term: column for column, term in enumerate(lexicon.vocabulary)}
    columns = np.array([known.get(term, len(known)) for term in terms], int)
    return _tabulate(stream, ends, columns, len(known) + 1)[:, :-1]


def _stemmed(
    texts: Iterable[str], generic_words: Collection[str], language: str
) -> tuple[np.ndarray, np.ndarray, list[str], list[str]]:
    """As `_encode`, with gaps for the words that are dropped; and each word's stem."""
    stream, ends, words = _encode(texts, language)
    stems, unwanted = Stemmer.Stemmer(language).stemWords, stopwords(language)
    if language != ENGLISH:  # The usual ones are English, and might be stems in this language.
        generic_words = set(generic_words).difference(GENERIC_WORDS)
    generic = set(stems([word for text in generic_words for word in split_words(text, language)]))
    terms = stems(words)
    dropped = [
        word == BREAK or word in unwanted or stem in generic
        for word, stem in zip(words, terms, strict=True)
    ]
    stream[np.array(dropped, bool)[stream]] = _GAP
    return stream, ends, words, terms


def _encode(texts: Iterable[str], language: str) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """All documents as one stream of word numbers, where each one ends, and the words."""
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    stream, ends = array("i"), []
    for text in texts:
        stream.extend(map(numbers.__getitem__, [*split_words(text, language), BREAK]))
        ends.append(len(stream))
    return np.frombuffer(stream, np.intc), np.array(ends, int), list(numbers)


def _phrases(
    stream: np.ndarray, length: int, frequency: np.ndarray, learnt: int
) -> list[tuple[np.ndarray, np.ndarray]]:
    """Frequent, associated runs of `length` words, commonest first, each with its starts.

    Only the first `learnt` words are evidence.
    """
    if learnt < length:
        return []
    # The extra False serves `_GAP`; phrases already joined are clipped onto it too.
    is_common = np.append(frequency >= PHRASE_MIN_COUNT, False)
    usable = is_common[np.minimum(stream, len(frequency))]
    windows = np.lib.stride_tricks.sliding_window_view
    starts = np.flatnonzero(windows(usable, length).all(axis=1))
    runs = windows(stream, length)[starts]
    order = np.lexsort(runs.T)
    starts, runs = starts[order], runs[order]
    first = np.flatnonzero(np.diff(runs, axis=0, prepend=_GAP).any(axis=1))
    bounds = np.append(first, len(runs))
    seen = np.diff(np.append(0, np.cumsum(starts < learnt))[bounds])
    joint = np.log(np.maximum(seen, 1) / frequency.sum())
    apart = np.log(frequency[runs[first]] / frequency.sum()).sum(axis=1)
    associated = joint - apart > -PHRASE_MIN_ASSOCIATION * (length - 1) * joint
    kept = np.flatnonzero(associated & (seen >= PHRASE_MIN_COUNT))
    kept = kept[np.argsort(-seen[kept], kind="stable")]
    return [(runs[first[run]], starts[bounds[run] : bounds[run + 1]]) for run in kept]


def _places(stream: np.ndarray, starts: np.ndarray, phrase: np.ndarray) -> np.ndarray:
    """A row for each of `starts` at which the phrase still stands."""
    places = starts[:, None] + np.arange(len(phrase))
    return places[(stream[places] == phrase).all(axis=1)]


def _join(stream: np.ndarray, places: np.ndarray, term: str, terms: list[str]) -> None:
    stream[places] = _GAP
    stream[places[:, 0]] = len(terms)
    terms.append(term)


def _tabulate(stream: np.ndarray, ends: np.ndarray, columns: np.ndarray, width: int) -> csr_array:
    places = np.flatnonzero(stream != _GAP)
    offsets = np.searchsorted(places, np.append(0, ends))
    counts = csr_array(
        (np.ones(len(places), np.int32), columns[stream[places]], offsets), shape=(len(ends), width)
    )
    counts.sum_duplicates()
    return counts
