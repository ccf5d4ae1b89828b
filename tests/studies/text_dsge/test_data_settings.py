import datetime as dt

import pytest
from pydantic import ValidationError

from textdsge.errors import InputError
from textdsge.studies.text_dsge.settings.data import FRED_SERIES, DataSettings, fred_files


@pytest.mark.parametrize("end", ["2007Q4", "2007-q4", "Q4 2007", "2007:4", dt.date(2007, 12, 31)])
def test_quarters_in_any_spelling(end):
    assert DataSettings(end=end).end == "2007Q4"


@pytest.mark.parametrize("end", ["2007", 2007, 20074, "2007Q5", None, "1980Q1"])
def test_faulty_quarters(end):
    with pytest.raises(ValidationError, match=r"not a quarter|before data.end"):
        DataSettings(end=end)


def test_a_missing_piric_points_to_the_stand_in(tmp_path):
    (tmp_path / "fred").mkdir()
    for name in set(FRED_SERIES) - {"PIRIC"}:
        (tmp_path / "fred" / f"{name}.csv").touch()
    with pytest.raises(InputError, match=r"PIRIC.csv.*data.investment_price=deflators"):
        fred_files(tmp_path, DataSettings(), simulated=False)
    assert len(fred_files(tmp_path, DataSettings(investment_price="Deflators"), False)) == 7
