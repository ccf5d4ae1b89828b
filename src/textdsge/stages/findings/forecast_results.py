"""The finished forecast tables that the findings are computed from."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from textdsge.forecast.names import BENCHMARK
from textdsge.forecast.warm_starts import DIFFERS
from textdsge.report.verdicts import signs
from textdsge.report.wording import flag, signed
from textdsge.stages.evaluation.names import IMPRECISE, STRAYED, UNSETTLED
from textdsge.stages.names import SIMULATED
from textdsge.stages.settings.specs import FACTORS, parse_spec


class Gap(NamedTuple):
    size: float
    se: float
    origins: int = 1  # that a gap in log scores is summed over

    @property
    def sign(self) -> int:
        """Zero if the gap could be Monte Carlo error."""
        return int(signs(self.size, self.se))

    def __str__(self) -> str:
        return f"{signed(self.size)} ({self.se:.1f})"


@dataclass(frozen=True)
class ForecastResults:
    """A table that was not made is None."""

    notes: list[str]
    published: pd.DataFrame  # by spec and horizon
    scores: pd.DataFrame | None = None  # likewise
    accuracy: pd.DataFrame | None = None  # by spec, observable and horizon
    tests: pd.DataFrame | None = None  # by spec, loss, observable and horizon
    warm_starts: pd.DataFrame | None = None
    last_origin: pd.DataFrame | None = None

    @property
    def simulated(self) -> bool:
        return SIMULATED in self.notes

    @property
    def specs(self) -> list[str]:
        return [] if self.scores is None else list(self.scores.index.unique("spec"))

    @property
    def topic_specs(self) -> list[str]:
        return [spec for spec in self.specs if spec != BENCHMARK and parse_spec(spec).topics]

    @property
    def equations(self) -> list[str]:
        """Those under which the paper's claims are judged."""
        return sorted({parse_spec(spec).equation for spec in self.topic_specs} - {FACTORS})

    def score(self, spec: str, horizon: int) -> pd.Series | None:
        return _row(self.scores, spec, horizon)

    def gap(self, spec: str, other: str, horizon: int) -> Gap | None:
        first, second = self.score(spec, horizon), self.score(other, horizon)
        if first is None or second is None:
            return None
        size = float(first["score"] - second["score"])
        return Gap(size, math.hypot(first["mc_se"], second["mc_se"]), int(first["origins"]))

    def rmse_change(self, spec: str, observable: str, horizon: int) -> Gap | None:
        """In percent of the RMSE without text."""
        row = _row(self.accuracy, spec, observable, horizon)
        if row is None or pd.isna(row["relative_rmse"]):
            return None
        return Gap(100 * float(row["relative_rmse"] - 1), 100 * float(row["relative_rmse_mc_se"]))

    def p_value(self, spec: str, horizon: int) -> float:
        row = _row(self.tests, spec, "log_score", "all", horizon)
        return math.nan if row is None else float(row["p_value"])

    @property
    def imprecise(self) -> list[str]:
        table = self.scores
        return [] if table is None else list(table.index[table["imprecise"]].unique("spec"))

    @property
    def unsettled(self) -> list[str]:
        return _differing(self.warm_starts)

    @property
    def strayed(self) -> list[str]:
        return _differing(self.last_origin)

    def doubts(self, *specs: str) -> list[str]:
        """How the chains behind these specifications' scores fall short."""
        doubtful = {IMPRECISE: self.imprecise, UNSETTLED: self.unsettled, STRAYED: self.strayed}
        return [doubt for doubt, own in doubtful.items() if {*specs} & {*own}]

    def flag(self, *specs: str) -> str:
        """What must follow a number from these specifications."""
        return flag([SIMULATED] * self.simulated + self.doubts(*specs))


def _differing(table: pd.DataFrame | None) -> list[str]:
    return [] if table is None else list(table["spec"][table["verdict"] == DIFFERS].unique())


def _row(table: pd.DataFrame | None, *key: object) -> pd.Series | None:
    return None if table is None or key not in table.index else table.loc[key]
