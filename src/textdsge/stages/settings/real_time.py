"""Settings for forecasts from what was public at the time, and the raw files behind them."""

import datetime as dt
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from textdsge.sources.layout import find_fred
from textdsge.stages.settings.base import Quarter, Settings, UserFile
from textdsge.stages.settings.data import FRED_SERIES
from textdsge.stages.settings.specs import Spec, SpecNames
from textdsge.text.defaults import MAX_TOPICS

MINUTES_BLOCK = "minutes"
SECTION, TODAY_SECTION = "Forecasts in real time", "The latest forecast"
STAND_INS_NOTE = "wages, hours, population and the investment price are real-time stand-ins"
RTDSM_FILES = (
    *("PQvQd", "ROUTPUTQvQd", "OPHQvQd", "ULCQvQd", "cpiQvMd"),
    *("employMvMd", "hMvMd", "lfcMvMd", "popMvMd", "rucQvMd"),
)
# The funds rate, and the prices of durables, nondurables and services.
MONTHLY_SERIES = ("FEDFUNDS", "DDURRG3M086SBEA", "DNDGRG3M086SBEA", "DSERRG3M086SBEA")
_SLOW_THINNING = {"2002Q4": 2, "2003Q2": 5, "2007Q2": 6, "2007Q4": 2, "2008Q1": 2, "2008Q2": 4}
_SLOW_THINNING |= {"2008Q4": 3, "2009Q1": 4, "2009Q2": 4, "2009Q4": 8, "2010Q1": 12, "2010Q2": 8}


def _is_slow(spec: Spec) -> bool:
    return spec.is_recovered or (spec.block == "spf" and not spec.equation)


def shifted(quarter: str, by: int) -> str:
    year, index = divmod(4 * int(quarter[:4]) + int(quarter[-1]) - 1 + by, 4)
    return f"{year}Q{index + 1}"


def last_day(quarter: str) -> dt.date:
    following = shifted(quarter, 1)
    return dt.date(int(following[:4]), 3 * int(following[-1]) - 2, 1) - dt.timedelta(days=1)


class RealTimeSettings(Settings):
    specs: SpecNames = Field(
        ("none", "minutes", "minutes_recovered", "minutes_factors", "spf"),
        description="The specifications compared: `none`, `spf`, `minutes` or your own blocks.",
    )
    first_origin: Quarter = Field(
        "2001Q1", description="The first forecast is made on this quarter's last day."
    )
    vintages: UserFile | None = Field(
        None, description="Your own table of the observables, with a column named `vintage`."
    )
    source: Literal["rtdsm", "alfred"] = Field(
        "rtdsm",
        description="Otherwise: stand-ins from the Philadelphia Fed's vintages, or ALFRED's "
        "vintages of the paper's own series, some of which begin late.",
    )
    refit_every: int = Field(
        10, ge=1, le=20, description="Topics and factors are learnt anew after so many origins."
    )
    topics: int = Field(
        10, ge=2, le=MAX_TOPICS, description="Topics of `minutes`, unless `blocks` defines it."
    )
    effort: float = Field(1, ge=0.01, le=100, description="Multiplies `forecast.draws`.")
    slow_replicates: int = Field(
        3, ge=2, le=1000, description="The least number of jobs for `spf` and `_recovered`."
    )
    slow_thinning: dict[Quarter, Annotated[int, Field(ge=1, le=100)]] = Field(
        _SLOW_THINNING,
        description="Multiplies their sweeps between draws at these origins, where their walkers "
        "disagree most on US data.",
    )

    def replicates(self, spec: Spec, usual: int) -> int:
        return max(usual, self.slow_replicates) if _is_slow(spec) else usual

    def thinned(
        self, spec: Spec, origins: list[str], schedules: list[dict[str, int]]
    ) -> list[dict[str, int]]:
        factors = self.slow_thinning if _is_slow(spec) else {}
        pairs = zip(origins, schedules, strict=True)
        return [own | {"thin": own["thin"] * factors.get(origin, 1)} for origin, own in pairs]

    def spans(self, end: str) -> dict[str, list[str]]:
        """The origins from each refit to the next, by the first of them."""
        origins = self._quarters(0, end)
        starts = range(0, len(origins), self.refit_every)
        return {origins[start]: origins[start : start + self.refit_every] for start in starts}

    def raw_files(self, raw: Path, end: str) -> dict[str, list[str]]:
        """ALFRED serves for the monthly series too, unless the folder has FRED-MD's vintages."""
        is_own_series, panel = self.source == "alfred", raw / "fred_md/vintages.csv"
        has_panel = panel.exists() and not is_own_series
        series = FRED_SERIES if is_own_series else () if has_panel else MONTHLY_SERIES
        days = [last_day(quarter) for quarter in self._quarters(-1, shifted(end, 1))]
        days = [day for day in days if day < dt.date.today()]
        return {
            "rtdsm": [f"{raw}/rtdsm/{name}.xlsx" for name in RTDSM_FILES if not is_own_series],
            "fred_md": [str(panel)] * has_panel,
            "alfred": [f"{raw}/alfred/{name}_{day}.csv" for name in series for day in days],
            "latest": [str(find_fred(raw, name)) for name in series],
        }

    def _quarters(self, offset: int, last: str) -> list[str]:
        quarters = [shifted(self.first_origin, offset)]
        while quarters[-1] < last:
            quarters.append(shifted(quarters[-1], 1))
        return quarters
