"""Topics from Python, on simulated documents whose true shares are known."""

import numpy as np
import pandas as pd
import pytest

import textdsge
from textdsge import InputError

THEMES = (
    ["oil", "energy", "prices", "balance sheet", "costs"],
    ["hiring", "wages", "workers", "payrolls", "labour market slack"],
)


def documents(shares, first, seed):
    rng, rows = np.random.default_rng(seed), []
    for quarter, share in zip(
        pd.period_range(first, periods=len(shares), freq="Q"), shares, strict=True
    ):
        for theme, count in zip(THEMES, (share, 1 - share), strict=True):
            text = ". ".join(rng.choice(theme, round(1500 * count)))
            rows.append((quarter.start_time, text))
    return pd.DataFrame(rows, columns=["date", "text"])


SHARES = np.linspace(0.1, 0.9, 12)
DOCUMENTS = documents(SHARES, "2000Q1", 0)


@pytest.fixture(scope="module")
def topics():
    return textdsge.fit_topics(DOCUMENTS, k=2, fits=2, cores=2)


def test_new_documents_get_their_true_shares(topics, tmp_path):
    terms = topics.top_terms(5)
    (energy,) = terms.loc[terms["term"] == "balancesheet", "topic"]
    topics.save(tmp_path / "topics.parquet")
    loaded = textdsge.load_topics(tmp_path / "topics.parquet")
    later = loaded.shares(documents([0.7, 0.2], "2010Q1", 1))
    assert list(later.index.astype(str)) == ["2010Q1", "2010Q2"]
    np.testing.assert_allclose(later[energy], [0.7, 0.2], atol=0.02)
    pd.testing.assert_frame_equal(loaded.series(), topics.series())
    assert len(loaded.plot_shares().axes) == 2


def test_the_fits_own_documents_give_the_same_series_again(topics):
    respelt = DOCUMENTS.assign(date=DOCUMENTS["date"].dt.strftime("%d %B %Y"))[::-1]
    pd.testing.assert_frame_equal(topics.series(respelt), topics.series(), check_exact=True)
    np.testing.assert_allclose(topics.series().sum(axis=1), 0, atol=1e-12)


def test_the_number_of_cores_changes_nothing(topics):
    assert textdsge.fit_topics(DOCUMENTS, k=2, fits=2, cores=1).series().equals(topics.series())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((DOCUMENTS[["text"]],), "columns `date` and `text`"),
        ((DOCUMENTS.assign(text=None),), "row 0: the date or the text is missing"),
        ((DOCUMENTS.assign(date="soon"),), "soon"),
        ((DOCUMENTS, 1), "k: got 1"),
        ((DOCUMENTS, 50), "too few for 50 topics"),
        ((DOCUMENTS, 2, "klingon"), "language"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        textdsge.fit_topics(*arguments)


def test_text_that_the_topics_cannot_read_is_refused(topics):
    with pytest.raises(InputError, match="no word that the topics know"):
        topics.series(DOCUMENTS.assign(text="Guten Morgen"))
