from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from textdsge.errors import InputError
from textdsge.sources.publishers.spf import read_release_dates, read_spf
from textdsge.sources.tables.dated import dated_table
from textdsge.sources.tables.quarters import on_calendar
from textdsge.sources.tables.series import read_series
from textdsge.sources.tables.sheets import read_sheets
from textdsge.studies.text_dsge.projections import (
    VARIABLES,
    extract_greenbook_factors,
    latest_editions,
    projection_factors,
    spf_editions,
    stationary,
)

QUARTERS = pd.period_range("1999Q4", periods=61, freq="Q", name="quarter")
SAMPLE = QUARTERS[1:]
COLUMNS = pd.MultiIndex.from_product([VARIABLES, range(-2, 6)], names=["variable", "horizon"])
ORIGIN = Path("book.xlsx")


def dated(values, quarters, days):
    published = quarters.start_time + pd.to_timedelta(days, "D")
    index = pd.MultiIndex.from_arrays([quarters, published], names=["quarter", "published"])
    return pd.DataFrame(values, index, COLUMNS)


@pytest.fixture
def cycle():
    return np.random.default_rng(0).normal(size=len(QUARTERS))


@pytest.fixture
def editions(cycle):
    """One factor drives every series, once it is transformed."""
    rng = np.random.default_rng(1)
    frame = dated(cycle[:, None] + rng.normal(0, 0.5, (61, len(COLUMNS))), QUARTERS, 30)
    for name, variable in VARIABLES.items():
        if variable.change != "none":
            frame[name] = frame[name].cumsum()
    frame["HSTART"] = np.exp(frame["HSTART"] / 20)
    return frame


def test_the_last_edition_published_in_a_quarter_stands_for_it():
    horizons = COLUMNS.get_level_values("horizon").to_numpy()
    values = [edition + horizons for edition in (20, 10, 30)]
    levels = latest_editions(dated(values, QUARTERS[[0, 0, 1]], [70, 20, 100]))
    assert list(levels.index) == [QUARTERS[0], QUARTERS[2]]
    assert levels["gRGDP"].to_numpy().tolist() == [[*range(19, 25)], [*range(30, 36)]]


def test_transformations_complete_those_of_fred_qd():
    changes = stationary(pd.DataFrame([[2.0] * 120, [6.0] * 120], columns=COLUMNS), ORIGIN)
    nowcasts = changes.iloc[1].xs(0, level="horizon")
    differenced = {"gPGDP", "gPCPI", "gPCPIX", "gPPCE", "gPPCEX", "UNEMP"}
    expected = {name: 4 if name in differenced else 6 for name in VARIABLES}
    assert nowcasts.to_dict() == pytest.approx(expected | {"HSTART": np.log(3)})


def test_the_factor_is_recovered_despite_a_wild_value(editions, cycle):
    editions.loc[QUARTERS[30], ("gIP", 0)] = 1e6
    [(name, factor)] = projection_factors(editions, SAMPLE, 8, ORIGIN).items()
    assert name.startswith("Factor 1 (")
    assert (factor.mean(), factor.std()) == pytest.approx((0, 1))
    assert np.corrcoef(factor, cycle[1:])[0, 1] > 0.995


def test_a_quarter_without_an_edition_is_a_gap_and_is_reported(editions):
    with pytest.warns(UserWarning, match=r"2 of 60 quarters \(2002Q2, 2002Q3\)"):
        factors = projection_factors(editions.drop(pd.Period("2002Q2")), SAMPLE, 8, ORIGIN)
    assert list(factors.index[factors.isna().any(axis=1)].astype(str)) == ["2002Q2", "2002Q3"]


def test_a_constant_or_empty_series_is_left_out_and_reported(editions):
    editions["gIP"], editions["gPPCE"] = 2.5, np.nan
    with pytest.warns(UserWarning, match=r"12 of 90 .*\(PCE prices, industrial production\)"):
        assert projection_factors(editions, SAMPLE, 8, ORIGIN).notna().all(axis=None)


def test_unusable_projections_are_refused(editions):
    with pytest.raises(InputError, match="covers 0 quarters"):
        projection_factors(editions, SAMPLE + 100, 8, ORIGIN)
    with pytest.raises(InputError, match="all series are constant"):
        projection_factors(editions * 0 + 1, SAMPLE, 8, ORIGIN)
    editions.loc[QUARTERS[1], ("HSTART", 2)] = 0
    with pytest.raises(InputError, match="2000Q1: a level of housing starts"):
        projection_factors(editions, SAMPLE, 8, ORIGIN)


def test_real_surveys_match_the_publishers_growth_rates_and_dates(shared):
    folder = shared / "data/spf"
    forecasts = read_spf(folder / "medianLevel.xlsx", [each.spf for each in VARIABLES.values()])
    releases = read_release_dates(folder / "spf-release-dates.txt")
    levels = latest_editions(spf_editions(forecasts, releases, folder)).loc["1987":"2019"]
    assert list(pd.period_range("1987Q1", "2019Q4", freq="Q").difference(levels.index)) == [
        pd.Period("1990Q2")
    ]
    sheets = {sheet.name: sheet for sheet in read_sheets(folder / "medianGrowth.xlsx")}
    for name, variable in VARIABLES.items():
        if variable.spf_is_level:
            published = on_calendar(dated_table(sheets[variable.spf])).loc[levels.index]
            assert levels[name].to_numpy() == pytest.approx(published.to_numpy(), abs=0.05)


def test_the_first_real_greenbook_factor_is_the_business_cycle(shared, tmp_path):
    extract_greenbook_factors(
        workbook=shared / "data/greenbook/GBweb_Row_Format.xlsx",
        noncore=tmp_path / "out.csv",
        start="1987Q3",
        end="2019Q4",
        max_count=8,
    )
    factors = read_series(tmp_path / "out.csv")
    assert len(factors.dropna()) == 130
    assert str(factors.iloc[:, 0].abs().idxmax()) in ("2008Q4", "2009Q1")
