import datetime as dt

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from textdsge.errors import InputError
from textdsge.sources.tables import sheets
from textdsge.sources.tables.series import read_series, write_series

QUARTERS = pd.period_range("2019Q3", periods=3, freq="Q", name="quarter")
EXPECTED = pd.DataFrame({"a": [1234.5, np.nan, -0.25], "b": [1.0, 2.0, 3.0]}, index=QUARTERS)
CLEAN = "date,a,b\n2019Q3,1234.5,1\n2019Q4,,2\n2020Q1,-0.25,3\n"
ROWS = CLEAN.partition("\n")[2]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        path = tmp_path / "series.csv"
        path.write_bytes(text.encode(encoding))
        return read_series(path)

    return read


def assert_expected(frame):
    pd.testing.assert_frame_equal(frame, EXPECTED, check_exact=True)


def dated(dates):
    return "date,x\n" + "".join(f'"{date}",{i}\n' for i, date in enumerate(dates))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
        CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1\u00a0234"),
        CLEAN.replace("1234.5", '"1,234.5"'),
        CLEAN.replace("1234.5", '"1234,5"').replace("-0.25", '"-0,25"'),
        CLEAN.replace("-", "\u2212"),
        CLEAN.replace("\n", ",\n\n") + ",,,\n",
        CLEAN.replace("date", "DATE"),
        CLEAN.replace("date", ""),
        CLEAN.replace("date", "Trimestre"),
        *(CLEAN.replace(",,", f",{gap},") for gap in (".", "NA", "#N/A", "n/a", "NaN")),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Output, prices; 2019\n\nDate,2024-01-31\nSource,mine\n" + CLEAN + "Source: mine\n",
        "# a comment, with 2019Q1,5\n" + CLEAN,
        ",Group,\n" + CLEAN,
        "date,a,b\n,(index),percent\n" + ROWS + "Total,1234.25,6\n",
        "date,a,b\n" + "".join(reversed(ROWS.splitlines(keepends=True))),
        CLEAN.replace("2020Q1", "date,a,b\n2020Q1"),
        "a,b,when\n1234.5,1,2019Q3\n,2,2019Q4\n-0.25,3,2020Q1\n",
        '"","date","a","b"\n"1","2019Q3",1234.5,1\n"2","2019Q4",NA,2\n"3","2020Q1",-0.25,3\n',
        "YEAR,QUARTER,a,b\n" + ROWS.replace("Q", ","),
        "date,a,b,note\n2019Q3,1234.5,1,\n2019Q4,,2,2019 strike\n2020Q1,-0.25,3,ok\n",
    ],
)
def test_untidy_files_read_as_the_clean_one(read, text):
    assert_expected(read(text))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(read, encoding):
    assert_expected(read("Donn\u00e9es\r\n" + CLEAN.replace("\n", "\r\n"), encoding))


@pytest.mark.parametrize(
    "dates",
    [
        "2019-Q3|2019 q4|2020:Q1",
        "Q3 2019|Q4-2019|1Q20",
        "2019:3|2019:4|2020:1",
        "2019:03|2019:04|2020:01",
        "2019.3|2019.4|2020.1",
        "20193|20194|20201",
        "2019:III|2019:IV|2020:I",
        "2019-07-01|2019-10-01 00:00:00|2020-01-01T00:00:00Z",
        "2019-09-30|2019/12/31|20200331",
        "7/1/2019|10/1/2019|1/1/2020",
        "1/7/2019|1/10/2019|1/1/2020",
        "9/30/19|12/31/19|3/31/20",
        "30.09.2019|31.12.2019|31.03.2020",
        "Jul-19|October 2019|Jan 1, 2020",
        "1 Jul 2019|01oct2019|2020M01",
        "43647|43739|43831",
    ],
)
def test_date_spellings(read, dates):
    frame = read(dated(dates.split("|")))
    assert frame.index.equals(QUARTERS)
    assert list(frame["x"]) == [0, 1, 2]


def test_decimal_years(read):
    frame = read(dated(["2019", "2019.25", "2019.5", "2019.75", "2020"]))
    assert frame.index.equals(pd.period_range("2019Q1", "2020Q1", freq="Q"))


@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%Y:%m", "%b-%y"])
def test_months_are_averaged_and_a_missing_month_makes_a_gap(read, spelling):
    months = pd.date_range("2018-12-01", "2019-10-01", freq="MS").strftime(spelling)
    frame = read(dated(months).replace(",5\n", ",.\n"))
    assert list(frame.index.astype(str)) == ["2019Q1", "2019Q2", "2019Q3"]
    np.testing.assert_array_equal(frame["x"], [2, np.nan, 8])


