import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pydantic import ValidationError

from textdsge.errors import InputError
from textdsge.report.files import table_files
from textdsge.sources.tables.series import read_series
from textdsge.stages.settings.topics import PARTS, TopicsSettings
from textdsge.stages.topics.fit import fit_topics
from textdsge.stages.topics.shares import choose_topics, infer_topic_shares
from textdsge.stages.topics.tables import tabulate_topics
from textdsge.studies.text_dsge.terms import preprocess_utterances
from textdsge.text.parquet import write_stamped
from textdsge.text.terms import read_terms
from textdsge.text.topics import read_topics

OIL, JOBS = "oil, gas, coal. " * 20, "jobs, wages, hiring. " * 20
SAMPLE = {"start": "2000Q1", "end": "2000Q2"}
SPOKEN = [
    ("1999-12-21", "member", "FOMC1", "early, " * 20),
    ("2000-02-02", "member", "other", "lunch, " * 20),
    ("2000-02-02", "member", "FOMC1", OIL),
    ("2000-02-02", "staff", "FOMC1", JOBS * 5),
    ("2000-02-02", "member", "FOMC2", JOBS),
    ("2000-05-16", "member", "FOMC2", OIL),
]


def preprocess(folder, spoken=SPOKEN, min_count=15):
    frame = pd.DataFrame(spoken, columns=["date", "role", "section", "text"])
    frame["date"] = pd.to_datetime(frame["date"])
    utterances, terms = folder / "utterances.parquet", folder / "terms.parquet"
    write_stamped(pa.Table.from_pandas(frame), {}, utterances)
    preprocess_utterances(
        utterances=utterances, terms=terms, min_count=min_count, generic_words=[], **SAMPLE
    )
    return terms


def fit(terms, number=1, count=2, engine="gensim"):
    path = terms.with_name(f"fit{number}.parquet")
    schedule = TopicsSettings(engine=engine).schedule()
    names = {"k": str(count), "number": str(number)}
    fit_topics(terms=terms, fit=path, seed=1, engine=engine, schedule=schedule, **names)
    return path


def shares_of(terms, best, part):
    files = {name: terms.with_name(f"{name}.csv") for name in ("shares", "noncore")}
    infer_topic_shares(terms=terms, best=best, sections=PARTS[part], **files, **SAMPLE)
    shares, ratios = map(read_series, files.values())
    np.testing.assert_allclose(np.exp(2 * ratios.iloc[:, 0]), shares.iloc[:, 0] / shares.iloc[:, 1])
    return shares.filter(like="oil").squeeze()


@pytest.mark.parametrize("engine", ["gensim", "gibbs"])
def test_utterances_become_members_shares_and_tables(engine, tmp_path):
    terms, best = preprocess(tmp_path), tmp_path / "best.parquet"
    assert read_terms(terms).vocabulary == ["coal", "gas", "hire", "job", "oil", "wage"]
    fits = [fit(terms, number, engine=engine) for number in (1, 2, 3)]
    choose_topics(fits=fits, best=best)
    assert read_topics(best).score == max(read_topics(path).score for path in fits)

    np.testing.assert_allclose(shares_of(terms, best, "both"), [0.5, 1], atol=0.03)
    np.testing.assert_allclose(shares_of(terms, best, "fomc2"), [0, 1], atol=0.03)
    with pytest.warns(UserWarning, match=r"FOMC1 in 1 of 2 quarters \(2000Q2\)"):
        np.testing.assert_allclose(shares_of(terms, best, "fomc1"), [1, np.nan], atol=0.03)

    tables = {
        name: [tmp_path / file for file in table_files(name)]
        for name in ("topics_table", "fits_table")
    }
    tabulate_topics(terms=terms, best=[best], fits=fits, notes=[], **tables)
    topics, scores = (pd.read_csv(paths[0]) for paths in tables.values())
    assert topics[["model", "topic"]].to_numpy().tolist() == [["k2", 1], ["k2", 2]]
    np.testing.assert_allclose(sorted(topics["share"]), [0.25, 0.75], atol=0.02)
    assert scores.loc[scores["chosen"], "seed"].tolist() == [read_topics(best).seed]


def test_a_corpus_too_thin_to_model_is_refused_with_a_remedy(tmp_path):
    with pytest.raises(InputError, match=r"nothing was said.*data\.start"):
        preprocess(tmp_path, SPOKEN[:2])
    with pytest.raises(InputError, match=r"lower topics\.min_count"):
        preprocess(tmp_path, min_count=1000)
    with pytest.raises(InputError, match="cannot fit 7 topics to 6 terms"):
        fit(preprocess(tmp_path), count=7)
    terms = preprocess(tmp_path, SPOKEN[3:])
    with pytest.raises(InputError, match="no member speaks in FOMC1"):
        shares_of(terms, fit(terms), "fomc1")


def test_settings():
    assert TopicsSettings(counts=8).counts == (8,)
    assert TopicsSettings(counts=[40, 20, 40]).counts == (20, 40)
    for bad in {"counts": []}, {"counts": [1]}, {"thin": 11, "sweeps": 10}, {"engine": "mallet"}:
        with pytest.raises(ValidationError):
            TopicsSettings(**bad)
