"""Stages: the Survey of Professional Forecasters as a block, and as a rival forecaster."""

from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.sources.publishers.spf import read_release_dates, read_spf
from textdsge.sources.tables.series import write_series
from textdsge.stages.sample import with_gaps
from textdsge.studies.text_dsge import projections
from textdsge.studies.text_dsge.real_time.observables import as_of, population_growth, read_rtdsm


def extract_survey_factors(
    *,
    workbook: Path,
    release_dates: Path,
    noncore: Path,
    span: str,
    start: str,
    last: str,
    max_count: int,
    gaps: list[str],
) -> None:
    """The factors are learnt up to the span's first origin, and later surveys projected on them."""
    forecasts = read_spf(workbook, [variable.spf for variable in projections.VARIABLES.values()])
    editions = projections.spf_editions(forecasts, read_release_dates(release_dates), workbook)
    sample = pd.period_range(start, last, freq="Q", name="quarter")
    learnt = sample[sample <= pd.Period(span)]
    factors = projections.projection_factors(editions, learnt, max_count, workbook).dropna()
    levels = projections.latest_editions(editions).reindex(sample.insert(0, sample[0] - 1))
    panel = projections.stationary(levels, workbook).iloc[1:]
    earlier = panel.loc[factors.index]
    whole = earlier.columns[earlier.notna().all() & (earlier.std() > 0)]
    panel = (panel[whole] - earlier[whole].mean()) / earlier[whole].std()
    loadings = np.linalg.lstsq(factors, panel.loc[factors.index])[0].T
    scores = {
        quarter: np.linalg.lstsq(loadings[seen], row[seen])[0]
        for quarter, row in zip(sample, panel.to_numpy(), strict=True)
        if 2 * (seen := np.isfinite(row)).sum() > len(row)
    }
    table = pd.DataFrame(list(scores.values()), pd.PeriodIndex(list(scores)), factors.columns)
    write_series(with_gaps(table.reindex(sample), gaps), noncore)


def list_medians(*, workbook: Path, population: Path, medians: Path, origins: list[str]) -> None:
    """Each origin's own survey, in the units of the observables."""
    surveys = read_spf(workbook, ["PGDP", "RGDP", "TBILL"])
    (people,) = read_rtdsm([population], pd.Period(origins[0])).values()
    rows = {}
    for origin in surveys.index.intersection(pd.PeriodIndex(origins, freq="Q")):
        own, growth = surveys.loc[origin], population_growth(as_of(people, origin).dropna())
        forecasts = {
            "inflation": np.log(own["PGDP"]).diff(),
            "interest_rate": np.log1p(own["TBILL"] / 400),
            "output_growth": np.log(own["RGDP"]).diff() - growth.iloc[-1],
        }
        rows[origin] = pd.DataFrame(forecasts).loc[0:].stack()
    table = pd.concat(rows, names=["origin", "horizon", "observable"]).rename("forecast")
    table.to_csv(medians, lineterminator="\n")
