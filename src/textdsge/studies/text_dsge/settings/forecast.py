"""Settings for the recursive forecast comparison (Supplement C)."""

from pydantic import Field

from textdsge.studies.text_dsge.settings.base import Settings
from textdsge.studies.text_dsge.settings.data import Quarter
from textdsge.studies.text_dsge.settings.specs import SpecNames, parse_spec
from textdsge.studies.text_dsge.settings.topics import PARTS

_TOPIC_SPECS = tuple(f"k{count}_{part}" for count in (20, 30, 40) for part in PARTS)


class ForecastSettings(Settings):
    specs: SpecNames = Field(
        ("none", "greenbook", "spf", *_TOPIC_SPECS), description="The specifications compared."
    )
    first_origin: Quarter = Field("2000Q1", description="The last quarter of the first sample.")
    replicates: int = Field(
        2, ge=2, le=1000, description="Independent jobs for each spec, of four walkers each."
    )
    warm_start: bool = Field(
        True,
        description="Start each origin where the last stopped. If false, each origin is a job "
        "with the chain lengths under `posterior`.",
    )
    first_warmup: int = Field(
        3000, ge=50, le=1_000_000, description="Sweeps discarded at the first origin."
    )
    warmup: int = Field(100, ge=0, le=1_000_000, description="Sweeps discarded at later origins.")
    draws: int = Field(40, ge=8, le=100_000, description="Draws of each walker at each origin.")
    thin: int = Field(8, ge=1, le=100_000, description="Sweeps between those draws.")
    cold_origins: tuple[Quarter, ...] = Field(
        ("2003Q1", "2009Q1", "2015Q1"),
        description="Origins at which warm starts are checked against long runs from the prior.",
    )
    cold_specs: SpecNames = Field(
        ("none", "k40_both"), description="The specifications so checked, if among `specs`."
    )

    def origins(self, last: str) -> list[str]:
        """Every quarter from the first origin to `last`."""
        years = range(int(self.first_origin[:4]), int(last[:4]) + 1)
        quarters = (f"{year}Q{quarter}" for year in years for quarter in range(1, 5))
        return [quarter for quarter in quarters if self.first_origin <= quarter <= last]

    def schedules(self, spec: str) -> list[dict[str, int]]:
        """At the first origin and at later ones. Without a block, chains mix far faster."""
        speed = 1 if parse_spec(spec).block else 3
        sampling = {"draws": self.draws, "thin": -(-self.thin // speed)}
        return [{"warmup": n // speed, **sampling} for n in (self.first_warmup, self.warmup)]

    def cold_schedule(self, spec: str) -> dict[str, int]:
        """The first origin's, with twenty times the draws."""
        return self.schedules(spec)[0] | {"draws": 20 * self.draws}

    def minutes(self, origins: int) -> int:
        """A generous limit on one job for the main model, for a cluster's scheduler."""
        sweeps = self.first_warmup + origins * (self.warmup + self.draws * self.thin)
        return 15 + sweeps // 3000
