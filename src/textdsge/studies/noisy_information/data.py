"""Inflation, and the surveys' forecast errors and revisions, in percent a year."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.publishers.fred import read_fred
from textdsge.sources.publishers.livingston import BASE_MONTHS_BEFORE, MONTHS_APART, read_livingston
from textdsge.sources.publishers.romer_romer import read_policy_shocks
from textdsge.sources.publishers.spf import read_spf
from textdsge.sources.publishers.spf_individual import read_forecasters
from textdsge.sources.publishers.vintages import first_released_growth, read_vintages
from textdsge.sources.tables.quarters import to_quarters
from textdsge.sources.tables.series import read_series, write_series
from textdsge.studies.noisy_information.settings import BREAK, FIRST_END

YEAR = 4
NOWCAST_TO_YEAR_AHEAD = range(YEAR + 1)
MICHIGAN_START = "1978Q1"  # of FRED's series


@dataclass(frozen=True)
class Sample:
    """Each frame is indexed by quarter. `series` begins before `start`, for the sake of lags."""

    series: pd.DataFrame
    forecasters: pd.DataFrame
    livingston: pd.DataFrame
    start: str


def build_data(
    *,
    deflator: Path,
    cpi: Path,
    pce: Path,
    oil: Path,
    michigan: Path,
    spf: Path,
    individual: Path,
    vintages: Path,
    livingston: Path,
    shocks: Path,
    series: Path,
    forecasters: Path,
    semiannual: Path,
    start: str,
    end: str,
) -> None:
    """Stage: a forecast error is kept only if its outcome was first published by `end`."""
    quarters = pd.period_range(pd.Period(start) - 1, end)
    surveys = quarters[:-YEAR]
    prices = {
        "deflator": _levels(deflator, "GDPDEF", quarters),
        "cpi": _levels(cpi, "CPIAUCSL", quarters),
        "pce": _levels(pce, "PCECTPI", quarters),
        "oil": _levels(oil, "WTISPLC", quarters),
    }
    outcomes = first_released_growth(read_vintages(vintages, "P"), YEAR)
    _require(outcomes, surveys + (YEAR - 1), vintages)
    outcome = _by_survey(outcomes, surveys)
    consensus = read_spf(spf, ["PGDP", "RGDP"])
    _require(year_ahead(consensus["PGDP"]), surveys, spf)
    _require(year_ahead(consensus["RGDP"]), surveys, spf)
    each = year_ahead(read_forecasters(individual, "PGDP")).dropna().droplevel("forecaster")
    disagreement = each.groupby(level=0).std()
    _require(disagreement, surveys, individual)
    expected = _quarterly(michigan, "MICH", surveys[surveys >= MICHIGAN_START])
    policy = read_policy_shocks(shocks)
    _require(policy, pd.period_range(pd.Period(BREAK) - 10 * YEAR, FIRST_END), shocks)

    table = pd.concat(
        [
            YEAR * 100 * np.log(pd.DataFrame(prices)).diff(),
            spf_series(consensus, outcome),
            michigan_series(expected, prices["cpi"], surveys),
            disagreement.rename("disagreement"),
            policy.rename("shock"),
        ],
        axis=1,
        sort=True,
    )
    write_series(table.loc[:end], series)
    errors = pd.DataFrame(
        {
            "error": outcome.reindex(each.index) - each,
            "revision": table["revision"].reindex(each.index),
        }
    )
    write_series(errors.dropna(), forecasters)
    write_series(_livingston(livingston, cpi, pd.Period(end).year), semiannual)


def read_sample(series: Path, forecasters: Path, semiannual: Path, start: str) -> Sample:
    def by_quarter(path: Path) -> pd.DataFrame:
        frame = pd.read_csv(path, index_col="quarter")
        return frame.set_axis(pd.PeriodIndex(frame.index, freq="Q"))

    return Sample(read_series(series), by_quarter(forecasters), by_quarter(semiannual), start)


def year_ahead(levels: pd.DataFrame, later: int = 0) -> pd.Series:
    """Forecast growth from the quarter before the survey to three after it, or so much `later`."""
    return 100 * (levels[YEAR - 1 + later] / levels[later - 1] - 1)


def spf_series(consensus: pd.DataFrame, outcome: pd.Series) -> pd.DataFrame:
    """`consensus` is from `read_spf`; `outcome` is the inflation that each survey forecast."""
    prices, output = consensus["PGDP"], consensus["RGDP"]
    columns = {
        "error": outcome - year_ahead(prices),
        "revision": year_ahead(prices) - year_ahead(prices, later=1).shift(),
    }
    for name, levels in (("inflation", prices), ("growth", output)):
        columns[f"{name}_year_ahead"] = year_ahead(levels)
        for horizon in NOWCAST_TO_YEAR_AHEAD:
            columns[f"{name}_{horizon}"] = (
                YEAR * 100 * np.log(levels[horizon] / levels[horizon - 1])
            )
    return pd.DataFrame(columns)


def michigan_series(expected: pd.Series, cpi: pd.Series, surveys: pd.PeriodIndex) -> pd.DataFrame:
    """The survey has one horizon, so the change in its forecast stands for the revision (OA.7)."""
    outcome = _by_survey(100 * cpi.pct_change(YEAR), surveys)
    return pd.DataFrame(
        {"michigan_error": outcome - expected, "michigan_revision": expected.diff()}
    )


def livingston_series(forecasts: pd.DataFrame, cpi: pd.Series) -> pd.DataFrame:
    """The outcome runs over the same eight months as the forecast, from the monthly `cpi`."""
    months, span = forecasts.index, BASE_MONTHS_BEFORE + MONTHS_APART
    growth = 100 * ((cpi / cpi.shift(span)) ** (12 / span) - 1)
    columns = {
        "error": growth.reindex(months + MONTHS_APART).to_numpy() - forecasts["near"],
        "revision": forecasts["near"] - forecasts["far"].shift(),
    }
    return pd.DataFrame(columns).set_axis(months.asfreq("Q")).dropna()


def _livingston(path: Path, cpi: Path, last_year: int) -> pd.DataFrame:
    """Every survey through `last_year`, since the paper uses this one's whole history."""
    monthly = read_fred(cpi, "CPIAUCSL")
    if monthly.index.freqstr != "M":
        raise InputError(f"{cpi}: the rows are not months. Download CPIAUCSL as it is published.")
    table = livingston_series(read_livingston(path), monthly)
    _require(table["error"], pd.period_range(pd.Period(BREAK) - 10 * YEAR, FIRST_END)[1::2], path)
    return table[table.index.year <= last_year]


def _by_survey(annual: pd.Series, surveys: pd.PeriodIndex) -> pd.Series:
    """Date a year's inflation by the survey held in its first quarter."""
    return annual.reindex(surveys + (YEAR - 1)).set_axis(surveys)


def _quarterly(path: Path, series_id: str, needed: pd.PeriodIndex) -> pd.Series:
    series = to_quarters(read_fred(path, series_id, needed).to_frame())[series_id]
    _require(series, needed, path)
    return series


def _levels(path: Path, series_id: str, quarters: pd.PeriodIndex) -> pd.Series:
    needed = quarters.union(quarters - 1)
    levels = _quarterly(path, series_id, needed)[needed]
    if (levels <= 0).any():
        raise InputError(
            f"{path}: the value for {levels.idxmin()} is not positive. Supply the level of "
            f"{series_id}, not its growth."
        )
    return levels


def _require(series: pd.Series, needed: pd.PeriodIndex, path: Path) -> None:
    if len(lacking := needed.difference(series.dropna().index)):
        raise InputError(
            f"{path}: nothing usable for {lacking[0]} ({len(lacking)} lacking in all, from "
            f"{needed[0]} to {needed[-1]}). Supply a fuller file, or move noisy_information.start "
            "or noisy_information.end."
        )
