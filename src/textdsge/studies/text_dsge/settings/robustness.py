"""Settings for the robustness checks. The list of checks is fixed."""

from typing import Annotated

from pydantic import AfterValidator, Field

from textdsge.inference.limits import MAX_LONGEST
from textdsge.stages.settings.base import Quarter, Settings
from textdsge.stages.settings.forecast import MIN_DRAWS
from textdsge.stages.settings.posterior import FIRST_SHARE
from textdsge.stages.settings.specs import RECOVERED
from textdsge.studies.text_dsge.robustness.variants import BY_NAME, placebo_kind

# Draws kept from each walker. Tempering keeps more, as only one level of it is the posterior.
DRAWS, TEMPERED_DRAWS = 200, 1000
CORE_SPEED = 4  # how much shorter a chain without a non-core block may be


def _checked_run(run: str) -> str:
    run = run.strip().lower()
    if (name := run.removesuffix(RECOVERED)) not in BY_NAME and not placebo_kind(name):
        raise ValueError(
            f"{run[:40]} is not a robustness run. Name a variant or a placebo, such as wu_xia or "
            f"shifted_2, and add {RECOVERED} for that equation."
        )
    return run


RunName = Annotated[str, AfterValidator(_checked_run)]


class RobustnessSettings(Settings):
    all_readings: bool = Field(
        False, description="Add the further readings of the printed equation to the usual ones."
    )
    chains: int = Field(
        2,
        ge=1,
        le=100,
        description="Independent groups of four walkers for each variant, and runs of tempering.",
    )
    warmup: int = Field(1000, ge=50, le=1_000_000, description="Sweeps discarded by each group.")
    sweeps: int = Field(
        15_000, ge=40, le=10_000_000, description="Sweeps after the warm-up, for a variant."
    )
    placebos: int = Field(3, ge=1, le=1000, description="Placebos of each of the three kinds.")
    placebo_sweeps: int = Field(
        2000, ge=40, le=10_000_000, description="`sweeps` for a placebo, which is one group."
    )
    longest: int = Field(
        10,
        ge=1,
        le=MAX_LONGEST,
        description="Variants and placebos run on until they converge, up to this multiple of "
        f"their first run. A variant then begins with `sweeps` divided by {FIRST_SHARE}. If you "
        "set `sweeps` or `placebo_sweeps` and not this, the chains have just those lengths.",
    )
    longer: dict[RunName, Annotated[int, Field(ge=1, le=MAX_LONGEST)]] = Field(
        {},
        description="A higher `longest` for single runs, as in `{wu_xia: 40}`. It has no effect if "
        "`longest` is 1.",
    )
    tempering_sweeps: int = Field(
        9000, ge=40, le=10_000_000, description="`sweeps` for a run of tempering."
    )
    forecast_effort: float = Field(
        0.25, ge=0.01, le=100, description="Multiplies `forecast.draws` for the variants' scores."
    )
    origin_step: int = Field(
        4,
        ge=1,
        le=1000,
        description="Under the recovered equation, variants are scored at every so many origins.",
    )
    weighed_origins: tuple[Quarter, ...] = Field(
        ("2005Q2", "2008Q3", "2013Q3"),
        description="Origins at which the modes of warm and fresh chains are weighed, besides the "
        "last.",
    )
    weighing_sweeps: int = Field(
        150, ge=30, le=100_000, description="Sweeps in each of the short runs that weigh a mode."
    )

    def longest_of(self, run: str) -> int:
        return max(self.longest, self.longer.get(run, 1)) if self.longest > 1 else 1

    def schedule(self, has_block: bool) -> dict[str, int]:
        share = (FIRST_SHARE if self.longest > 1 else 1) if has_block else CORE_SPEED
        return self._thinned(self.sweeps // share, DRAWS)

    def placebo_schedule(self) -> dict[str, int]:
        return self._thinned(self.placebo_sweeps, DRAWS)

    def tempering_schedule(self) -> dict[str, int]:
        return self._thinned(self.tempering_sweeps, TEMPERED_DRAWS)

    def shortened(self, schedules: list[dict[str, int]]) -> list[dict[str, int]]:
        """The forecast comparison's schedules, at the variants' effort."""
        return [
            schedule | {"draws": max(round(self.forecast_effort * schedule["draws"]), MIN_DRAWS)}
            for schedule in schedules
        ]

    def minutes(self, sweeps: int) -> int:
        """A generous limit on one job, even of tempering, for a cluster's scheduler."""
        return 15 + (self.warmup + sweeps) // 1000

    def _thinned(self, sweeps: int, draws: int) -> dict[str, int]:
        draws = min(draws, sweeps)
        return {"warmup": self.warmup, "draws": draws, "thin": round(sweeps / draws)}
