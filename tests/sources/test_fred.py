import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.sources.layout import find_fred, find_fred_qd
from textdsge.sources.publishers.fred import read_fred, read_fred_qd


def write(path, text):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    return path


@pytest.mark.parametrize(
    "header",
    ["DATE,GDP", "observation_date,GDP", "date,value", "date,gdp", "DATE,GDP_20240131", "t,Output"],
)
def test_headers(tmp_path, header):
    path = write(tmp_path / "GDP.csv", f"{header}\n2019-01-01,1.5\n2019-04-01,.\n2019-07-01,2\n")
    series = read_fred(path, "GDP")
    assert series.name == "GDP"
    assert series.fillna(-1).tolist() == [1.5, -1, 2]


@pytest.mark.parametrize("name", ["GDPC1", "GDP_PCH", "gdp_pc1"])
def test_another_series_under_the_file_name_is_refused(tmp_path, name):
    with pytest.raises(InputError, match=f"named GDP, found {name}"):
        read_fred(write(tmp_path / "GDP.csv", f"DATE,{name}\n2019-01-01,1\n"), "GDP")


def test_a_skipped_month_matters_only_where_it_is_needed(tmp_path):
    rows = "".join(f"2025-{month:02}-01,1\n" for month in (7, 8, 9, 11, 12))
    path = write(tmp_path / "CE16OV.csv", "DATE,CE16OV\n" + rows)
    assert read_fred(path, "CE16OV", pd.PeriodIndex(["2025Q3"], freq="Q")).isna().sum() == 1
    with pytest.raises(InputError, match="skip 2025-10"):
        read_fred(path, "CE16OV", pd.PeriodIndex(["2025Q4"], freq="Q"))


def test_fred_qd_has_metadata_rows_and_dates_quarters_by_their_last_month(tmp_path):
    text = "sasdate,GDPC1,PCDGX\nfactors,0,1\ntransform,5,2\n12/1/1959,1,2\n3/1/1960,3,4\n,,\n"
    path = write(tmp_path / "qd.csv", text)
    panel = read_fred_qd(path, ["PCDGx"])
    assert panel["PCDGx"].rename(str).to_dict() == {"1959Q4": 2, "1960Q1": 4}
    with pytest.raises(InputError, match="GPDIC1"):
        read_fred_qd(path, ["GPDIC1"])


def test_files_are_found_in_any_case_and_format(tmp_path):
    assert find_fred(tmp_path, "GDP") == tmp_path / "fred" / "GDP.csv"
    saved = write(tmp_path / "fred" / "gdp.XLSX", "")
    assert find_fred(tmp_path, "GDP") == saved
    write(tmp_path / "fred" / "GDP.csv", "")
    with pytest.raises(InputError, match="Keep one"):
        find_fred(tmp_path, "GDP")
    for name in ("2025-12-QD.csv", "2026-02-qd.csv", "README.txt"):
        write(tmp_path / "fred_qd" / name, "")
    assert find_fred_qd(tmp_path).name == "2026-02-qd.csv"
    for last, latest in ("6/1/2025", "2026-02-qd.csv"), ("3/1/2026", "current.csv"):
        write(tmp_path / "fred_qd/current.csv", f"sasdate,A\n3/1/1959,1\n{last},2\n")
        assert find_fred_qd(tmp_path).name == latest


def test_real_files_agree_with_pandas(shared):
    for path in (shared / "data" / "fred").glob("*.csv"):
        direct = pd.read_csv(path, na_values=".")
        assert read_fred(path, path.stem).dropna().tolist() == pytest.approx(
            direct.iloc[:, 1].dropna().tolist(), rel=1e-13
        )
