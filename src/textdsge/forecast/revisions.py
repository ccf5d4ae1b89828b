"""Why a forecast has changed since the last one.

Given a draw, a forecast is linear in the data. So each newly published value adds its weight times
its surprise, whatever the order of publication (Banbura and Modugno 2014). The change is taken in
four steps: new estimates on the old data, revisions to those data, new statistics, and new text.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from textdsge.analysis.draws import Draws
from textdsge.analysis.smoothing import Smoothed
from textdsge.analysis.tables import tidy
from textdsge.kernels.arrays import Floats
from textdsge.model.model import observed_sample

EARLIER, LATEST = "earlier forecast", "latest forecast"
ESTIMATES, REVISION, RELEASE, SERIES = "new estimates", "revision", "release", "non-core series"


class Known(NamedTuple):
    """An estimate, with the data as its likelihood saw them and the series on their dates."""

    draws: Draws
    data: pd.DataFrame
    series: pd.DataFrame | None

    def smoothed(self) -> Smoothed:
        return Smoothed(*self, observed_sample(self.draws.model, self.data))


def revision_table(before: Known, now: Known, first: pd.Period, last: pd.Period) -> pd.DataFrame:
    """Both mean forecasts from `first` to `last`, and the contributions that lie between them.

    The columns are `step`, `source`, `quarter`, `variable` and `value`. None is a residual.
    """
    quarters, names = pd.period_range(first, last), now.draws.model.observables
    sample, horizon = observed_sample(now.draws.model, now.data), (last - now.data.index[-1]).n
    old_series = None if before.series is None else before.series.reindex(now.data.index)

    def expected(data: pd.DataFrame, series: pd.DataFrame | None = old_series) -> Floats:
        return Smoothed(now.draws, data, series, sample).expected(horizon)

    data = before.data.reindex(now.data.index)
    earlier = before.smoothed().expected((last - before.data.index[-1]).n)[:, -len(quarters) :]
    paths = expected(data)
    parts = {(ESTIMATES, ""): paths[:, -len(quarters) :].mean(axis=0) - earlier.mean(axis=0)}

    def add(step: str, source: str, change: Floats) -> None:
        parts[step, source] = parts.get((step, source), 0) + change[:, -len(quarters) :].mean(
            axis=0
        )

    for name in names:
        revised = data.assign(**{name: now.data[name].where(data[name].notna())})
        previous, paths = paths, paths if revised.equals(data) else expected(revised)
        add(REVISION, name, paths - previous)
        data = revised
    with_statistics = expected(now.data)
    for name in names:
        add(RELEASE, name, np.zeros_like(paths))
    for row, column in np.argwhere((data.isna() & now.data.notna()).to_numpy()):
        moved = now.data.copy()
        moved.iloc[row, column] += 1.0
        surprise = now.data.iloc[row, column] - paths[:, row - len(data) - horizon, column]
        add(RELEASE, names[column], (expected(moved) - with_statistics) * surprise[:, None, None])
    latest = expected(now.data, now.series)
    if now.series is not None:
        add(SERIES, "", latest - with_statistics)
    add(LATEST, "", latest)
    axes = {"quarter": quarters, "variable": names}
    tables = {
        key: tidy(axes, value=own)
        for key, own in ({(EARLIER, ""): earlier.mean(axis=0)} | parts).items()
    }
    return pd.concat(tables, names=["step", "source"]).reset_index([0, 1]).reset_index(drop=True)
