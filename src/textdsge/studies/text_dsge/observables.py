"""The six core observables (Supplement B.1), as quarterly log rates."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.publishers.fred import read_fred, read_fred_qd
from textdsge.sources.tables.quarters import to_quarters
from textdsge.sources.tables.series import write_series
from textdsge.stages.sample import check_span, with_gaps

# FRED-QD's (real spending, price index) for each component of the stand-in for PIRIC.
INVESTMENT_GOODS = (("PCDGx", "DDURRG3Q086SBEA"), ("GPDIC1", "GPDICTPI"))
CONSUMPTION_GOODS = (("PCNDx", "DNDGRG3Q086SBEA"), ("PCESVx", "DSERRG3Q086SBEA"))

_HOURS_PARTS = ("PRS85006023", "CE16OV", "CNP16OV")
# In decimals the funds rate peaked at 0.191; in percent even 2009-2015 goes above this.
_DECIMAL_RATE_CEILING = 0.2


def build_observables(
    *,
    fred: list[Path],
    fred_qd: list[Path],
    observables: Path,
    start: str,
    end: str,
    gaps: Sequence[str] = (),
    ragged_edge: bool = False,
) -> None:
    """Stage: FRED files, each named after its series, to the table of observables.

    `fred_qd` is empty when `fred` includes PIRIC; otherwise its one file gives the stand-in.
    """
    sample = pd.period_range(start, end, freq="Q", name="quarter")
    with_lag = sample.insert(0, sample[0] - 1)
    levels = pd.DataFrame(index=with_lag)
    for path in fred:
        name = path.stem.upper()
        needed = sample if name in (*_HOURS_PARTS, "FEDFUNDS") else with_lag
        levels[name] = _checked(read_fred(path, name, needed), needed, path, ragged_edge)
    if fred_qd:
        price_growth = deflator_price_growth(_components(fred_qd[0], with_lag, ragged_edge))
    else:
        price_growth = np.log(levels["PIRIC"]).diff()
    table = with_gaps(core_observables(levels, price_growth), gaps)
    if gaps:
        table["hours"] -= table["hours"].mean()
    write_series(table, observables)


def core_observables(levels: pd.DataFrame, investment_price_growth: pd.Series) -> pd.DataFrame:
    """Observables from quarterly FRED levels, whose first row serves only as a lag."""
    hours = np.log(levels["PRS85006023"] * levels["CE16OV"] / levels["CNP16OV"]).iloc[1:]
    return pd.DataFrame(
        {
            "inflation": np.log(levels["GDPDEF"]).diff(),
            "interest_rate": np.log1p(levels["FEDFUNDS"] / 400),
            "wage_growth": np.log(levels["COMPRNFB"]).diff(),
            "output_growth": np.log(levels["A939RX0Q048SBEA"]).diff(),
            "hours": hours - hours.mean(),
            "investment_price_growth": investment_price_growth,
        },
        index=hours.index,
    )


def deflator_price_growth(components: pd.DataFrame) -> pd.Series:
    """The stand-in for PIRIC's growth: investment goods' inflation less consumption goods'."""
    return _tornqvist(components, INVESTMENT_GOODS) - _tornqvist(components, CONSUMPTION_GOODS)


def _tornqvist(components: pd.DataFrame, goods: tuple[tuple[str, str], ...]) -> pd.Series:
    """Log price changes, weighted by shares of spending averaged over the two quarters."""
    prices = components[[price for _, price in goods]]
    spending = prices * components[[quantity for quantity, _ in goods]].to_numpy()
    shares = spending.div(spending.sum(axis=1, skipna=False), axis=0)
    return ((shares + shares.shift()) / 2 * np.log(prices).diff()).sum(axis=1, skipna=False)


def _components(path: Path, needed: pd.PeriodIndex, ragged_edge: bool) -> pd.DataFrame:
    names = [name for good in INVESTMENT_GOODS + CONSUMPTION_GOODS for name in good]
    levels = read_fred_qd(path, names)
    return pd.DataFrame({name: _checked(levels[name], needed, path, ragged_edge) for name in names})


def _checked(series: pd.Series, needed: pd.PeriodIndex, path: Path, ragged_edge: bool) -> pd.Series:
    """The series by quarter over `needed`, once its range, signs and units make sense."""
    if series.name == "FEDFUNDS":
        _check_percent(series, path)
    else:
        _check_positive(series[series.index.asfreq("Q").isin(needed)], path)
    quarterly = to_quarters(series.to_frame())[series.name].dropna()
    if quarterly.empty:
        raise InputError(f"{path}: {series.name} has no complete quarter. Download it again.")
    check_span(quarterly.index, needed, ragged_edge, f"{path}: {series.name}")
    gaps = needed.difference(quarterly.index)
    if len(gaps):
        warnings.warn(
            f"{path}: {series.name} is missing or incomplete in {', '.join(map(str, gaps))}; "
            "the observables built on it have gaps there.",
            stacklevel=2,
        )
    return quarterly.reindex(needed)


def _check_positive(levels: pd.Series, path: Path) -> None:
    faulty = levels[levels <= 0]
    if len(faulty):
        raise InputError(
            f"{path}, {faulty.index[0]}: {levels.name} is {faulty.iloc[0]:g}, but a level must be "
            "positive to take its log. Supply levels, not growth rates; leave a gap empty."
        )


def _check_percent(rate: pd.Series, path: Path) -> None:
    if rate.max() < _DECIMAL_RATE_CEILING:
        raise InputError(
            f"{path}: {rate.name} never exceeds {rate.max():g}, so it looks like decimals. "
            "Supply percent a year, as FRED does (5.25, not 0.0525)."
        )
    if rate.abs().max() > 100:
        raise InputError(
            f"{path}, {rate.abs().idxmax()}: {rate.name} is {rate[rate.abs().idxmax()]:g}, which "
            "looks like basis points or a code for a gap. Supply percent a year, as FRED does."
        )
