"""The US data as they stood at each origin."""

import numpy as np
import pandas as pd
import pytest

from textdsge.forecast.vintages import Vintages
from textdsge.sources.tables.series import read_series
from textdsge.stages.settings.data import FRED_SERIES
from textdsge.stages.settings.real_time import RTDSM_FILES, RealTimeSettings
from textdsge.studies.text_dsge.real_time.observables import build_vintages
from textdsge.studies.text_dsge.real_time.survey import extract_survey_factors

QUARTERS = pd.period_range("1995Q1", "2002Q4", freq="Q")
SAMPLE = {"first_origin": "2001Q1", "start": "1998Q1", "end": "2001Q3", "gaps": []}


def levels(vintage, growth):
    """Made up: each vintage has its own base year and its own rate of growth."""
    known = QUARTERS[vintage > QUARTERS]
    return pd.Series(
        vintage.quarter * np.exp(growth * vintage.quarter * np.arange(len(known))), known
    )


def build(folder, source):
    files = RealTimeSettings(source=source).raw_files(folder, SAMPLE["end"])
    paths = {kind: [folder / name for name in own] for kind, own in files.items()}
    vintages = pd.period_range("2000Q4", "2002Q2", freq="Q")
    for path in paths["rtdsm"]:
        path.parent.mkdir(exist_ok=True)
        name, growth = path.stem[:-4].upper(), (1 + RTDSM_FILES.index(path.stem)) / 1000
        table = pd.DataFrame(
            {f"{name}{own.strftime('%yQ%q')}": levels(own, growth) for own in vintages}
        )
        table.to_csv(path, index_label="DATE")
    for path in *paths["alfred"], *paths["latest"]:
        path.parent.mkdir(exist_ok=True)
        name, _, day = path.stem.partition("_")
        series = levels(pd.Period(day or "2002Q1", "Q"), 0.02 if name[1] == "D" else 0.01)
        is_late = name == "PIRIC" and "" < day < "2001-06"
        series[: 0 if is_late else None].rename(name).to_csv(path, index_label="date")
    build_vintages(**paths, vintages=folder / "vintages.csv", **SAMPLE)
    return Vintages.read(folder / "vintages.csv")


def test_the_stand_ins_use_one_vintage_each(tmp_path):
    known = build(tmp_path, "rtdsm").known_at(pd.Period("2001Q2"))
    assert known.iloc[-1].isna().all() and known.iloc[:-1].notna().all(axis=None)
    expected = {
        "inflation": 1,
        "wage_growth": 3 + 4 - 5,
        "output_growth": 2 - 9,
        "investment_price_growth": 10,
    }
    assert (known.iloc[-2][list(expected)] * 1000 / 2).to_dict() == pytest.approx(expected)
    assert known["hours"].mean() == pytest.approx(0)


def test_alfred_gives_the_papers_series_and_a_late_archive_is_named(tmp_path):
    with pytest.warns(UserWarning, match="investment_price_growth has no vintage up to 2001Q1"):
        vintages = build(tmp_path, "alfred")
    assert len(list(tmp_path.glob("fred/*"))) == len(FRED_SERIES)
    assert vintages.known_at(pd.Period("2001Q3"))["output_growth"].iloc[-2] == pytest.approx(0.03)


@pytest.mark.filterwarnings("ignore")
def test_later_surveys_leave_earlier_factors_alone(shared, tmp_path):
    files = {
        "workbook": shared / "data/spf/medianLevel.xlsx",
        "release_dates": shared / "data/spf/spf-release-dates.txt",
    }
    options = {"span": "2001Q1", "start": "1987Q3", "max_count": 8, "gaps": []}
    for last in "2001Q2", "2003Q2":
        extract_survey_factors(**files, noncore=tmp_path / last, last=last, **options)
    short, long = (read_series(tmp_path / last) for last in ("2001Q2", "2003Q2"))
    pd.testing.assert_frame_equal(short, long[: len(short)], check_exact=True)
    assert long.iloc[-8:].notna().all(axis=None)
