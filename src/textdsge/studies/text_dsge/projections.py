"""Factors of the Greenbook's projections (Section 3.2.2 and Supplement B.3), and of the SPF's."""

import warnings
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.inference.principal_components import Components, em_factors, remove_outliers
from textdsge.sources.publishers.greenbook import read_greenbook
from textdsge.sources.publishers.spf import HORIZONS, read_release_dates, read_spf
from textdsge.sources.tables.series import write_series
from textdsge.stages.gaps import MIN_QUARTERS, report_gaps


class Variable(NamedTuple):
    words: str
    change: Literal["none", "difference", "log difference"]  # completes FRED-QD's transformation
    spf: str
    spf_is_level: bool = True  # where the Greenbook has a growth rate


# By the Greenbook's names.
VARIABLES = {
    "gRGDP": Variable("real GDP", "none", "RGDP"),
    "gPGDP": Variable("GDP prices", "difference", "PGDP"),
    "UNEMP": Variable("unemployment", "difference", "UNEMP", False),
    "gPCPI": Variable("CPI", "difference", "CPI", False),
    "gPCPIX": Variable("core CPI", "difference", "CORECPI", False),
    "gPPCE": Variable("PCE prices", "difference", "PCE", False),
    "gPPCEX": Variable("core PCE prices", "difference", "COREPCE", False),
    "gRPCE": Variable("consumption", "none", "RCONSUM"),
    "gRBF": Variable("business investment", "none", "RNRESIN"),
    "gRRES": Variable("residential investment", "none", "RRESINV"),
    "gRGOVF": Variable("federal spending", "none", "RFEDGOV"),
    "gRGOVSL": Variable("state and local spending", "none", "RSLGOV"),
    "gNGDP": Variable("nominal GDP", "none", "NGDP"),
    "HSTART": Variable("housing starts", "log difference", "HOUSING", False),
    "gIP": Variable("industrial production", "none", "INDPROD"),
}


def extract_greenbook_factors(
    *, workbook: Path, noncore: Path, start: str, end: str, max_count: int
) -> None:
    """Stage: standardised factors of 15 variables at 6 horizons."""
    sample = pd.period_range(start, end, freq="Q", name="quarter")
    write_series(projection_factors(read_greenbook(workbook), sample, max_count, workbook), noncore)


def extract_spf_factors(
    *, workbook: Path, release_dates: Path, noncore: Path, start: str, end: str, max_count: int
) -> None:
    """Stage: the same, from the median forecasts of the same variables."""
    forecasts = read_spf(workbook, [variable.spf for variable in VARIABLES.values()])
    editions = spf_editions(forecasts, read_release_dates(release_dates), workbook)
    sample = pd.period_range(start, end, freq="Q", name="quarter")
    write_series(projection_factors(editions, sample, max_count, workbook), noncore)


def spf_editions(forecasts: pd.DataFrame, releases: pd.Series, origin: Path) -> pd.DataFrame:
    """The surveys in the Greenbook's form and units. An undated one counts for its own quarter.

    Growth is taken within a survey, since the base year of real levels changes between surveys.
    """
    frames = {}
    for name, variable in VARIABLES.items():
        values = forecasts[variable.spf]
        if variable.spf_is_level:
            _check_positive(values, variable.spf, origin)
            values = (100 * ((values / values.shift(axis=1)) ** 4 - 1)).iloc[:, 1:]
        frames[name] = values
    quarters = forecasts.index
    published = [releases.get(quarter, quarter.end_time.normalize()) for quarter in quarters]
    index = pd.MultiIndex.from_arrays([quarters, published], names=["quarter", "published"])
    return pd.concat(frames, axis=1, names=["variable", "horizon"]).set_axis(index)


def projection_factors(
    editions: pd.DataFrame, sample: pd.PeriodIndex, max_count: int, origin: Path
) -> pd.DataFrame:
    """Factors over the sample. A quarter without an edition is a gap, and so is the next.

    The next has no changes, and factors fitted to its growth rates alone can be wild.
    """
    levels = latest_editions(editions).reindex(sample.insert(0, sample[0] - 1))
    published = levels.notna().any(axis=1)
    present = (published & published.shift(fill_value=False)).iloc[1:]
    report_gaps(present, "the quarter or the one before it has no edition", origin)
    panel = remove_outliers(stationary(levels, origin).iloc[1:][present])
    panel = _varying(panel, origin).dropna(how="all")
    return _named(em_factors(panel.to_numpy(), max_count), panel).reindex(sample)


def latest_editions(editions: pd.DataFrame) -> pd.DataFrame:
    """The last edition published in each quarter, with horizons counted from that quarter."""
    wanted = editions.columns[editions.columns.isin(HORIZONS, level="horizon")]
    variables, horizons = wanted.get_level_values(0), wanted.get_level_values(1)
    rows = {}
    for (quarter, published), row in editions.sort_index(level=[1, 0]).dropna(how="all").iterrows():
        delay = (published.to_period("Q") - quarter).n
        rows[quarter + delay] = row.reindex([variables, horizons + delay]).to_numpy()
    return pd.DataFrame(list(rows.values()), pd.PeriodIndex(list(rows), freq="Q"), wanted)


def stationary(levels: pd.DataFrame, origin: Path) -> pd.DataFrame:
    """Changes are from the quarter before, at the same horizon."""
    frames = {}
    for name, variable in VARIABLES.items():
        values = levels[name]
        if variable.change == "log difference":
            _check_positive(values, variable.words, origin)
            values = np.log(values)
        frames[name] = values if variable.change == "none" else values.diff()
    return pd.concat(frames, axis=1, names=["variable", "horizon"])


def _check_positive(levels: pd.DataFrame, name: str, origin: Path) -> None:
    faulty = levels.index[(levels <= 0).any(axis=1)]
    if len(faulty):
        raise InputError(
            f"{origin}, {faulty[0]}: a level of {name} is zero or negative. Correct it, or leave "
            "the cell empty for a gap."
        )


def _varying(panel: pd.DataFrame, origin: Path) -> pd.DataFrame:
    # Values are percentages or log changes, so a smaller spread than this is rounding error.
    usable = (panel.count() >= MIN_QUARTERS) & (panel.std() > 1e-8)
    fault = f"are constant or have under {MIN_QUARTERS} values in the sample"
    if not usable.any():
        raise InputError(f"{origin}: all series {fault}. Check the file, data.start and data.end.")
    if not usable.all():
        names = dict.fromkeys(VARIABLES[name].words for name, _ in panel.columns[~usable])
        warnings.warn(
            f"{origin}: {(~usable).sum()} of {len(usable)} series {fault}, and are left out "
            f"({', '.join(names)}).",
            stacklevel=2,
        )
    return panel.loc[:, usable]


def _named(factors: Components, panel: pd.DataFrame) -> pd.DataFrame:
    """Each factor goes by the variable that it explains best, and is signed to rise with it."""
    columns = {}
    for place, scores in enumerate(factors.scores.T):
        loadings = pd.Series(factors.loadings[:, place], panel.columns)
        name = (loadings**2).groupby(level="variable").mean().idxmax()
        sign = -1 if loadings[name].sum() < 0 else 1
        columns[f"Factor {place + 1} ({VARIABLES[name].words})"] = sign * scores
    return pd.DataFrame(columns, panel.index)
