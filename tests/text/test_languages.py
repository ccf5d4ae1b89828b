from pathlib import Path

import pytest
import Stemmer

import textdsge
from textdsge.text.defaults import LANGUAGES
from textdsge.text.fomc.utterances import parse_meeting
from textdsge.text.languages import stopwords, warn_of_other_language
from textdsge.text.preprocessing import count_terms

CASES = Path(__file__).parents[1] / "data/input_cases"


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_language_has_a_stemmer_and_stopwords(language):
    assert Stemmer.Stemmer(language).stemWord("banco")
    assert len(stopwords(language)) > 50


@pytest.mark.filterwarnings("error::UserWarning")
def test_topics_keep_their_language(tmp_path):
    documents = textdsge.read_documents(CASES / "portuguese_documents.csv")
    options = {"k": 2, "fits": 1, "min_count": 5, "cores": 1, "progress": False}
    with pytest.warns(UserWarning, match="20 of 20 documents tested seem to be in Portuguese"):
        assert "de" in set(textdsge.fit_topics(documents, **options).top_terms()["term"])
    topics = textdsge.fit_topics(documents, language="Portuguese", **options)
    terms = set(topics.top_terms(100)["term"])
    assert terms and not terms & {"de", "que", "os", "com", "para"}
    topics.save(tmp_path / "topics.parquet")
    assert (
        textdsge.load_topics(tmp_path / "topics.parquet").series(documents).equals(topics.series())
    )


@pytest.mark.parametrize(
    ("language", "text", "terms"),
    [
        ("french", "L\u2019inflation et les salaires qu'aujourd'hui", ["inflat", "salair"]),
        ("spanish", "El empleo y los precios", ["emple", "preci"]),
        ("german", "Die Preise und die L\u00f6hne", ["lohn", "preis"]),
    ],
)
def test_words_about_the_economy_survive(language, text, terms):
    assert count_terms([text], 1, language=language)[1].vocabulary == terms


@pytest.mark.filterwarnings("error")
def test_english_passes_for_english_alone():
    texts = ["The members agreed that prices had risen and that the outlook for jobs was dull."]
    warn_of_other_language(texts, "english", "language")
    with pytest.warns(UserWarning, match="in English, not German"):
        warn_of_other_language(texts, "german", "language")


def test_an_early_meeting_turns_to_policy_with_the_chair():
    found = parse_meeting(CASES / "FOMC19850326meeting.txt", staff_outlook=True)
    spans = found.groupby("section")["position"].agg(["min", "max"])
    assert spans.loc[["FOMC1", "FOMC2"]].to_numpy().tolist() == [[1, 8], [9, 12]]
