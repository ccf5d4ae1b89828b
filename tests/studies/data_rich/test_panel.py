import re

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from textdsge.errors import InputError
from textdsge.sources.publishers.stock_watson import read_stock_watson
from textdsge.sources.tables.series import read_series
from textdsge.studies.data_rich.panel import build_panel, transformed
from textdsge.studies.data_rich.series import listed_series, measures

QUARTERS = pd.period_range("1990Q1", "1999Q4", freq="Q")


@pytest.fixture
def levels():
    names = sorted(set(re.findall(r"\w+", " ".join(listed_series()["stock_watson"]))))
    index = pd.period_range("1989Q1", "2000Q4", freq="Q")
    logs = np.random.default_rng(0).normal(0.01, 0.02, (len(index), len(names))).cumsum(axis=0)
    return pd.DataFrame(np.exp(logs), index, names)


def test_the_list_has_the_papers_counts():
    assert (len(measures()), len(listed_series()) - len(measures())) == (12, 77)


def test_each_kind_of_transform(levels):
    panel, logs = transformed(levels, "stock_watson", QUARTERS, "f"), np.log(levels)
    output, time = 100 * (logs.GDP251 - logs.POPULATION)[QUARTERS], np.arange(len(QUARTERS))
    expected = {
        "output": output - np.polyval(np.polyfit(time, output, 1), time),
        "inflation": 400 * logs.GDP272A.diff(),
        "inverse_velocity": 100 * (logs.FM2 - logs.GDP251 - logs.GDP272A),
        "sfygt10": levels.FYGT10 - levels.FYGM3,
        "emp_govt": 100 * np.log(levels.CES140 / (levels.CES002 + levels.CES140)),
    }
    for name, values in expected.items():
        np.testing.assert_allclose(
            panel[name], values[QUARTERS] - values[QUARTERS].mean(), atol=1e-9
        )


@pytest.mark.parametrize(
    ("quarter", "value", "words"),
    [("1989Q4", np.nan, "f, GDP272A: no value in 1989Q4"), ("1995Q2", 0, "has no logarithm")],
)
def test_a_faulty_value_is_named(levels, quarter, value, words):
    levels.loc[quarter, "GDP272A"] = value
    with pytest.raises(InputError, match=words):
        transformed(levels, "stock_watson", QUARTERS, "f")
    with pytest.raises(InputError, match="no column of numbers named GDP251"):
        transformed(levels.drop(columns="GDP251"), "stock_watson", QUARTERS, "f")


def test_the_workbook_is_read_by_month_and_by_quarter(tmp_path):
    described = [["Long Desc.", "Words"], ["Tcode", 5], ["Scale", 400]]
    sheets = (
        [["Date", "CES278 R "], *described, *([f"{m}\\1\\1959", m] for m in range(1, 7))],
        [["Date", "gdp251  "], *described, ["2\\1\\1959", 10], ["5\\1\\1959", 20]],
    )
    with xlsxwriter.Workbook(tmp_path / "panel.xlsx") as workbook:
        for rows in sheets:
            sheet = workbook.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    panel = read_stock_watson(tmp_path / "panel.xlsx")
    assert list(map(str, panel.index)) == ["1959Q1", "1959Q2"]
    assert panel.to_dict("list") == {"CES278R": [2, 5], "GDP251": [10, 20]}


def test_the_two_sources_give_nearly_the_same_series(shared, tmp_path):
    data, panels = shared / "data", []
    sample = {"population": data / "fred/CNP16OV.csv", "start": "1984Q1", "end": "2005Q4"}
    files = {"stock_watson": data / "other/hendry_data.xls", "fred_qd": max(data.glob("fred_qd/*"))}
    for source, file in files.items():
        build_panel(levels=file, panel=tmp_path / "panel.csv", source=source, **sample)
        panels.append(read_series(tmp_path / "panel.csv"))
    assert [panel.shape for panel in panels] == [(88, 89), (88, 73)]
    assert panels[0].corrwith(panels[1]).min() > 0.85
