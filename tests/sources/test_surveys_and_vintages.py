"""The real-time vintages, individual forecasts, Livingston survey and Romer-Romer shocks."""

import io
from functools import partial

import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.pipeline.config.request import requested_config
from textdsge.pipeline.supply import Supply
from textdsge.sources.publishers.livingston import read_livingston
from textdsge.sources.publishers.romer_romer import read_policy_shocks
from textdsge.sources.publishers.spf_individual import read_forecasters
from textdsge.sources.publishers.vintages import first_released_growth, read_vintages

VINTAGES = """DATE,P99Q3,P99Q4,P00Q1,P00Q2
1998:Q4,99.5,199,199,50
1999:Q1,100,200,200,50.5
1999:Q2,101,204,204,51
1999:Q3,#N/A,#N/A,210.12,52
1999:Q4,#N/A,#N/A,218.5248,54
2000:Q1,#N/A,#N/A,#N/A,56.7
"""
FORECASTERS = """YEAR,QUARTER,ID,INDUSTRY,PGDP1,PGDP2,PGDP3,PGDP4,PGDP5,PGDP6
1990,4,7,#N/A,100,101.5,102,103,104,#N/A
1990,4,9,1,100,100.5,101,102,103,104
1991,1,7,#N/A,101,102.5,103,104,105,106
"""
LIVINGSTON = """Date,G_BP_To_6M,G_BP_To_12M,G_6M_To_12M
1990-06-01,4.5,4.4,4.25
1990-12-01,5.5,5.1,#N/A
1991-12-01,3.5,3.6,3.75
"""
SHOCKS = """fomc,DFFR,rr_original,rr_update
1990-02-07,,,
1990-03-27,0,.1,.25
1990-07-03,-.25,,-.5
1990-08-21,0,,.125
"""
READERS = {
    VINTAGES: partial(read_vintages, variable="P"),
    FORECASTERS: partial(read_forecasters, variable="PGDP"),
    LIVINGSTON: read_livingston,
    SHOCKS: read_policy_shocks,
}


@pytest.fixture
def read(tmp_path):
    def read(text, edit=str, encoding="utf-8"):
        (path := tmp_path / "file.csv").write_text(edit(text), encoding)
        return READERS[text](path)

    return read


def test_growth_comes_from_the_first_vintage_that_has_it(read):
    growth = first_released_growth(read(VINTAGES), 1).rename(str).dropna().round(9)
    # 1999Q3 came out late; 1999Q1 came out before the file's first vintage.
    assert growth.to_dict() == {"1999Q2": 1, "1999Q3": 3, "1999Q4": 4, "2000Q1": 5}


def test_forecasts_are_by_survey_forecaster_and_horizon(read):
    forecasts = read(FORECASTERS)
    assert forecasts.loc[(pd.Period("1990Q4"), 9), 0] == 100.5
    assert forecasts[4].count() == 2


def test_a_skipped_livingston_survey_is_a_gap(read):
    assert list(read(LIVINGSTON)["near"].fillna(0)) == [4.5, 5.5, 0, 3.5]


def test_the_livingston_workbook_and_the_shocks_are_downloaded(read, serve, tmp_path):
    clean, workbook = read(LIVINGSTON), io.BytesIO()
    table = pd.read_csv(io.StringIO(LIVINGSTON), index_col=0, parse_dates=True)
    with pd.ExcelWriter(workbook, engine="xlsxwriter") as writer:
        (2 * table).to_excel(writer, sheet_name="RGDPX")
        table.to_excel(writer, sheet_name="CPI")
    files = {"MedianGrowthRate.xlsx": workbook.getvalue(), "rrshocks.csv": SHOCKS.encode()}
    mirror = serve(lambda request: (200, {}, files[request.path.rpartition("/")[2]]))
    config = requested_config(
        ["paper"], None, None, [f"downloads.mirror={mirror}", "downloads.pause=0"]
    )
    survey, shocks = (
        tmp_path / "other" / name
        for name in ("Livingston_MedianGrowthRate.xlsx", "rrshocks_acosta.csv")
    )
    Supply(config, tmp_path)([str(survey), str(shocks)], real=True)
    assert read_livingston(survey).equals(clean)
    assert read_policy_shocks(shocks).equals(read(SHOCKS))


def test_shocks_are_summed_by_quarter(read):
    shocks = read(SHOCKS).rename(str).fillna(9)
    assert shocks.to_dict() == {"1990Q1": 0.25, "1990Q2": 9, "1990Q3": -0.375}


@pytest.mark.parametrize("text", READERS, ids=range(len(READERS)))
def test_an_untidy_file_reads_as_a_clean_one(read, text):
    def untidy(text):
        header, *rows = text.lower().replace(",", ";").replace(".", ",").splitlines()
        return "\r\n".join(["A title", "", header, *reversed(rows), ""])

    assert read(text, untidy, "utf-16").equals(read(text))


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (VINTAGES, ",P", ",ROUTPUT", "no quarterly vintages named like P65Q4"),
        (VINTAGES, "P99Q3", "P99Q2", "101 cannot be the level of 1999Q2 as known in 1999Q2"),
        (VINTAGES, "50.5", "-1.5", "column 'P00Q2': -1.5 cannot"),
        (FORECASTERS, "ID", "WHO", "no column ID"),
        (FORECASTERS, "4,9,", "4,7,", "row 3: this forecaster has answered"),
        (FORECASTERS, "4,9,", "4,,", "row 3: the ID is missing"),
        (FORECASTERS, "106", "-999", "row 4: a level is not positive"),
        (LIVINGSTON, "G_6M", "G_ZM", "no column G_6M_TO_12M"),
        (LIVINGSTON, "1991-12", "1991-11", "row 4: 1991-11 is repeated, or is not a June"),
        (SHOCKS, "rr_update", "shock", "no column rr_update"),
        (SHOCKS, "08-21", "07-03", "row 5: the date is repeated"),
        (SHOCKS, "-.5", "-50", "basis points"),
    ],
    ids=lambda value: value[:12],
)
def test_faults_are_named(read, text, old, new, message):
    with pytest.raises(InputError, match=message):
        read(text, lambda text: text.replace(old, new))


def test_first_releases_agree_with_the_publishers_own(shared):
    ours = first_released_growth(read_vintages(shared / "data/rtdsm/PQvQd.xlsx", "P"), 1)
    releases = shared / "data/rtdsm/p_first_second_third.xlsx"
    theirs = pd.read_excel(releases, "DATA", header=4, index_col=0, engine="calamine")["First"]
    theirs.index = pd.PeriodIndex(theirs.index.str.replace(":", ""), freq="Q")
    gaps = (100 * ((1 + ours / 100) ** 4 - 1) - theirs).abs().dropna()
    assert len(gaps) > 200 and gaps.quantile(0.95) < 0.001
