import datetime as dt

import pytest
from pydantic import ValidationError

from textdsge.stages.settings.data import DataSettings, fred_files


@pytest.mark.parametrize("end", ["2007Q4", "2007-q4", "Q4 2007", "2007:4", dt.date(2007, 12, 31)])
def test_quarters_in_any_spelling(end):
    assert DataSettings(end=end).end == "2007Q4"


@pytest.mark.parametrize("end", ["2007", 2007, 20074, "2007Q5", None, "1980Q1"])
def test_faulty_quarters(end):
    with pytest.raises(ValidationError, match=r"not a quarter|before data.end"):
        DataSettings(end=end)


def test_the_stand_in_needs_no_piric(tmp_path):
    paper = fred_files(tmp_path, DataSettings())
    stand_in = fred_files(tmp_path, DataSettings(investment_price="Deflators"))
    assert set(paper) - set(stand_in) == {str(tmp_path / "fred" / "PIRIC.csv")}
