import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.sources.publishers.spf import read_release_dates, read_spf

DATES = """Survey   Deadline   Release
1999 Q3   8/1/99*   8/9/99*
     Q4   11/2/99   11/12/1999

2000 Q1   2/3/00    4/1/00**
*The 1999Q3 survey was late.
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_release_dates_carry_the_year_down(tmp_path, encoding):
    (path := tmp_path / "dates.txt").write_text(DATES, encoding, newline="\r\n")
    assert read_release_dates(path).rename(str).to_dict() == {
        "1999Q3": pd.Timestamp("1999-08-09"),
        "1999Q4": pd.Timestamp("1999-11-12"),
        "2000Q1": pd.Timestamp("2000-04-01"),
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DATES.replace("11/12/1999", ""), "line 3: 1999Q4 needs a deadline and a release"),
        (DATES.replace("11/12/1999", "1/12/99"), "line 3: the 1999Q4 survey cannot"),
        (DATES.replace("2000 Q1", "2000 Q2"), "line 5: 2000Q2 follows 1999Q4"),
        ("<html>Not found</html>", "no line like"),
    ],
)
def test_faulty_release_dates_are_refused(tmp_path, text, message):
    (path := tmp_path / "dates.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        read_release_dates(path)


def test_suffix_one_is_the_last_quarter(shared):
    forecasts = read_spf(shared / "data/spf/medianLevel.xlsx", ["CPI", "COREPCE"])
    assert list(forecasts["CPI"].columns) == [-1, 0, 1, 2, 3, 4]
    # Prices collapsed in 2008Q4, which the next survey knew.
    assert forecasts["CPI", -1].idxmin() == pd.Period("2009Q1")
    assert forecasts["COREPCE", 0].first_valid_index() == pd.Period("2007Q1")


def test_the_workbook_of_growth_rates_is_refused(shared):
    with pytest.raises(InputError, match="no column RGDP1"):
        read_spf(shared / "data/spf/medianGrowth.xlsx", ["RGDP"])
