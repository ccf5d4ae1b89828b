import numpy as np
import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.sources.layout import find_fred_qd
from textdsge.sources.publishers.frbus import read_frbus
from textdsge.sources.publishers.spf import read_long_run
from textdsge.sources.publishers.yields import read_yields
from textdsge.sources.tables.series import read_series
from textdsge.studies.chicago_fed.data import Good, build_stand_ins, fisher, forward_rates


def test_fishers_index_by_hand():
    one = Good(pd.Series([10.0, 12.0]), pd.Series([1.0, 1.0]))
    other = Good(pd.Series([5.0, 4.0]), pd.Series([2.0, 3.0]))
    total = fisher(one, other)
    assert total.quantity[1] / total.quantity[0] == pytest.approx(np.sqrt(20 / 20 * 24 / 25))
    assert list(total.quantity * total.price) == pytest.approx([20, 24])
    rest = fisher(total, Good(-other.quantity, other.price))
    assert rest.quantity[1] / rest.quantity[0] == pytest.approx(1.2, rel=0.01)


def test_forward_rates_average_to_the_yields():
    path = np.random.default_rng(0).uniform(1, 5, 10)
    yields = pd.DataFrame([path.cumsum() / np.arange(1, 11)], columns=range(3, 31, 3))
    np.testing.assert_allclose(forward_rates(yields).iloc[0], path)


def test_yields_in_either_layout(tmp_path):
    path = tmp_path / "yields.csv"
    for text in (
        "month,y3m,y6m\n2000-01,5.5,5.7\n2000-02,5.6,5.9\n2000-03,5.8,6\n",
        "% Notes,,\n%,,\n,3 m,6 m\n200001,5.5,5.7\n200002,5.6,5.9\n200003,5.8,6\n",
    ):
        path.write_text(text)
        assert read_yields(path, [6]).loc["2000-02", 6] == 5.9
    with pytest.raises(InputError, match="no column y9m"):
        read_yields(path, [9])
    path.write_text("month,y3m\n2000-01,0.055\n2000-02,0.056\n")
    with pytest.raises(InputError, match="look like decimals"):
        read_yields(path)


def test_a_missing_series_is_named(tmp_path):
    path = tmp_path / "HISTDATA.TXT"
    path.write_text('"OBS","lur","N16"\n"2000Q1",4.1,211\n"2000Q2",3.9,212\n')
    assert read_frbus(path, ["LUR"]).loc["2000Q2", "LUR"] == 3.9
    with pytest.raises(InputError, match="no column PIECI"):
        read_frbus(path, ["LUR", "PIECI"])
    with pytest.raises(InputError, match="no sheet named CPI10"):
        read_long_run(path, ["CPI10"])


def test_real_stand_ins(shared, chicago, tmp_path):
    data = shared / "data"
    files = {
        "fred_qd": find_fred_qd(data),
        "funds_rate": data / "fred/FEDFUNDS.csv",
        "natural_rate": data / "fred/NROU.csv",
        "frbus": data / "other/HISTDATA.TXT",
        "yields": data / "other/liu_wu_zero_yields_1_36m.csv",
        "spf": data / "spf/medianLevel.xlsx",
        "observables": tmp_path / "observables.csv",
    }
    build_stand_ins(**files)
    table = read_series(files["observables"])
    assert set(table) == set(chicago.published("second_sample").model.observables)
    assert table.loc["2007Q1":"2020Q4"].drop(columns="market_pce").notna().all(axis=None)
    outside = read_series(data / "other/nyfed_dsge_observables_200227.csv").loc["1993Q1":"2016Q4"]
    pairs = {"gdp_growth": "obs_gdp", "core_pce": "obs_corepce", "funds_rate": "obs_nominalrate"}
    for ours, theirs in pairs.items():
        assert table[ours].corr(outside[theirs]) > 0.9
        assert (table[ours] - outside[theirs]).mean() == pytest.approx(0, abs=0.1)

    short = tmp_path / "NROU.csv"
    short.write_text("date,NROU\n" + "".join(f"2000Q{q},5\n" for q in range(1, 5)))
    with pytest.raises(InputError, match="NROU has no value for 1992Q4"):
        build_stand_ins(**files | {"natural_rate": short})
