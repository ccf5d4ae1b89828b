import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from textdsge.errors import InputError
from textdsge.sources.tables.series import read_series
from textdsge.studies.text_dsge.robustness.corpora import count_early_terms, count_whole_meetings
from textdsge.studies.text_dsge.robustness.shares import infer_variant_shares
from textdsge.text.lexicon import Lexicon
from textdsge.text.parquet import write_stamped
from textdsge.text.terms import read_terms
from textdsge.text.topics import Topics, write_topics

SAMPLE = {"start": "2000Q1", "end": "2000Q3"}
COUNTING = {**SAMPLE, "min_count": 2, "generic_words": []}


@pytest.fixture
def utterances(tmp_path):
    rows = [
        ("2000-08-01", "member", "FOMC1", "taper, taper, oil, wage. " + "balance sheet. " * 150),
        ("2000-02-01", "member", "FOMC1", "oil, oil, wage, taper"),
        ("2000-02-01", "staff", "FOMC2", "wage, " * 30),
        ("2000-05-01", "member", "FOMC2", "oil, wage"),
        ("2000-05-01", "member", "other", "lunch, lunch"),
        ("2000-05-01", "other", "other", "guest, guest"),
    ]
    table = pd.DataFrame(rows, columns=["date", "role", "section", "text"])
    path = tmp_path / "utterances.parquet"
    write_stamped(pa.Table.from_pandas(table.astype({"date": "datetime64[ns]"})), {}, path)
    return path


def count_early(utterances, origin="2000Q2"):
    early, everything = (utterances.with_name(name) for name in ("early.parquet", "all.parquet"))
    count_early_terms(
        utterances=utterances, terms=early, all_terms=everything, origin=origin, **COUNTING
    )
    return early, everything


def test_later_words_reach_neither_the_vocabulary_nor_the_fit(utterances):
    early, everything = map(read_terms, count_early(utterances))
    assert early.vocabulary == everything.vocabulary == ["oil", "wage"]
    assert early.counts.toarray().tolist() == [[2, 1], [0, 30], [1, 1]]
    assert everything.counts.toarray()[3:].tolist() == [[1, 1]]


def test_an_origin_before_any_meeting_is_explained(utterances):
    with pytest.raises(InputError, match=r"forecast\.first_origin"):
        count_early(utterances, "1999Q4")


def test_whole_meetings_add_the_other_sections(utterances, tmp_path):
    count_whole_meetings(utterances=utterances, terms=tmp_path / "terms.parquet", **COUNTING)
    vocabulary = read_terms(tmp_path / "terms.parquet").vocabulary
    assert vocabulary == ["balancesheet", "lunch", "oil", "taper", "wage"]


def test_shares_follow_the_speakers_and_skip_the_chosen_fit(utterances, tmp_path):
    terms, fits = count_early(utterances)[1], [tmp_path / f"{seed}.parquet" for seed in range(3)]
    apart = np.array([[0.99, 0.01], [0.01, 0.99]])
    for seed, path in enumerate(fits):
        topics = apart if seed == 2 else apart[::-1]
        write_topics(Topics(topics, Lexicon(["oil", "wage"]), "gibbs", seed, 0.0), path)

    def first_quarter(roles):
        noncore = tmp_path / "noncore.csv"
        choice = {"fits": fits, "passed_over": fits[0], "place": 1}
        infer_variant_shares(terms=terms, noncore=noncore, roles=roles, **choice, **SAMPLE)
        return read_series(noncore)["1 oil wage"].iloc[0]

    assert first_quarter(["member"]) > 0 > first_quarter(["member", "staff"])
