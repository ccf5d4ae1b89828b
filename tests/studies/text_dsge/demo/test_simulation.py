import numpy as np
import pandas as pd
import pytest

from textdsge.model.load import load_model, model_path
from textdsge.sources.publishers.greenbook import read_greenbook
from textdsge.sources.publishers.shadow import READERS
from textdsge.sources.tables.series import read_series
from textdsge.stages.settings.data import FRED_SERIES
from textdsge.studies.text_dsge.demo import macro_files, meetings, survey_files, truth
from textdsge.studies.text_dsge.demo.simulation import simulate_economy, simulate_raw_data
from textdsge.studies.text_dsge.observables import build_observables
from textdsge.studies.text_dsge.projections import extract_greenbook_factors, extract_spf_factors
from textdsge.text.words import STOPWORDS, split_words

QUARTERS = pd.period_range("1600Q1", periods=2000, freq="Q")


@pytest.fixture(scope="module")
def model():
    return load_model("medium_nk")


@pytest.fixture(scope="module")
def economy(model):
    return simulate_economy(model, QUARTERS, np.random.default_rng(0))


def simulate(folder, seed=1):
    folder.mkdir()
    simulate_raw_data(
        model=model_path("medium_nk"),
        fred=[folder / f"{name}.csv" for name in FRED_SERIES],
        fred_qd=folder / "qd.csv",
        greenbook=folder / "greenbook.xlsx",
        spf=folder / "spf.xlsx",
        release_dates=folder / "dates.txt",
        wu_xia=folder / "wu_xia.xlsx",
        krippner=folder / "krippner.xlsx",
        transcripts=folder / "transcripts",
        notice=folder / "SIMULATED.txt",
        start="2000Q1",
        end="2001Q4",
        seed=seed,
    )
    return {path.name: path.read_bytes() for path in folder.rglob("*.*")}


def test_files_are_repeatable_and_say_that_they_are_simulated(tmp_path):
    files = simulate(tmp_path / "a")
    assert files == simulate(tmp_path / "b")
    assert files["GDPDEF.csv"] != simulate(tmp_path / "c", seed=2)["GDPDEF.csv"]
    assert sum(name.startswith("FOMC") for name in files) == 8
    assert all(b"Simulated" in text for name, text in files.items() if ".xlsx" not in name)
    assert read_greenbook(tmp_path / "a" / "greenbook.xlsx").shape == (18, 15 * 14)


def test_the_factors_recover_the_outlooks(economy, tmp_path):
    rng = np.random.default_rng(0)
    outlooks = survey_files.simulate_outlooks(economy[1], rng).loc["1999Q4":"2011Q4"]
    book, spf, dates = (tmp_path / name for name in ("book.xlsx", "spf.xlsx", "dates.txt"))
    survey_files.write_greenbook(outlooks, book, rng)
    survey_files.write_spf(outlooks, spf, rng)
    survey_files.write_release_dates(outlooks.index, dates)
    block = {"start": "2000Q1", "end": "2011Q4", "max_count": 8}
    extract_greenbook_factors(workbook=book, noncore=tmp_path / "a.csv", **block)
    extract_spf_factors(workbook=spf, release_dates=dates, noncore=tmp_path / "b.csv", **block)
    known = outlooks.iloc[1:] - outlooks.iloc[1:].mean()
    for factors in map(read_series, [tmp_path / "a.csv", tmp_path / "b.csv"]):
        assert factors.shape == (48, 2)
        assert (np.linalg.lstsq(factors, known)[1] / (known**2).sum()).max() < 0.05


def test_the_shadow_rates_follow_the_funds_rate(tmp_path):
    simulate(raw := tmp_path / "raw")
    funds = read_series(raw / "FEDFUNDS.csv")["FEDFUNDS"].to_numpy()
    for author, read in READERS.items():
        assert read(raw / f"{author}.xlsx").to_numpy() == pytest.approx(funds, abs=0.15)


def test_every_estimated_parameter_has_a_true_value(model):
    assert set(truth.PARAMETERS) == set(model.estimated)


def test_observables_are_impulse_responses_to_the_shocks_plus_errors(model, economy):
    observables, shocks = economy
    responses = model.impulse_responses(truth.PARAMETERS, horizon=len(shocks)).reset_index()
    for name in observables:
        signal = sum(
            np.convolve(shocks[shock], path[name])[: len(shocks)]
            for shock, path in responses.groupby("shock")
        )
        error_sd = (observables[name] - signal).std()
        assert error_sd == pytest.approx(truth.PARAMETERS[f"stderr_{name}"], rel=0.06)


@pytest.mark.parametrize("stand_in", [False, True])
def test_raw_files_give_the_observables_back(tmp_path, economy, stand_in):
    observables = economy[0][:21].set_axis(pd.period_range("1999Q4", "2004Q4", freq="Q"))
    levels = macro_files.fred_levels(observables)
    fred = [tmp_path / f"{name}.csv" for name in levels if not (stand_in and name == "PIRIC")]
    for path in fred:
        macro_files.write_fred(levels[path.stem], path.stem, path)
    macro_files.write_fred_qd(levels, tmp_path / "qd.csv")
    build_observables(
        fred=fred,
        fred_qd=[tmp_path / "qd.csv"] * stand_in,
        observables=tmp_path / "out.csv",
        start="2000Q1",
        end="2004Q4",
    )
    expected = observables[1:].assign(hours=lambda frame: frame["hours"] - frame["hours"].mean())
    found = read_series(tmp_path / "out.csv")
    np.testing.assert_allclose(found, expected[found.columns], atol=3e-7)


def test_log_ratios_are_centred_and_have_the_true_loadings(economy):
    shocks, loadings = economy[1], truth.true_loadings()
    ratios = meetings.simulate_log_ratios(shocks, np.random.default_rng(1))
    np.testing.assert_allclose(ratios.sum(axis=1), 0, atol=1e-12)
    news = (ratios - truth.OWN_LAG * ratios.shift())[1:]
    fitted = np.linalg.lstsq(shocks[loadings.columns][1:], news, rcond=None)[0]
    np.testing.assert_allclose(fitted.T, loadings, atol=0.012)


def test_members_words_have_the_topics_shares():
    ratios = pd.Series(np.linspace(-1, 1, 8), list(truth.TOPIC_WORDS))
    text = meetings.transcript(pd.Timestamp("2000-02-15"), ratios, np.random.default_rng(0))
    words = pd.Series(split_words(text))
    vocabularies = [vocabulary.split() for vocabulary in truth.TOPIC_WORDS.values()]
    assert STOPWORDS.isdisjoint(np.ravel(vocabularies))
    counts = [words.isin(vocabulary).sum() for vocabulary in vocabularies]
    expected = 2 * meetings.WORDS_A_SECTION * np.exp(ratios) / np.exp(ratios).sum()
    np.testing.assert_allclose(counts, expected, atol=2)
