"""Tables as statistical offices export them. All the numbers and names are made up."""

import gzip
import json
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.sources.tables.datafile import read_any_table
from textdsge.sources.tables.series import describe_series, read_series

CASES = Path(__file__).parents[1] / "data/input_cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())
QUARTERS = pd.period_range("2019Q1", periods=4, freq="Q", name="quarter")
A, B = [1.5, 2.5, 3.5, 4.5], [10.0, 20.0, 30.0, 40.0]


def read_aloud(path):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        return read_series(path), " ".join(str(each.message) for each in said)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "export.csv").write_text(text, encoding="utf-8")
        return read_aloud(tmp_path / "export.csv")

    return read


def lines(form, *columns):
    return "".join(form.format(*row) + "\n" for row in zip(*columns, strict=True))


def assert_holds(frame, series):
    pd.testing.assert_frame_equal(frame, pd.DataFrame(series, QUARTERS), check_column_type=False)


@pytest.mark.parametrize("name", [name for name, case in EXPECTED.items() if "series" in case])
def test_each_case(name):
    frame, _ = read_aloud(CASES / name)
    assert sorted(frame) == sorted(EXPECTED[name]["series"])
    for column, ends in EXPECTED[name]["series"].items():
        known = frame[column].dropna()
        for (quarter, value), end in (ends["first"], 0), (ends["last"], -1):
            assert (str(known.index[end]), known.iloc[end]) == (quarter, pytest.approx(value))


def test_the_cases_without_quarters():
    with pytest.raises(InputError, match="Annual data"):
        read_series(CASES / "ecb_portal_annual.csv")
    with pytest.raises(InputError, match="row 2 has numbers but no date"):
        read_series(CASES / "dynare_dateless.csv")
    rows = read_any_table(CASES / "dynare_dateless.csv", ["dy", "pinf", "robs"])
    assert rows.iloc[[0, -1]].to_numpy().tolist() == [*EXPECTED["dynare_dateless.csv"].values()]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("side_by_side.csv", "'date_gdp', 'date_cpi'"),
        ("eurostat_flag_all_p.csv", "'5.0 p' in 'EL'"),
        ("stata_td_first.csv", "Stata's number for 2015-01-01"),
        ("bundesbank_de.csv", "names from row 1, and the values from row 6"),
        ("oecd_stat_quarterly.csv", "'PowerCode Code'"),
        ("ecb_portal_ragged.csv", "short rows"),
    ],
)
def test_what_is_dropped_or_guessed_is_said(name, words):
    assert words in read_aloud(CASES / name)[1]


def test_a_clean_table_needs_no_remark(read):
    frame, said = read("date,a\n" + lines("{},{}", QUARTERS, [*A[:3], ""]))
    assert (said, list(describe_series(frame))) == ("", ["a: 3 values from 2019Q1 to 2019Q3"])


