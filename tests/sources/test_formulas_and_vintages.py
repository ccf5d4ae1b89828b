import datetime as dt
import json

import numpy as np
import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.sources.publishers.meetings import calendar
from textdsge.sources.publishers.minutes import release_date
from textdsge.sources.publishers.vintages import read_mid_quarter_vintages
from textdsge.sources.tables.formulas import apply_formulas
from textdsge.sources.tables.vintages import read_vintage_table

QUARTERS = pd.period_range("2019Q1", periods=4, freq="Q")
TABLE = pd.DataFrame({"GDP": [1.0, 2, 4, 16], "a b": [2.0, 2, np.nan, 2]}, QUARTERS)


@pytest.mark.parametrize(
    ("formula", "values"),
    [
        ("diff(log(gdp)) / LN(2)", [np.nan, 1, 1, 2]),
        ("-GDP / 'a b' + 2^2", [3.5, 3, np.nan, -4]),
        ("diff(gdp, 2) - lag(gdp)", [np.nan, np.nan, 1, 10]),
        ("demean(exp(log(gdp)))", [-2, -1, 1, 13]),
    ],
)
def test_formulas(formula, values):
    built = apply_formulas(TABLE, {"gdp": formula, "y": "gdp"}, QUARTERS[1:3], "t.csv")
    np.testing.assert_allclose(built["gdp"], values)
    assert built["y"].equals(TABLE["GDP"].rename("y"))


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("log(gdp - 2)", "t.csv, 2019Q2: log.* has no finite value"),
        ("9 ^ 9 ^ 9 ^ 9", "no finite value"),
        ("gpd", "no single column named 'gpd'. It has: GDP"),
        ("gdp +", "not a formula"),
        ("gdp.mean()", "cannot read"),
        ("open('x')", "cannot read"),
        ("lag(gdp, 0)", "from 1 to 40"),
        ("-" * 401 + "gdp", "limit of 400"),
    ],
)
def test_faulty_formulas(formula, message):
    with pytest.raises(InputError, match=message):
        apply_formulas(TABLE, {"y": formula}, QUARTERS[1:], "t.csv")


def test_each_series_comes_whole_from_its_latest_vintage(tmp_path):
    rows = "30.04.2019;2018Q4;1;5\n30.04.2019;2019Q1;2;6\n"
    rows += "28.06.2019;2019Q1;20,5;\n01.07.2019;2019Q2;3;7\n"
    (path := tmp_path / "v.csv").write_text("Vintage;Date;a;b\n" + rows)
    known = read_vintage_table(path)
    assert list(map(str, known)) == ["2019Q2", "2019Q3"]
    assert known[QUARTERS[1]].fillna(-1).to_dict("list") == {"a": [-1, 20.5], "b": [5, 6]}
    path.write_text("vintage,date,a\n2019Q1,2019Q1,1\n2019Q1,2019Q2,1\n")
    with pytest.raises(InputError, match="2019Q2, which was still to come"):
        read_vintage_table(path)


def test_monthly_vintages_are_taken_in_the_middle_of_the_quarter(tmp_path):
    rows = [f"2000:{month:02},1,{month},3,{'' if month > 4 else 7}" for month in range(1, 7)]
    (path := tmp_path / "h.csv").write_text("\n".join(["DATE,H00M7,H00M8,H00M9,H00M5", *rows]))
    levels = read_mid_quarter_vintages(path, "H", pd.Period("2000Q2"))
    assert levels.fillna(-1).rename(columns=str).to_dict("list") == {
        "2000Q2": [7, -1],
        "2000Q3": [2, 5],
    }


def test_no_minutes_count_before_the_board_released_them(shared):
    paths = (shared / "samples/index").glob("final-*.json")
    items = [item for path in paths for item in json.loads(path.read_bytes())["mtgitems"]]
    released = {
        dt.date.fromisoformat(own["d"]): own["dt"]
        for own in items
        if own["type"] == "Mn" and own.get("dt")
    }
    delays = [
        (pd.Period(release_date(meeting), "Q") - pd.Timestamp(day).to_period("Q")).n
        for meeting, day in released.items()
        if meeting in calendar() and meeting.year >= 1993
    ]
    assert len(delays) > 200 and min(delays) == 0 and np.mean(delays) < 0.03
