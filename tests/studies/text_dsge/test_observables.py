import numpy as np
import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.sources.tables.series import read_series
from textdsge.studies.text_dsge.observables import build_observables, deflator_price_growth

LEVELS = {
    "GDPDEF": [100, 101, 103],
    "FEDFUNDS": [9, 9, 9, 3, 4, 5, 0, 0, 0],
    "COMPRNFB": [50, 50, 55],
    "A939RX0Q048SBEA": [200, 190, 190],
    "PRS85006023": [1, 100, 110],
    "CE16OV": [1, 1, 1, 59, 60, 61, 60, 60, 60],
    "CNP16OV": [1, 1, 1, 100, 100, 100, 90, 100, 110],
    "PIRIC": [2, 1, 1],
}


def build(folder, sample=(), **changes):
    for name, values in (LEVELS | changes).items():
        dates = pd.date_range(
            "2019-01", periods=len(values), freq="MS" if len(values) > 3 else "QS"
        )
        pd.Series(values, dates, name=name).to_csv(folder / f"{name}.csv", index_label="DATE")
    build_observables(
        fred=[folder / f"{name}.csv" for name in LEVELS],
        fred_qd=[],
        observables=folder / "out.csv",
        start="2019Q2",
        end="2019Q3",
        **dict(sample),
    )
    return read_series(folder / "out.csv")


def test_observables_follow_their_definitions(tmp_path):
    gross = {
        "inflation": [1.01, 103 / 101],
        "interest_rate": [1.01, 1],
        "wage_growth": [1, 1.1],
        "output_growth": [0.95, 1],
        "hours": [1.1**-0.5, 1.1**0.5],
        "investment_price_growth": [0.5, 1],
    }
    quarters = pd.period_range("2019Q2", "2019Q3", freq="Q", name="quarter")
    pd.testing.assert_frame_equal(build(tmp_path), np.log(pd.DataFrame(gross, quarters)))


def test_the_stand_in_weights_prices_by_average_nominal_shares():
    components = pd.DataFrame(
        {
            "PCDGx": [1, 1],
            "DDURRG3Q086SBEA": [1, 2],
            "GPDIC1": [3, 2],
            "GPDICTPI": [1, 1],
            "PCNDx": [1, 5],
            "DNDGRG3Q086SBEA": [1, 1.1],
            "PCESVx": [2, 1],
            "DSERRG3Q086SBEA": [2, 2.2],
        }
    )
    expected = (1 / 4 + 2 / 4) / 2 * np.log(2) - np.log(1.1)
    assert deflator_price_growth(components)[1] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"GDPDEF": [100, 0, 103]}, "GDPDEF.csv, 2019Q2: .*positive"),
        ({"CE16OV": [1, 1, 1, 59, -1, 61, 60, 60, 60]}, "CE16OV.csv, 2019-05: .*positive"),
        ({"PIRIC": [2, 1]}, "covers 2019Q1 to 2019Q2, but the sample needs 2019Q1 to 2019Q3"),
        ({"FEDFUNDS": [0.05] * 9}, "looks like decimals"),
        ({"FEDFUNDS": [525] * 9}, "basis points"),
    ],
)
def test_faults_are_named(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        build(tmp_path, **changes)


def test_a_missing_month_is_a_gap_with_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="FEDFUNDS is missing or incomplete in 2019Q2"):
        frame = build(tmp_path, FEDFUNDS=[9, 9, 9, 3, None, 5, 1, 1, 1])
    assert frame["interest_rate"].isna().tolist() == [True, False]


def test_a_ragged_edge_keeps_the_series_that_have_arrived(tmp_path):
    with pytest.warns(UserWarning, match="PIRIC is missing or incomplete in 2019Q3"):
        last = build(tmp_path, {"ragged_edge": True}, PIRIC=[2, 1]).iloc[-1]
    assert list(last.index[last.isna()]) == ["investment_price_growth"]


def test_a_gap_stays_out_of_the_mean_of_hours(tmp_path):
    frame = build(tmp_path, {"gaps": ["2019Q2"]})
    assert frame.iloc[0].isna().all()
    assert frame["hours"].iloc[1] == 0
