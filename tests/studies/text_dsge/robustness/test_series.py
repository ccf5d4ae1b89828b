import numpy as np
import pandas as pd
import pytest

from textdsge.analysis import placebos
from textdsge.sources.tables.series import read_series, write_series
from textdsge.studies.text_dsge.robustness import series as made
from textdsge.studies.text_dsge.robustness.variants import TRANSFORMED, placebo_variants
from textdsge.text.shares import centred_log_ratios

PERSISTENCE = np.array([0.9, 0.6, 0.3, 0.0])


def autoregressions(periods):
    """Four series whose innovations have variance two, and correlation one half."""
    rng = np.random.default_rng(1)
    values = rng.standard_normal((periods, 4)) + rng.standard_normal((periods, 1))
    for period in range(1, periods):
        values[period] += PERSISTENCE * values[period - 1]
    quarters = pd.period_range("1980Q1", periods=periods, freq="Q", name="quarter")
    return pd.DataFrame(values, quarters, list("abcd"))


@pytest.fixture
def shares():
    weights = np.exp(autoregressions(90))
    weights.iloc[40] = np.nan
    return weights.div(weights.sum(axis=1), axis=0)


def test_log_ratios_lose_one_series_and_no_information(shares):
    ratios = made.log_ratios(centred_log_ratios(shares))
    (base,) = shares.columns.difference(ratios.columns)
    np.testing.assert_allclose(ratios, np.log(shares[ratios.columns].div(shares[base], axis=0)))


def test_the_floor_raises_only_small_shares(shares):
    assert (shares < 0.025).any(axis=None)
    expected = centred_log_ratios(shares.mask(shares < 0.025, 0.025))
    np.testing.assert_allclose(made.floored(centred_log_ratios(shares)), expected)


def test_decorrelated_series_span_the_innovations(shares):
    topics = centred_log_ratios(shares)
    components, news = made.decorrelated(topics).dropna(), placebos.fit_autoregressions(topics)[1]
    assert len(components) == len(topics) - 3  # the first quarter, the gap and the one after it
    np.testing.assert_allclose(components.cov(), np.eye(4), atol=1e-10)
    fitted = components.to_numpy() @ np.linalg.lstsq(components, news)[0]
    np.testing.assert_allclose(fitted, news, atol=1e-10)


@pytest.mark.parametrize(("correlated", "covariance"), [(True, 1), (False, 0)])
def test_noise_has_the_series_dynamics_but_not_their_news(correlated, covariance):
    real = autoregressions(4000)
    noise = placebos.simulate_noise(real, correlated, np.random.default_rng(2))
    persistence, news = placebos.fit_autoregressions(noise)
    np.testing.assert_allclose(persistence, PERSISTENCE, atol=0.07)
    np.testing.assert_allclose(news.cov(), np.where(np.eye(4), 2, covariance), atol=0.2)
    assert news.corrwith(placebos.fit_autoregressions(real).innovations).abs().max() < 0.06


def test_rotations_keep_neighbours_together_and_move_them_far():
    clock = autoregressions(130)[["a"]].assign(a=np.arange(130.0))
    shifts = set()
    for number in range(1, 11):
        moved = placebos.rotated(clock, number, 10)["a"]
        assert set(moved.diff().dropna()) == {1}
        assert moved.isna().sum() == 1
        shifts |= set((clock["a"] - moved).dropna() % 130)
    assert len(shifts) == 10
    assert 8 <= min(shifts) < max(shifts) <= 122


def test_the_stages_write_every_listed_series(shares, tmp_path):
    baseline, topics = tmp_path / "topics.csv", centred_log_ratios(shares)
    write_series(topics, baseline)
    placebos = [placebo.name for placebo in placebo_variants(2)]
    paths = {name: tmp_path / f"{name}.csv" for name in [*TRANSFORMED, *placebos]}
    made.transform_series(baseline=baseline, noncore=[paths[name] for name in TRANSFORMED])
    made.make_placebos(baseline=baseline, noncore=[paths[p] for p in placebos], each=2, seed=1)
    assert len({path.read_bytes() for path in paths.values()}) == len(paths)
    value = topics.loc["1990Q3", "a"]
    assert read_series(paths["next_text"]).loc["1990Q2", "a"] == value
    assert read_series(paths["last_text"]).loc["1990Q4", "a"] == value
    assert read_series(paths["early_text"]).last_valid_index() == topics.index[59]


def test_recentred_hours_owe_nothing_to_later_data(tmp_path):
    data = autoregressions(40).rename(columns={"a": "hours"})
    write_series(data, tmp_path / "in.csv")
    made.recentre_hours(
        observables=tmp_path / "in.csv", recentred=tmp_path / "out.csv", origin="1982Q2"
    )
    expected = data.assign(hours=data["hours"] - data["hours"].iloc[:10].mean())
    np.testing.assert_allclose(read_series(tmp_path / "out.csv"), expected)
