"""The observables as they stood in each quarter, and the outcomes of forecasts made from them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from textdsge.kernels.arrays import Floats


@dataclass(frozen=True)
class Vintages:
    """`tables` holds, in order of time, the data as known on the last day of each quarter."""

    tables: dict[pd.Period, pd.DataFrame]

    def known_at(self, origin: pd.Period) -> pd.DataFrame:
        """It runs to `origin` itself, with gaps where nothing had been published."""
        table = self.tables[max(vintage for vintage in self.tables if vintage <= origin)]
        return table.reindex(pd.period_range(table.index[0], origin, name="quarter"))

    def outcomes(
        self,
        origins: Sequence[pd.Period],
        horizons: Sequence[int],
        centred: Sequence[str],
        final: bool,
    ) -> Floats:
        """(origin, horizon, observable): first releases, or else the last vintage's values.

        What was known at the origin is no outcome. A `centred` series has a new zero in each
        vintage, so it is measured from its mean over the quarters that the origin had.
        """
        tables = list(self.tables.values())[-1 if final else 0 :]
        quarters = pd.period_range(tables[0].index[0], max(origins) + max(horizons))
        stack = np.array([table.reindex(quarters) for table in tables])
        first = np.isfinite(stack).argmax(axis=0)
        is_centred, outcomes = tables[0].columns.isin(centred), []
        for origin in origins:
            known = self.known_at(origin).reindex(quarters).notna().to_numpy()
            means = np.ma.masked_invalid(np.where(known, stack, np.nan)).mean(axis=1).filled(0.0)
            values = np.take_along_axis(stack - (means * is_centred)[:, None], first[None], 0)[0]
            rows = quarters.get_loc(origin) + np.array(horizons)
            outcomes.append(np.where(known, np.nan, values)[rows])
        return np.array(outcomes)

    def write(self, path: Path) -> None:
        pd.concat(self.tables, names=["vintage", "quarter"]).to_csv(path, lineterminator="\n")

    @classmethod
    def read(cls, path: Path) -> Self:
        table, tables = pd.read_csv(path, float_precision="round_trip"), {}
        table = table.set_index(pd.PeriodIndex(table.pop("quarter"), freq="Q"))
        for vintage, own in table.groupby("vintage"):
            tables[pd.Period(vintage, "Q")] = own.drop(columns="vintage").astype(float)
        return cls(tables)
