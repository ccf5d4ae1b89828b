from collections import Counter

import pandas as pd
import pytest
import Stemmer
from hypothesis import given, settings
from hypothesis import strategies as st

from textdsge.errors import InputError
from textdsge.text.lexicon import Lexicon
from textdsge.text.preprocessing import count_terms
from textdsge.text.terms import DocumentTerms, read_terms, write_terms
from textdsge.text.words import BREAK, STOPWORDS, split_words


def bags(texts, min_count=1, generic=()):
    counts, (vocabulary, *_) = count_terms(texts, min_count, generic)
    return [
        {term: count for term, count in zip(vocabulary, row, strict=True) if count}
        for row in counts.toarray()
    ]


def test_words_are_lowered_stemmed_and_stripped_of_stopwords_numbers_and_contractions():
    text = "We don't expect the Fed's PRICES to rise 2.5%, and they won't; price-setting can't."
    assert bags([text]) == [{"expect": 1, "fed": 1, "price": 2, "rise": 1, "set": 1}]


def test_typography_changes_nothing():
    fancy = "It isn\u2019t na\u00efve\u2014in\ufb02a\u00adtion\u00a0falls"
    assert bags([fancy]) == bags(["It isn't naive--inflation falls"])


def test_rare_and_generic_terms_go_but_every_document_keeps_its_row():
    texts = ["prices price wage", "", "Thanks, thanking thank", "price"]
    assert bags(texts, 2, ["Thank"]) == [{"price": 2}, {}, {}, {"price": 1}]


@pytest.mark.parametrize("texts", [[], [""], ["the 1 of"]])
def test_no_words_give_no_terms(texts):
    assert count_terms(texts, 1)[0].shape == (len(texts), 0)


def test_frequent_phrases_become_one_term_longest_first():
    texts = ["The federal funds rate and the balance sheet."] * 100 + ["Mutual funds rate it."]
    found = bags(texts)
    assert found[0] == {"federalfundsrate": 1, "balancesheet": 1}
    assert found[-1] == {"mutual": 1, "fund": 1, "rate": 1}
    assert bags(["balance sheet"] * 99)[0] == {"balanc": 1, "sheet": 1}


@pytest.mark.parametrize("texts", [["oil, gas"], ["oil and gas"], ["oil 2 gas"], ["oil", "gas"]])
def test_phrases_do_not_cross_punctuation_stopwords_numbers_or_documents(texts):
    assert count_terms(texts * 200, 1)[1].vocabulary == ["gas", "oil"]


def test_words_that_meet_often_by_chance_are_no_phrase():
    words = ["oil", "gas", "coal", "wind"]
    texts = [f"{first} {second}" for first in words for second in words] * 150
    assert count_terms(texts, 1)[1].vocabulary == sorted(words)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.text(max_size=30) | st.text("raise the'.-", max_size=40), max_size=5))
def test_counts_equal_a_direct_count(texts):
    stem = Stemmer.Stemmer("english").stemWord
    direct = [
        Counter(stem(word) for word in split_words(text) if word not in {BREAK, *STOPWORDS})
        for text in texts
    ]
    assert bags(texts) == direct


def test_terms_survive_their_file_and_a_damaged_one_is_refused(tmp_path):
    counts, (vocabulary, *_) = count_terms(["oil oil gas", "", "wage"], 1)
    labels = pd.DataFrame({"date": pd.to_datetime(["2001-01-31"] * 3), "role": list("abc")})
    path = tmp_path / "terms.parquet"
    write_terms(DocumentTerms(counts, Lexicon(vocabulary), labels), path)
    stored = read_terms(path)
    assert (stored.counts != counts).nnz == 0
    assert stored.vocabulary == vocabulary
    pd.testing.assert_frame_equal(stored.documents, labels)
    path.write_bytes(path.read_bytes()[:50])
    with pytest.raises(InputError, match=r"terms\.parquet: not a whole"):
        read_terms(path)
    labels.to_parquet(path)
    with pytest.raises(InputError, match="no format stamp"):
        read_terms(path)
