import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from textdsge.report.captions import Caption, read_caption
from textdsge.report.files import table_files
from textdsge.report.tables import read_csv, write_table
from textdsge.report.wording import format_number

AWKWARD = ["=1+1", "+x", "-x", "@SUM(A1)", " =2", "'quoted", "nan", r"\input{x} 5% & $a_b$", "<b>"]


def test_csv_reads_back_exactly_and_holds_no_formula(tmp_path):
    data = pd.DataFrame({"=name": AWKWARD, "value": np.random.default_rng(1).normal(size=9)})
    write_table(data, table_files(tmp_path / "t"), Caption("Title"))
    raw = pd.read_csv(tmp_path / "t.csv", keep_default_na=False)
    assert not any(cell.strip()[0] in "=+-@" for cell in [*raw.columns, *raw.iloc[:, 0]])
    pd.testing.assert_frame_equal(read_csv(tmp_path / "t.csv"), data, check_exact=True)


def test_latex_holds_no_command_from_the_text(tmp_path):
    write_table(pd.DataFrame({"a_b": AWKWARD}), [tmp_path / "t.tex"], Caption(r"\bye", "50% 語"))
    latex = (tmp_path / "t.tex").read_text()
    assert r"\textbackslash{}input\{x\} 5\% \& \$a\_b\$" in latex
    assert r"\bye" not in latex
    assert r"50\% {[}U+8A9E{]}" in latex


def test_notes_reach_every_file(tmp_path):
    caption = Caption("Title", notes=["simulated data", "not converged"])
    write_table(pd.DataFrame({"x": [1.0]}), table_files(tmp_path / "t"), caption)
    for suffix in ("csv", "tex"):
        assert "simulated data; not converged" in (tmp_path / f"t.{suffix}").read_text()
    assert read_caption(tmp_path / "t.json")[0] == caption


def test_readers_see_the_shown_table_and_the_csv_keeps_the_data(tmp_path):
    shown = pd.DataFrame({"Name": ["habit"], "Mean": [0.123456], "Count": [1200], "Good": [True]})
    write_table(pd.DataFrame({"h": [0.123456]}), table_files(tmp_path / "t"), Caption("T"), shown)
    assert read_caption(tmp_path / "t.json")[1]["table"]["rows"] == [
        ["habit", "0.123", "1200", "yes"]
    ]
    assert (tmp_path / "t.csv").read_text() == "h\n0.123456\n"


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.00177, "0.00177"), (0.99996, "1.00"), (1901.2, "1901"), (-0.0, "0"), (np.nan, "")],
)
def test_format_number(value, text):
    assert format_number(value) == text


def test_tables_import_no_plotting_code():
    check = "import sys, textdsge.report.tables; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
