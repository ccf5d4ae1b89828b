"""Stage: the six observables as they stood in each quarter."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.forecast.vintages import Vintages
from textdsge.sources.publishers.fred import read_alfred
from textdsge.sources.publishers.vintages import read_mid_quarter_vintages
from textdsge.sources.tables.quarters import to_quarters
from textdsge.sources.tables.vintages import read_vintage_table
from textdsge.stages.sample import with_gaps
from textdsge.stages.settings.real_time import MONTHLY_SERIES
from textdsge.studies.text_dsge.observables import core_observables

NONDURABLES_SHARE = 1 / 3  # of spending on nondurables and services, roughly, over the sample
POPULATION_QUARTERS = 8
Archive = dict[str, pd.DataFrame]  # each series, with a row a quarter and a column a vintage


def build_vintages(
    *,
    rtdsm: list[Path],
    fred_md: list[Path],
    alfred: list[Path],
    latest: list[Path],
    vintages: Path,
    first_origin: str,
    start: str,
    end: str,
    gaps: Sequence[str],
) -> None:
    """Without `rtdsm`, the series are the paper's own."""
    since, last = pd.Period(first_origin) - 1, pd.Period(end)
    archive = read_rtdsm(rtdsm, since) | _read_alfred(alfred, latest)
    for path in fred_md:
        archive |= _read_fred_md(path, since)
    newest = max(table.columns[-1] for table in archive.values())
    # First releases come within two quarters. Of the later vintages, only the last is scored.
    wanted = dict.fromkeys([*pd.period_range(since, min(last + 2, newest)), newest])
    tables = {}
    for vintage in wanted:
        quarters = pd.period_range(pd.Period(start) - POPULATION_QUARTERS, min(vintage, last))
        levels = pd.DataFrame(
            {name: as_of(own, vintage) for name, own in archive.items()}, quarters
        )
        for name in levels.columns[(levels <= 0).any()]:
            raise InputError(
                f"{name}, vintage {vintage}: a level is not positive. Correct its file."
            )
        built = _stand_ins(levels) if rtdsm else core_observables(levels, _growth(levels["PIRIC"]))
        table = with_gaps(built.loc[pd.Period(start) :], gaps)
        tables[vintage] = table.assign(hours=table["hours"] - table["hours"].mean())
    _warn_of_late_archives(tables)
    Vintages(tables).write(vintages)


def read_rtdsm(paths: Sequence[Path], since: pd.Period) -> Archive:
    names = [path.stem[:-4].upper() for path in paths]  # as in employMvMd
    pairs = zip(names, paths, strict=True)
    return {name: read_mid_quarter_vintages(path, name, since) for name, path in pairs}


def as_of(table: pd.DataFrame, vintage: pd.Period) -> pd.Series:
    """From the latest vintage by then that has any value."""
    earlier = table.loc[:, table.columns <= vintage].dropna(axis=1, how="all")
    return earlier.iloc[:, -1] if earlier.shape[1] else pd.Series(np.nan, table.index)


def population_growth(population: pd.Series) -> pd.Series:
    """A running median, since the count jumps whenever a census is worked in."""
    return _growth(population).rolling(POPULATION_QUARTERS, min_periods=3).median()


def _stand_ins(levels: pd.DataFrame) -> pd.DataFrame:
    employed = levels["LFC"] * (1 - levels["RUC"] / 100) / levels["POP"]
    durables, nondurables, services = (_growth(levels[name]) for name in MONTHLY_SERIES[1:])
    consumption = NONDURABLES_SHARE * nondurables + (1 - NONDURABLES_SHARE) * services
    return pd.DataFrame(
        {
            "inflation": _growth(levels["P"]),
            "interest_rate": np.log1p(levels["FEDFUNDS"] / 400),
            "wage_growth": _growth(levels["OPH"] * levels["ULC"] / levels["CPI"]),
            "output_growth": _growth(levels["ROUTPUT"]) - population_growth(levels["POP"]),
            "hours": np.log(employed * levels["H"] / levels["EMPLOY"]),
            "investment_price_growth": durables - consumption,
        }
    )


def _growth(level: pd.Series) -> pd.Series:
    return np.log(level).diff()


def _read_fred_md(path: Path, since: pd.Period) -> Archive:
    tables = read_vintage_table(path, since)
    for name in sorted(set(MONTHLY_SERIES) - set(tables[max(tables)])):
        raise InputError(f"{path}: no column {name}. Add it, or move the file away to use ALFRED.")
    return {
        name: pd.DataFrame({vintage: own[name] for vintage, own in tables.items() if name in own})
        for name in MONTHLY_SERIES
    }


def _read_alfred(dated: Sequence[Path], latest: Sequence[Path]) -> Archive:
    """FRED's own file counts as the vintage after the last dated one."""
    found: dict[str, dict[pd.Period, pd.Series]] = {}
    for path in (*dated, *latest):
        series, day = read_alfred(path), path.stem.partition("_")[2]
        own = found.setdefault(str(series.name), {})
        own[pd.Period(day, "Q") if day else max(own) + 1] = to_quarters(series.to_frame()).iloc[
            :, 0
        ]
    return {name: pd.DataFrame(own) for name, own in found.items()}


def _warn_of_late_archives(tables: dict[pd.Period, pd.DataFrame]) -> None:
    is_absent = pd.DataFrame({vintage: own.isna().all() for vintage, own in tables.items()})
    for name, absent in is_absent.iterrows():
        if absent.iloc[1:].any():
            warnings.warn(
                f"{name} has no vintage up to {absent.index[absent][-1]}, so the forecasts from "
                "those origins are made without it.",
                stacklevel=1,
            )
