import json
import zlib

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from textdsge.errors import InputError
from textdsge.pipeline.config.resolve import validate_snakemake_config
from textdsge.sources.download.embeddings import (
    CACHE_VARIABLE,
    KEY_VARIABLE,
    Endpoint,
    cache_folder,
    embed_texts,
)
from textdsge.sources.download.http import Limits
from textdsge.sources.tables.series import read_series
from textdsge.studies.text_dsge.embeddings import (
    embed_meetings,
    leading_components,
    quarterly_means,
    split_text,
)
from textdsge.studies.text_dsge.settings.embeddings import EmbeddingsSettings
from textdsge.text.parquet import write_stamped

KEY = "made-up-key"
TEXTS = [f"text number {number}" for number in range(40)]
QUICK = Limits(attempts=2, first_wait=0)


def vector(text, size=12):
    words = (np.random.default_rng(zlib.crc32(w.encode())).normal(size=size) for w in text.split())
    return sum(words)


class Service:
    """Embeds a text as the sum of its words' random vectors, and replies in reverse order."""

    def __init__(self):
        self.paid, self.budget, self.size = [], 10_000, 12

    def __call__(self, request):
        if request.headers["Authorization"] != f"Bearer {KEY}":
            return 401, {}, json.dumps({"error": request.headers["Authorization"]}).encode()
        if request.path != "/v1/embeddings" or len(self.paid) >= self.budget:
            return 500, {}, b""
        texts = json.loads(request.body)["input"]
        self.paid += texts
        data = [{"index": i, "embedding": list(vector(t, self.size))} for i, t in enumerate(texts)]
        return 200, {}, json.dumps({"data": data[::-1]}).encode()


@pytest.fixture(autouse=True)
def environment(monkeypatch, tmp_path):
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setenv(KEY_VARIABLE, f"{KEY}\n")


@pytest.fixture
def service(serve):
    service = Service()
    service.url = serve(service) + "/v1"
    return service


def embed(service, texts=TEXTS, model="org/small"):
    return embed_texts(texts, Endpoint(service.url, model, QUICK))


def test_no_text_is_paid_for_twice_even_after_a_failure(service):
    service.budget = 20
    with pytest.raises(InputError, match=r"500.*kept"):
        embed(service)
    service.budget = 100
    vectors = embed(service, TEXTS + TEXTS[:3])
    assert vectors == pytest.approx(np.array([vector(t) for t in TEXTS + TEXTS[:3]]), abs=1e-6)
    assert (embed(service, TEXTS[::-1]) == vectors[39::-1]).all()
    assert service.paid == TEXTS
    embed(service, TEXTS[:1], "org-small")
    assert service.paid == TEXTS + TEXTS[:1]


def test_a_damaged_file_costs_only_its_own_texts(service):
    embed(service, TEXTS[:32])
    next(cache_folder("org/small").glob("*.parquet")).write_bytes(b"PAR1")
    with pytest.warns(UserWarning, match="damaged"):
        embed(service, TEXTS[:32])
    assert len(service.paid) == 48


def test_two_models_under_one_name_are_noticed(service):
    embed(service, TEXTS[:3])
    service.size = 5
    with pytest.raises(InputError, match="both 5 and 12"):
        embed(service)


@pytest.mark.parametrize("key", ["wrong-secret", "two\nsecret lines"])
def test_a_bad_key_is_explained_and_never_shown(service, monkeypatch, key):
    monkeypatch.setenv(KEY_VARIABLE, key)
    with pytest.raises(InputError, match=KEY_VARIABLE) as caught:
        embed(service)
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize(
    "content",
    [
        "<html>Sign in</html>",
        '{"data": [{"embedding": [1]}]}',
        '{"data": [{"embedding": [1]}, {"embedding": [1, 2]}]}',
        '{"data": [{"embedding": [1]}, {"embedding": [NaN]}]}',
        '{"data": [{"embedding": [1]}, {"embedding": [0]}]}',
        '{"data": [{"embedding": [1]}, {"embedding": [2], "index": 0}]}',
    ],
)
def test_a_faulty_reply_is_refused_and_not_kept(serve, content):
    url = serve(lambda request: (200, {}, content.encode()))
    with pytest.raises(InputError, match="one finite, non-zero embedding for each text"):
        embed_texts(["a", "b"], Endpoint(url, "small"))
    assert not list(cache_folder("small").glob("*.parquet"))


@settings(derandomize=True, database=None, deadline=None)
@given(st.text("ab \n", max_size=60), st.integers(1, 12))
def test_chunks_lose_nothing_and_keep_words_whole(text, limit):
    chunks = split_text(text, limit)
    assert all(0 < len(chunk) <= limit for chunk in chunks)
    assert "".join("".join(chunks).split()) == "".join(text.split())
    if all(len(word) <= limit for word in text.split()):
        assert " ".join(chunks).split() == text.split()


def test_a_quarter_weights_its_chunks_by_length():
    chunks = pd.DataFrame({"quarter": pd.Period("2000Q1"), "text": ["aaa", "b"]}, [7, 9])
    assert quarterly_means(np.diag([5, 2]), chunks).to_numpy().tolist() == [[0.75, 0.25]]


def test_components_that_do_not_vary_are_never_passed_on():
    means = pd.DataFrame(np.outer(np.arange(20), [1.0, 2, 3]))
    with pytest.warns(UserWarning, match="1 components, not 40"):
        assert leading_components(means, 40, "small").shape == (20, 1)
    with pytest.raises(InputError, match="the same embedding"):
        leading_components(means * 0 + 0.1, 40, "small")


def test_the_first_component_follows_what_the_two_sections_discuss(service, tmp_path):
    quarters = pd.period_range("2000Q1", periods=20, freq="Q")
    worry = pd.Series(np.random.default_rng(0).integers(20, 60, 20), quarters).drop(quarters[4])
    rows = [
        (quarter.start_time, position, section, text)
        for quarter, count in worry.items()
        for position, (section, text) in enumerate(
            [("other", "lunch"), ("FOMC1", "prices " * count), ("FOMC2", "growth " * (80 - count))]
        )
    ]
    table = pd.DataFrame(rows, columns=["date", "position", "section", "text"])
    write_stamped(pa.Table.from_pandas(table), {}, tmp_path / "spoken.parquet")
    with pytest.warns(UserWarning, match=r"1 of 20 quarters \(2001Q1\)"):
        embed_meetings(
            utterances=tmp_path / "spoken.parquet",
            noncore=tmp_path / "out.csv",
            url=service.url,
            model="small",
            chunk_characters=100,
            components=1,
            start="2000Q1",
            end="2004Q4",
            progress=lambda done, total: None,
        )
    component = read_series(tmp_path / "out.csv")["Component 1"]
    assert abs(component.corr(worry)) > 0.999
    assert (component.std(), component.isna().sum()) == pytest.approx((1, 1))
    assert "lunch" not in service.paid
    assert not any(KEY.encode() in path.read_bytes() for path in tmp_path.rglob("*.*"))


def test_embeddings_are_off_until_they_have_an_address():
    with pytest.raises(InputError, match=r"embeddings\.url: not set"):
        EmbeddingsSettings().require("utterances")


@pytest.mark.parametrize(
    "url", ["secret", "http://a:secret@127.0.0.1", "http://127.0.0.1?k=secret"]
)
def test_a_key_in_the_address_is_refused_unseen(url):
    with pytest.raises(InputError, match=r"embeddings\.url") as caught:
        validate_snakemake_config({"embeddings": {"url": url}})
    assert "secret" not in str(caught.value)