def test_a_quarterly_column_among_monthly_ones_keeps_its_values(read):
    rows = "".join(f"2019-0{m}-01,{m},{m * 10 if m % 3 == 1 else ''}\n" for m in range(1, 7))
    assert read("date,m,q\n" + rows).to_dict("list") == {"m": [2, 5], "q": [10, 40]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "2019-11-15,1,1\n", "rows 3 and 5: the date 2019Q4 is duplicated"),
        (CLEAN + "2020Q3,1,1\n", "row 4: the dates skip 2020Q2"),
        (dated(["2019-01", "2019-02", "2019-03", "2019-05"]), "skip 2019-04"),
        (dated(["2/3/2019", "5/4/2019"]), "row 2: the day and month .* ambiguous"),
        (dated(["13/1/2019", "4/13/2019"]), "ambiguous"),
        (dated(["2019-01-31", "2019-02-30"]), "row 3: '2019-02-30' is not a date"),
        (dated(pd.date_range("2019-01-01", periods=40).date), "do not fill one quarter"),
        (dated([2017, 2018, 2019]), "Annual"),
        (CLEAN.replace("2019Q3", "2019Q5"), "row 2: '2019Q5' is not a date"),
        (CLEAN.replace("2020Q1", ""), "row 4: the date is missing"),
        (CLEAN.replace("1234.5", "12x"), "row 2, column 'a': '12x' is not a finite number"),
        (CLEAN.replace("1234.5", "1e999"), "not a finite number"),
        (CLEAN.replace("1234.5", "#DIV/0!"), "not a finite number"),
        ("date,a\n2019Q3,2%\n2019Q4,3%\n", "percent sign"),
        ('date,a\n2019Q3,"1,234"\n', "two ways"),
        ("date;a\n2019Q3;987\n2019Q4;1.012\n", "two ways"),
        (CLEAN.replace("1234.5", '"1234,5"'), "among numbers with decimal points"),
        (CLEAN.replace("1234.5", "1234,5"), "row 2.*no name"),
        (CLEAN.removesuffix("5,3\n"), "row 4.*cut off"),
        (CLEAN.replace("1234.5", '"1234.5'), "row 2.*quotation"),
        (CLEAN.replace(",b", ",A"), "two columns are named"),
        (ROWS, "no header"),
        ("when,a,b\n2018Q5,NA,3\n2019Q1,1,2\n", "no header"),
        ("date,a\n", "no header with dated rows"),
        ("\n", "empty"),
        ("<!DOCTYPE html><p>Moved", "web page"),
        ("PK\x03\x04cut", "not a readable workbook"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(InputError, match=f"series.csv.*{message}"):
        read(text)


def test_a_point_that_could_mark_thousands_is_not_passed_in_silence(read):
    with pytest.warns(UserWarning, match="read as a decimal point"):
        assert read("date;a\n2019Q3;11.141\n")["a"].item() == 11.141


def test_size_limit(read, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_CELLS", 10)
    with pytest.raises(InputError, match="limit of 10 cells"):
        read(CLEAN)


def write_workbook(path, data_sheets):
    rows = [
        ["Date", "a", "b"],
        [dt.date(2019, 7, 1), 1234.5, "1"],
        [dt.datetime(2019, 10, 1), "#N/A", 2],
        [43831, "-0.25", 3],
    ]
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        book.add_worksheet("README").write_row(0, 0, ["Updated", dt.date(2024, 1, 31)])
        for name in data_sheets:
            sheet = book.add_worksheet(name)
            sheet.write(0, 0, "A title")
            for number, row in enumerate(rows, start=2):
                sheet.write_row(number, 1, row)
    return path


def test_workbook(tmp_path):
    assert_expected(read_series(write_workbook(tmp_path / "one.xlsx", ["Quarterly"])))
    with pytest.raises(InputError, match="'Old', 'New' all hold"):
        read_series(write_workbook(tmp_path / "two.xlsx", ["Old", "New"]))


def test_a_stray_cell_far_away_is_refused_before_the_grid_is_built(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "date")
        sheet.write(1_000_000, 100, 1)
    with pytest.raises(InputError, match="limit"):
        read_series(tmp_path / "far.xlsx")


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(st.lists(st.tuples(*[st.floats(allow_infinity=False)] * 3), min_size=1, max_size=6))
def test_written_series_come_back_exactly(tmp_path_factory, rows):
    quarters = pd.period_range("1987Q3", periods=len(rows), freq="Q", name="quarter")
    frame = pd.DataFrame(rows, index=quarters, columns=["12 inflat price", '=a,"b"', "2019Q1"])
    path = tmp_path_factory.mktemp("series") / "out.csv"
    write_series(frame, path)
    pd.testing.assert_frame_equal(read_series(path), frame, check_exact=True)
    assert "'=a" in path.read_text()


@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(st.integers(0, len(CLEAN)), st.integers(0, 12), st.text('0123Q,;.-"\n\t #ae/', max_size=4))
def test_damage_gives_a_table_or_a_message(tmp_path_factory, start, length, inserted):
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_text(CLEAN[:start] + inserted + CLEAN[start + length :])
    try:
        assert read_series(path).index.freqstr == "Q-DEC"
    except InputError as error:
        assert str(error).startswith(str(path))
