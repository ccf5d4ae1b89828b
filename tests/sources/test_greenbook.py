import re
import zipfile

import pandas as pd
import pytest
import xlsxwriter

from textdsge.errors import InputError
from textdsge.sources.publishers.greenbook import VARIABLES, read_greenbook


def write_workbook(path, variables=VARIABLES, second_date="20201204"):
    with xlsxwriter.Workbook(path) as book:
        for name in variables:
            sheet = book.add_worksheet(name.upper())
            sheet.write_row(0, 0, ["DATE", f"{name}B1", f"{name}f0", "Gbdate"])
            sheet.write_row(1, 0, [2020.4, 1.5, "#N/A", 20201023])
            sheet.write_row(2, 0, [2020.4, 2.5, 3.5, second_date])
    return path


def test_a_quarter_has_a_row_for_each_greenbook(tmp_path):
    projections = read_greenbook(write_workbook(tmp_path / "gb.xlsx"))
    assert projections.shape == (2, 30)
    last = projections.loc[(pd.Period("2020Q4"), pd.Timestamp("2020-12-04")), "gPCPIX"]
    assert last.to_dict() == {-1: 2.5, 0: 3.5}
    assert projections.iloc[0].isna().sum() == 15


def test_a_space_padded_hour_in_the_properties_does_no_harm(tmp_path):
    clean, padded = write_workbook(tmp_path / "gb.xlsx"), tmp_path / "padded.xlsx"
    with zipfile.ZipFile(clean) as source, zipfile.ZipFile(padded, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(rb"T\d\d:", b"T 9:", source.read(name)))
    assert read_greenbook(padded).equals(read_greenbook(clean))


def test_faults_are_named(tmp_path):
    with pytest.raises(InputError, match="no sheet named gIP"):
        read_greenbook(write_workbook(tmp_path / "gb.xlsx", VARIABLES[:-1]))
    with pytest.raises(InputError, match="row 3: the Greenbook of 20201023 is duplicated"):
        read_greenbook(write_workbook(tmp_path / "gb.xlsx", second_date=20201023))


def test_real_workbook_agrees_with_pandas(shared):
    path = shared / "data" / "greenbook" / "GBweb_Row_Format.xlsx"
    direct = pd.read_excel(path, sheet_name="UNEMP", engine="calamine")
    assert read_greenbook(path)["UNEMP", 0].tolist() == direct["UNEMPF0"].tolist()
