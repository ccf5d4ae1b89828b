"""The stored estimates of every variant, as the tables, figures and claims read them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import pandas as pd

from textdsge.report.captions import Caption
from textdsge.report.tables import read_csv
from textdsge.report.verdicts import doubt_unless
from textdsge.report.wording import UNCONVERGED, flagged
from textdsge.studies.stars.settings import BASE, SECTION, STAND_IN_NOTE, variant_label


@dataclass(frozen=True)
class Results:
    posterior: pd.DataFrame  # by spec and parameter
    paths: dict[str, pd.DataFrame]  # by series and quarter, for each variant

    @classmethod
    def read(cls, posterior: Path, paths: Sequence[Path], variants: Sequence[str]) -> Self:
        tables = (read_csv(path).drop(columns="note") for path in paths)
        return cls(
            read_csv(posterior).drop(columns="note").set_index(["spec", "parameter"]),
            {v: t.set_index(["series", "quarter"]) for v, t in zip(variants, tables, strict=True)},
        )

    def stars_summary(self, variant: str) -> pd.DataFrame:
        summary = self.posterior.loc[variant]
        return summary[summary.index.str.endswith("]")]

    def converged(self, variant: str) -> bool:
        return bool(self.posterior.loc[variant, "converged"].all())

    def doubts(self, *variants: str) -> list[str]:
        """A variant that has no full-sample chains has no evidence of convergence either."""
        return doubt_unless(all(name in self.paths and self.converged(name) for name in variants))

    def label(self, variant: str) -> str:
        return flagged(variant_label(variant), self.converged(variant))

    def caption(
        self, title: str, text: str, counterpart: str, notes: Iterable[str] = ()
    ) -> Caption:
        doubts = [] if self.converged(BASE) else [f"the Base model has {UNCONVERGED}"]
        return Caption(title, text, SECTION, counterpart, [STAND_IN_NOTE, *doubts, *notes])

    def band_width(self, variant: str, series: str) -> float:
        """Of the 90 percent band, on average over the sample."""
        path = self.paths[variant].loc[series]
        return float((path["q95"] - path["q05"]).mean())
