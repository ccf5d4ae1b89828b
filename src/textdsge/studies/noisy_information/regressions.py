"""The paper's tables of regressions. Tables 2A and 2B are the main text's."""

import pandas as pd
from scipy.stats import norm

from textdsge.studies.noisy_information.data import NOWCAST_TO_YEAR_AHEAD, YEAR, Sample
from textdsge.studies.noisy_information.estimators import (
    CHANGE,
    CONSTANT,
    Fit,
    design,
    instrumented,
    lagged,
    least_squares,
)
from textdsge.studies.noisy_information.model import Economy
from textdsge.studies.noisy_information.settings import BREAK

PERSISTENCE, REVISION = "lagged_inflation", "revision"
GROWTH, INFLATION = "expected_growth", "expected_inflation"
PHILLIPS_LAGS = 1  # the one table that states its own


def regression_table(sample: Sample, lags: int) -> pd.DataFrame:
    """A row for each table, column and term."""
    series, start = sample.series, sample.start
    deflator, cpi, pce = (on_own_lag(series[name])[start:] for name in ("deflator", "cpi", "pce"))
    tables = {
        "2A": _by_period(deflator, "inflation", PERSISTENCE, lags),
        "OA.1": {
            name: _fit(frame, "inflation", PERSISTENCE, lags, PERSISTENCE, CONSTANT)
            for name, frame in (("cpi", cpi), ("pce", pce))
        },
        "2B": _by_period(series[start:], "error", REVISION, lags),
        "OA.3": _by_period(sample.forecasters[start:], "error", REVISION, lags),
        "OA.4": {
            "full": _fit(sample.livingston, "error", REVISION, lags),
            "slope_break": _fit(sample.livingston, "error", REVISION, lags, REVISION),
        },
        "OA.6": michigan(series[start:], lags),
        "OA.5": phillips_curve(series, start),
    }
    rows = {
        (table, column): fit.with_sum(fit.estimates.index[0]).table()
        for table, columns in tables.items()
        for column, fit in columns.items()
    }
    table = pd.concat(rows, names=["table", "column"]).reset_index()
    table.insert(6, "p_value", 2 * norm.sf((table["estimate"] / table["se"]).abs()))
    return table


def on_own_lag(inflation: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"inflation": inflation, PERSISTENCE: inflation.shift()})


def michigan(series: pd.DataFrame, lags: int) -> dict[str, Fit]:
    """(OA.7) and (OA.8), with the change in the price of oil as the instrument."""
    revision = series["michigan_revision"].to_frame(REVISION)
    error, oil = series["michigan_error"], series[["oil"]]
    return {
        "full": instrumented(error, revision, oil, lags),
        "slope_break": instrumented(error, _with_changes(revision), _with_changes(oil), lags),
    }


def phillips_curve(series: pd.DataFrame, start: str) -> dict[str, Fit]:
    """Inflation on the sums of expected growth and inflation, discounted as in (OA.35)."""
    economy = Economy()

    def discounted(name: str) -> pd.Series:
        discount = economy.beta * economy.theta
        return sum(discount**k * series[f"{name}_{k}"] for k in NOWCAST_TO_YEAR_AHEAD)[start:]

    # Growth stands for a gap, so a change in its slope must not double as one in the constant.
    growth = discounted("growth") - discounted("growth").mean()
    expected = pd.DataFrame({GROWTH: growth, INFLATION: discounted("inflation")})
    past = lagged(series[["growth_year_ahead", "inflation_year_ahead"]], YEAR)[start:]
    changing = _with_changes(expected).drop(columns=INFLATION + CHANGE)
    inflation = series["deflator"][start:]
    return {
        "full": instrumented(inflation, expected, past, PHILLIPS_LAGS),
        "slope_break": instrumented(inflation, changing, _with_changes(past), PHILLIPS_LAGS),
    }


def _with_changes(frame: pd.DataFrame) -> pd.DataFrame:
    return design(frame, list(frame)).drop(columns=CONSTANT)


def _fit(frame: pd.DataFrame, outcome: str, term: str, lags: int, *breaking: str) -> Fit:
    return least_squares(frame[outcome], design(frame[[term]], breaking), lags)


def _by_period(frame: pd.DataFrame, outcome: str, term: str, lags: int) -> dict[str, Fit]:
    return {
        "full": _fit(frame, outcome, term, lags),
        "before_1985": _fit(frame[frame.index < BREAK], outcome, term, lags),
        "from_1985": _fit(frame[frame.index >= BREAK], outcome, term, lags),
        "slope_break": _fit(frame, outcome, term, lags, term),
        "break": _fit(frame, outcome, term, lags, term, CONSTANT),
    }
