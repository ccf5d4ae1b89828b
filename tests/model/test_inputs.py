"""The datafile and the mode file that an `estimation` command names."""

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from textdsge import InputError
from textdsge.model.load import model_parts
from textdsge.model.model import starting_points

MODEL = """
var y z; varexo e u; parameters rho; rho = 0.7;
model(linear); y = rho * y(-1) + e; z = u; end;
shocks; var e; stderr 0.5; var u; stderr 0.3; end; varobs y z;
estimated_params; rho, 0.6, beta_pdf, 0.5, 0.2; stderr u, gamma_pdf, 0.4, 0.1; end;
"""
Y, Z = [0.5, -1.25, np.nan, 2.0], [1.0, 2.5, 3.0, -4.0]
ROWS = "0.5,1\n-1.25,2.5\nNaN,3\n2,-4\n"
DATED = "".join(f"1990Q{n},{row}\n" for n, row in enumerate(ROWS.split(), start=1))
SCRIPTS = [
    "% data\ny = [0.5\n-1.25\nNaN\n2];\nz = [1, 2.5 ...\n 3 -4e0]';",
    "clear all\ndata = [0.5 1; -1.25 2.5 % a note\nNaN 3; 2 -4];\ny = data(:, 1); z = data(:,2);\n"
    "other = log(y);",
]
TABLES = [
    "y,z\n" + ROWS,
    "My data\n\nY;Z\n" + ROWS.replace(",", ";").replace(".", ",") + "\nSource: mine\n",
    "y,z,\r\n" + ROWS.replace("NaN", "").replace("\n", ",\r\n"),
    ",y,z\n" + "".join(f"{n},{row}\n" for n, row in enumerate(ROWS.split())),
]


@pytest.fixture
def read(load_text):
    return lambda options, **more: load_text(f"{MODEL} estimation({options});").read_data(**more)


def assert_whole(data, first=1):
    np.testing.assert_array_equal(data[["y", "z"]].T, [Y, Z])
    assert str(data.index[0]) == str(first)


@pytest.mark.parametrize(
    ("name", "text"), [*(("d.m", s) for s in SCRIPTS), *(("D.CSV", t) for t in TABLES)]
)
def test_scripts_and_undated_tables(read, tmp_path, name, text):
    (tmp_path / name).write_text(text, encoding="utf-16", newline="")
    assert_whole(read("datafile=d"))


def test_mat_files_of_both_kinds(read, tmp_path):
    savemat(tmp_path / "old.mat", {"y": Y, "z": Z, "INIT__": "1990Q1", "notes": {"a": 1}})
    assert_whole(read("datafile='old.mat'"), "1990Q1")
    with h5py.File(tmp_path / "new.mat", "w", userblock_size=512) as file:
        file["y"], file["z"] = [Y], [Z]
    with (tmp_path / "new.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    assert_whole(read("datafile=new"))


def test_a_sheet_and_a_range_of_a_workbook(read, tmp_path):
    with pd.ExcelWriter(tmp_path / "d.xlsx") as book:
        pd.DataFrame({"y": Z, "z": Z}).to_excel(book, sheet_name="Old", index=False)
        longer = pd.DataFrame({"y": [*Y, 9], "z": [*Z, 9]})
        longer.to_excel(book, sheet_name="New data", index=False, startcol=1)
    assert_whole(read("datafile=d, xls_sheet='new data', xls_range=B1:C5"))
    late = pd.DataFrame({"year": range(1900, 1905), "y": [np.nan, *Y], "z": [np.nan, *Z]})
    late.to_excel(tmp_path / "late.xlsx", index=False)
    assert_whole(read("datafile=late, xls_range=B1:C6, first_obs=2"), 2)


def test_the_sample_and_its_dates(read, load_text, tmp_path):
    (tmp_path / "d.csv").write_text(TABLES[0])
    (tmp_path / "dated.csv").write_text(",y,z\n" + DATED)
    assert read("datafile=d, first_obs=2, nobs=2")["z"].to_dict() == {2: 2.5, 3: 3.0}
    assert str(read("datafile=d, first_obs=2", start="1959Q1").index[0]) == "1959Q1"
    assert_whole(read("datafile=dated"), "1990Q1")
    assert list(read("datafile=dated, first_obs=1990Q2, last_obs=1990Q3")["z"]) == [2.5, 3.0]
    commands = "set_time(1990Q1); data(file='d.csv', nobs=4); estimation(optim=('a,b', 2));"
    assert_whole(load_text(MODEL + commands).read_data(), "1990Q1")
    with pytest.raises(InputError, match="dates of its own"):
        read("datafile=dated", start="1959Q1")


def test_rows_that_are_not_quarters_stay_as_they_are(read, tmp_path):
    (tmp_path / "d.csv").write_text("date,y,z\n" + DATED.replace("Q", "M0"))
    with pytest.warns(UserWarning, match="dates are not quarters"):
        assert_whole(read("datafile=d"))


@pytest.mark.parametrize(
    ("name", "text", "options", "message"),
    [
        ("d.m", SCRIPTS[0] + "\ny = 100 * y;", "", r"d\.m, line 8: `y = 100 \* y` needs MATLAB"),
        ("d.m", SCRIPTS[0] + "\nz(2) = 0;", "", "line 8.*needs MATLAB"),
        ("d.m", "detrend_all\n" + SCRIPTS[0], "", "line 1.*needs MATLAB"),
        ("d.m", "y = [1 - 2, 3]; z = [1 2];", "", "needs MATLAB"),
        ("d.m", "y = [1 2 3]; z = [1 2];", "", "`z` has 2 values and `y` has 3"),
        ("d.m", "y = [1 2 3];", "", "no variable is named `z`"),
        ("d.mat", "not one", "", "not a .mat file"),
        ("d.csv", "y,w\n" + ROWS, "", "no column is named z"),
        ("d.csv", "y,z\n1,2\n\n3,4\n5,6\n", "", "row 3: an empty row"),
        ("d.csv", "y,z\n1,2\n3,four\n5,6\n", "", "row 3, column 'z'"),
        ("d.csv", ",y,z\n" + DATED.replace("1990Q4", "1991Q2"), "", "dates skip"),
        ("d.csv", TABLES[0], ", first_obs=2, nobs=4", "observations 2 to 5"),
        ("e.csv", TABLES[0], "", "no datafile d beside"),
    ],
)
def test_faulty_data_are_named(read, tmp_path, name, text, options, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        read("datafile=d" + options)


@pytest.mark.parametrize("names", [None, ["u", "rho"], ["rho", "gone", "SE_u"]])
def test_a_mode_file_is_the_first_start_and_is_traced(load_text, tmp_path, names):
    values = {"rho": 0.9, "u": 0.2, "SE_u": 0.2, "gone": 1.0}
    stored = {"xparam1": [values[name] for name in names or ["u", "rho"]]}
    stored |= {"parameter_names": np.array(names, dtype=object)} if names else {}
    savemat(tmp_path / "found.mat", stored)
    model = load_text(MODEL + "estimation(mode_file=found);")
    starts = [(own["rho"], own["stderr_u"]) for own in starting_points(model)]
    assert starts == [(0.9, 0.2), (0.6, 0.4), (0.7, 0.3)]
    assert model_parts(tmp_path / "m.mod") == [tmp_path / "found.mat"]
