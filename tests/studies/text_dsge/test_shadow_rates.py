import numpy as np
import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.sources.layout import find_shadow_rate
from textdsge.sources.publishers.shadow import READERS
from textdsge.sources.tables.series import read_series, write_series
from textdsge.studies.text_dsge.shadow_rates import splice_shadow_rate

MONTHS = pd.period_range("2008-01", "2016-12", freq="M")
RATE = pd.Series(np.tile([-1.0, -2.0, -6.0], 36), MONTHS)


def splice(folder, rate=RATE, name="US SSR", end="2019Q4"):
    quarters = pd.period_range("2000Q1", end, freq="Q")
    write_series(pd.DataFrame({"hours": 0.1, "interest_rate": 0.01}, quarters), folder / "in.csv")
    rate.to_timestamp().to_frame(name).to_csv(folder / "ssr.csv", sep=";", decimal=",")
    splice_shadow_rate(
        observables=folder / "in.csv",
        shadow=folder / "ssr.csv",
        spliced=folder / "out.csv",
        rate="_krippner",
    )
    return read_series(folder / "out.csv")


@pytest.mark.parametrize(("end", "last"), [("2019Q4", "2015Q4"), ("2010Q2", "2010Q2")])
def test_only_the_rate_at_the_lower_bound_changes(tmp_path, end, last):
    table = splice(tmp_path, end=end)
    changed = table["interest_rate"][table["interest_rate"] != 0.01]
    assert list(changed.index) == list(pd.period_range("2009Q1", last, freq="Q"))
    assert changed.to_numpy() == pytest.approx(np.log(1 - 3 / 400))
    assert (table["hours"] == 0.1).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rate": RATE.mask(MONTHS == "2012-05")}, "incomplete in 2012Q2"),
        ({"rate": RATE[:"2014-12"]}, "incomplete in 2015Q1"),
        ({"rate": RATE / 100}, "not look like percent"),
        ({"rate": RATE * 100}, "not look like percent"),
        ({"name": "Japan SSR"}, "0 columns are named like 'US SSR'"),
        ({"end": "2007Q4"}, "changes nothing"),
    ],
)
def test_a_rate_that_cannot_be_spliced_is_refused(tmp_path, change, message):
    with pytest.raises(InputError, match=message):
        splice(tmp_path, **change)


def test_two_vintages_are_refused(tmp_path):
    (tmp_path / "shadow").mkdir()
    for month in ("March", "April"):
        (tmp_path / "shadow" / f"SSR_Estimates_2022{month}.xlsx").touch()
    with pytest.raises(InputError, match="Keep one"):
        find_shadow_rate(tmp_path, "krippner")


@pytest.mark.parametrize("author", READERS)
def test_the_publishers_files_track_the_funds_rate_until_its_bound(shared, author):
    rate = READERS[author](find_shadow_rate(shared / "data", author))
    funds = read_series(shared / "data/fred/FEDFUNDS.csv")["FEDFUNDS"]
    assert (rate - funds)["1996":"2007"].abs().mean() < 0.5
    assert rate["2011":"2013"].max() < 0