ROWS = lines("{},{},{}", QUARTERS, A, B)
STARTS = QUARTERS.start_time.date
ACROSS = ",".join(map(str, QUARTERS))
LAYOUTS = {
    "stacked": "geo,unit,TIME_PERIOD,OBS_VALUE,OBS_FLAG\n"
    + lines("a,PC,{},{},p", QUARTERS, A)
    + lines("b,PC,{},{},", QUARTERS, B),
    "stacked by a number's name, with years": "Line,Name,Year,Period,Value\n"
    + lines("1,a,2019,Q0{},{}", range(1, 5), A)
    + "1,a,2019,Q05,3\n"
    + lines("2,b,2019,Q0{},{}", range(1, 5), B),
    "across, with years and status rows": f"Country,Code,Attribute,2019,{ACROSS},Base Year\n"
    "X,a,Value,3,1.5,2.5,3.5,4.5,2010\nX,a,Status,,K,K,,,\nX,b,Value,25,10,20,30,40,2010\n",
    "across, under years": "Table 1. Made up\nLast Revised on: March 26, 2020\n"
    "Line,,2019,,,\nLine,,Q1,Q2,Q3,Q4\n1,  a,1.5,2.5,3.5,4.5\n,Addenda:\n2,b,10,20,30,40\nNote\n",
    "across, with flags beside": "TIME,2019-Q1,,2019-Q2,,2019-Q3,,2019-Q4,\nGEO (Labels),,,,,,,,\n"
    "a,1.5,,2.5,p,3.5,,4.5,e\nb,10,,20,,30,,40,\nSpecial value\n:,not available\n",
    "years, quarters and months": "Title,First,Second\nCDID,a,b\nUnit,%,%\n"
    + lines("{},3,25", range(1700, 2020))
    + ROWS
    + lines("2019 {},7,7", ["JAN", "FEB", "MAR"]),
    "codes last": ",Index; All,Index; Some\nUnit,Number,Number\nNo. Obs,4,4\n"
    "Series Start,2019-03-01,2019-03-01\nSeries ID,a,b\n" + ROWS,
    "descriptions in another language": ",a,b\n,Serie uno,Serie dos\nEscala,Miles,Miles\n" + ROWS,
    "a year beside the date": "date,Year,a,b\n" + lines("{},2019,{},{}", STARTS, A, B),
    "a year written once": "Year,Quarter,a,b\n"
    + lines("{},Q{},{},{}", [2019, "", "", ""], range(1, 5), A, B),
    "dates after their series": "a,when,b,then\n"
    + lines("{},{},{},{}", A, STARTS, B[::-1], STARTS[::-1]),
    "two tables, one heading": "Date,a,,Date,b\n"
    + lines("{},{},,{},{}", STARTS, A, STARTS[::-1], B[::-1]),
    "a date of release": "date,a,released,b\n"
    + lines("{},{},{},{}", STARTS, A, (QUARTERS + 1).start_time.date, B),
    "flags": "date,a,b\n" + lines("{},{}(P),{} bp", QUARTERS, A, B),
    "French quarters": "P\u00e9riode,a,b\n" + ROWS.replace("Q", "-T"),
    "German months": "Zeit,a,b\n" + lines("{} 2019,{},{}", ["M\u00e4r", "Jun", "Sep", "Dez"], A, B),
    "years first, in two digits": "date,a,b\n" + lines("{:%y-%m-%d},{},{}", STARTS, A, B),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(read, layout):
    assert_holds(read(LAYOUTS[layout])[0], {"a": A, "b": B})


def test_a_panel_and_a_grid(read):
    panel = lines("{},US,{},{}", QUARTERS, A, B) + lines("{},EA,{},{}", QUARTERS, B, A)
    expected = {"US,x": A, "US,y": B, "EA,x": B, "EA,y": A}
    assert_holds(read("date,area,x,y\n" + panel)[0], expected)
    assert_holds(read("Year,Qtr1,Qtr2,Qtr3,Qtr4,Annual\n2019,1.5,2.5,3.5,4.5,3\n")[0], {"value": A})


def test_stacked_series_need_share_no_date(read):
    frame, _ = read("geo,time,value\n" + lines("{},{},{}", "aabb", QUARTERS, A))
    assert_holds(frame, {"a": [*A[:2], np.nan, np.nan], "b": [np.nan, np.nan, *A[2:]]})


def test_tables_of_unequal_length_and_frequency(read):
    months = pd.period_range("2019-01", periods=12, freq="M")
    rows = lines("{},{},{},{}", [*STARTS, *[""] * 8], [*A, *[""] * 8], months, np.repeat(B, 3))
    assert_holds(read("d,a,m,b\n" + rows)[0], {"a": A, "b": B})


def test_dates_that_could_belong_to_either_side_are_refused(read):
    rows = lines("1,{},2,{},3", QUARTERS, QUARTERS + 3)
    with pytest.raises(InputError, match="'first' and 'second' hold different dates"):
        read("a,first,b,second,c\n" + rows)


@pytest.mark.parametrize("frequency", ["D", "B", "W-FRI"])
def test_days_and_weeks_are_averaged_over_whole_quarters(read, frequency):
    days = pd.date_range("2018-11-15", "2020-02-10", freq=frequency)
    values = pd.Series(np.random.default_rng(1).normal(size=len(days)).round(3), days)
    values.loc["2019-08"] = np.nan
    frame, said = read("date,a\n" + lines("{},{}", days.date, values))
    direct = values.groupby(days.to_period("Q")).mean()[QUARTERS].mask(QUARTERS == "2019Q3")
    assert_holds(frame, {"a": direct.to_numpy()})
    assert "averaged" in said


@pytest.mark.parametrize(("code", "version"), [("tq", 114), ("td", 118), ("tm", 117)])
def test_stata_files(tmp_path, code, version):
    table = pd.DataFrame({"a": np.float32([1.17, 2, np.nan, 4]), "when": QUARTERS.start_time})
    table.to_stata(tmp_path / "a", convert_dates={"when": code}, write_index=False, version=version)
    assert_holds(read_series(tmp_path / "a"), {"a": [1.17, 2, np.nan, 4]})
    (tmp_path / "a").write_bytes((tmp_path / "a").read_bytes()[:150])
    with pytest.raises(InputError, match="not a whole Stata file"):
        read_series(tmp_path / "a")


def test_statas_early_days(read):
    assert str(read("date,a\n-92,1\n0,2\n91,3\n")[0].index[0]) == "1959Q4"


def test_compressed_tables(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(f"date,a,b\n{ROWS}".encode()))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("data/a.csv", f"date,a,b\n{ROWS}")
    for name in "a.gz", "a.zip":
        assert_holds(read_series(tmp_path / name), {"a": A, "b": B})
    with zipfile.ZipFile(tmp_path / "a.zip", "a") as archive:
        archive.writestr("b.csv", "")
    with pytest.raises(InputError, match="archive of 2 tables"):
        read_series(tmp_path / "a.zip")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Country,2017,2018,2019\nX,1,2,3\n", "Annual data"),
        ("date,a\nspring 19,1\nsummer 19,2\n", "row 2: 'spring 19' in the column 'date'"),
        ("date a\n2019Q1 1\n", "single cell"),
        ('{"data": [1, 2]}', "JSON"),
        ("date,a\n2019Q1,5 EUR\n", "'5 EUR' is not one"),
        ("date,a,b\n2019Q1,1,2\n2019Q2,1\n2019Q3,1,2\n", "row 3: 2 cells"),
        ("geo,date,value\na,2019Q1,1\na,2019Q1,2\n", "duplicated"),
    ],
)
def test_each_refusal_names_its_own_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
