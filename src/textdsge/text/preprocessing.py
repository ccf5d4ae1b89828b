"""Texts to counts of stems and phrases, by the steps of Supplement B.2."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import count

import numpy as np
import Stemmer
from scipy.sparse import csr_array

from textdsge.text.words import BREAK, STOPWORDS, split_words

PHRASE_MIN_COUNT = 100
# Normalised pointwise mutual information: 0 for independent words, 1 for inseparable ones.
PHRASE_MIN_ASSOCIATION = 0.5
_GAP = -1


def count_terms(
    texts: Iterable[str],
    min_count: int,
    generic_words: Collection[str] = (),
    learn_from: int | None = None,
) -> tuple[csr_array, list[str]]:
    """The (documents, terms) counts and the sorted vocabulary.

    A term is a Snowball stem or a phrase, joined and unstemmed, seen at least `min_count` times.
    Stopwords are dropped, and so is any word that has the stem of one of `generic_words`.
    With `learn_from`, only that many leading texts choose the phrases and the vocabulary.
    """
    stream, ends, words = _encode(texts)
    stems = Stemmer.Stemmer("english").stemWords
    generic = set(stems([word for text in generic_words for word in split_words(text)]))
    terms = stems(words)
    dropped = [
        word == BREAK or word in STOPWORDS or stem in generic
        for word, stem in zip(words, terms, strict=True)
    ]
    stream[np.array(dropped, bool)[stream]] = _GAP
    learnt = stream[: ends[:learn_from].max(initial=0)]
    frequency = np.bincount(learnt[learnt != _GAP], minlength=len(words))
    for length in 3, 2:
        for phrase, starts in _phrases(stream, length, frequency, len(learnt)):
            if _join(stream, starts, phrase, len(terms), len(learnt)):
                terms.append("".join(words[word] for word in phrase))
    return _tabulate(stream, ends, terms, min_count, learn_from)


def _encode(texts: Iterable[str]) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """All documents as one stream of word numbers, where each one ends, and the words."""
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    stream, ends = array("i"), []
    for text in texts:
        stream.extend(map(numbers.__getitem__, [*split_words(text), BREAK]))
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


def _join(
    stream: np.ndarray, starts: np.ndarray, phrase: np.ndarray, number: int, learnt: int
) -> bool:
    """Replace `phrase` by `number`, if it is still frequent once commoner ones took their words."""
    places = starts[:, None] + np.arange(len(phrase))
    places = places[(stream[places] == phrase).all(axis=1)]
    if (places[:, 0] < learnt).sum() < PHRASE_MIN_COUNT or len(set(phrase)) < len(phrase):
        return False
    stream[places] = _GAP
    stream[places[:, 0]] = number
    return True


def _tabulate(
    stream: np.ndarray, ends: np.ndarray, terms: list[str], min_count: int, learn_from: int | None
) -> tuple[csr_array, list[str]]:
    vocabulary, columns = np.unique(np.array(terms, object), return_inverse=True)
    places = np.flatnonzero(stream != _GAP)
    offsets = np.searchsorted(places, np.append(0, ends))
    counts = csr_array(
        (np.ones(len(places), np.int32), columns[stream[places]], offsets),
        shape=(len(ends), len(vocabulary)),
    )
    counts.sum_duplicates()
    frequent = np.flatnonzero(counts[:learn_from].sum(axis=0) >= min_count)
    return counts[:, frequent], vocabulary[frequent].tolist()
