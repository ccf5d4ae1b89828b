"""The stages that take a user's own files, on the project that `init` writes."""

import numpy as np
import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.model.load import load_model
from textdsge.report.findings import read_findings
from textdsge.sources.tables.series import read_series, write_series
from textdsge.stages.topics.fit import fit_topics
from textdsge.studies.own.documents import collect_documents
from textdsge.studies.own.findings import state_own_findings
from textdsge.studies.own.observables import take_observables
from textdsge.studies.own.series import take_series
from textdsge.studies.own.shares import infer_block_shares
from textdsge.studies.own.starter import write_project
from textdsge.studies.own.terms import preprocess_documents
from textdsge.studies.text_dsge.exhibits import densities, dynamics
from textdsge.text.passages import split_passages
from textdsge.text.preprocessing import count_terms
from textdsge.text.terms import read_terms

SAMPLE = {"start": "2000Q1", "end": "2024Q4"}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = write_project(tmp_path_factory.mktemp("own")).parent
    source = folder / "simulated_documents"
    collect_documents(source=source, documents=folder / "documents", are_minutes=False)
    return folder


def observables(project, table, out, **changes):
    settings = SAMPLE | {"gaps": [], "ragged_edge": False} | changes
    take_observables(model=project / "model.mod", table=table, observables=out, **settings)
    return read_series(out)


def terms(project, out, **changes):
    settings = SAMPLE | {"delay": 0, "until": "2024Q4", "topics": 4, "min_count": 15} | changes
    files = {"documents": project / "documents", "terms": out / "all", "learning": out / "early"}
    preprocess_documents(**files, block="reports", generic_words=[], **settings)
    return read_terms(out / "all"), read_terms(out / "early")


def test_observables_with_gaps_and_a_ragged_edge(project, tmp_path):
    table, out = project / "simulated_observables.csv", tmp_path / "out.csv"
    with pytest.raises(InputError, match=r"covers 2000Q1 to 2024Q4.*data\.ragged_edge"):
        observables(project, table, out, end="2025Q1")
    data = observables(project, table, out, end="2025Q1", ragged_edge=True, gaps=["2020Q2"])
    assert list(data.index[data.isna().all(axis=1)].astype(str)) == ["2020Q2", "2025Q1"]
    pd.testing.assert_frame_equal(data.dropna(), read_series(table).drop(pd.Period("2020Q2")))


def test_a_missing_column_names_the_users_file(project, tmp_path):
    data = read_series(project / "simulated_observables.csv")
    write_series(data.drop(columns="inflation"), tmp_path / "mine.csv")
    with pytest.raises(InputError, match=r"mine\.csv: the data have no columns named 'inflation'"):
        observables(project, tmp_path / "mine.csv", tmp_path / "out.csv")


def test_ready_series_keep_their_values_and_names(project, tmp_path):
    given = read_series(project / "simulated_survey.csv").rename(columns={"orders": "=1+1"})
    write_series(given, tmp_path / "in.csv")
    take_series(table=tmp_path / "in.csv", noncore=tmp_path / "out.csv", gaps=[], **SAMPLE)
    pd.testing.assert_frame_equal(read_series(tmp_path / "out.csv"), given)
    assert ",=1+1" not in (tmp_path / "out.csv").read_text()


def test_passages_keep_every_word_and_whole_sentences():
    text = "One two three four five six seven. " * 40 + "word " * 400
    passages = split_passages(text)
    assert " ".join(passages) == text.strip()
    assert [len(passage.split()) for passage in passages] == [105, 105, 300, 170]


def test_later_texts_shape_neither_phrases_nor_vocabulary():
    early, late = ["Wall Street fell. Oil rose. Prices held."] * 120, ["Oil prices, virus."] * 900
    counts, (vocabulary, *_) = count_terms(
        [*early, *late, "Wall Street."], 5, learn_from=len(early)
    )
    alone, (own_vocabulary, *_) = count_terms(early, 5)
    assert vocabulary == own_vocabulary == ["oilrose", "pricesheld", "wallstreetfell"]
    assert (counts[: len(early)] != alone).nnz == 0
    later = count_terms([*early, early[0]], 5, learn_from=len(early))[0]
    assert later.toarray()[-1].tolist() == [1, 1, 1]


def test_a_delay_moves_documents_and_learning_stops(project, tmp_path):
    with pytest.warns(UserWarning, match=r"gaps in 1 of 100 quarters \(2000Q1\)"):
        corpus, early = terms(project, tmp_path, delay=60, until="2009Q4")
    assert str(corpus.documents["date"].min().date()) == "2000-04-15"
    assert str(early.documents["date"].max().to_period("Q")) == "2009Q4"


def test_a_topic_follows_the_shock_that_the_survey_does(project, tmp_path):
    terms(project, tmp_path)
    files = {"terms": tmp_path / "all", "best": tmp_path / "fit"}
    schedule = {"burn_in": 100, "sweeps": 10, "thin": 5}
    settings = {"k": "4", "number": "1", "seed": 1, "engine": "gibbs", "schedule": schedule}
    fit_topics(terms=files["terms"], fit=files["best"], **settings)
    outputs = {"shares": tmp_path / "shares.csv", "noncore": tmp_path / "noncore.csv"}
    infer_block_shares(**files, **outputs, gaps=["2020Q2"], **SAMPLE)
    series = read_series(outputs["noncore"])
    assert series.isna().any(axis=1).sum() == 1
    np.testing.assert_allclose(series.sum(axis=1), 0, atol=1e-9)
    assert series.corrwith(read_series(project / "simulated_survey.csv")["orders"]).max() > 0.4


def test_the_papers_names_mean_nothing_in_another_model(project):
    model = load_model(project / "model.mod")
    assert dynamics.display_scale(model, "inflation") == (1, "Units of the data")
    assert densities.parameter_groups(model)["main"] == model.estimated


@pytest.mark.parametrize(("until", "looks_ahead"), [("2019Q4", False), ("2024Q4", True)])
def test_findings_make_no_claims_and_own_up_to_look_ahead(tmp_path, until, looks_ahead):
    scores = tmp_path / "scores.csv"
    scores.write_text(
        "spec,horizon,score,mc_se,origins,imprecise\nnone,1,5,0,9,False\ntalk,1,7,0,9,False\n"
    )
    state_own_findings(
        **{name: [] for name in ("estimates", "convergence", "loadings", "tests", "warm_starts")},
        log_scores=[scores],
        findings=tmp_path / "found.json",
        loaded_specs=[],
        documents={"talk": {"delay": 0, "until": until, "are_minutes": False}},
        data={"from_fred": False, "gaps": [], "ragged_edge": False},
        first_origin="2021Q1",
        notes=[],
    )
    found = read_findings([tmp_path / "found.json"])
    assert not found.claims
    assert "+2.0" in found.headlines[0]
    assert "paper" not in str(found)
    assert ("not yet known" in str(found.caveats)) == looks_ahead
