import pytest

from textdsge.errors import InputError
from textdsge.sources.tables.columns import read_table
from textdsge.sources.tables.dates import parse_dates


def test_columns_are_found_by_name_and_rows_keep_their_numbers(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("Title\n\nFirst Word;DATE\nyes;8/18/1987\n\nno;11/3/1987\n")
    table = read_table(path, ["date", "first_word"])
    assert table["first_word"].to_dict() == {4: "yes", 6: "no"}
    assert list(map(str, parse_dates(table["date"], path))) == ["1987-08-18", "1987-11-03"]
    with pytest.raises(InputError, match=r"row 6.*ambiguous"):
        parse_dates(table["date"].iloc[1:], path)
    with pytest.raises(InputError, match="date, section"):
        read_table(path, ["date", "section"])
