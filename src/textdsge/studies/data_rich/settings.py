"""Settings for the data-rich study."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from textdsge.sources.layout import find_file, find_fred_qd
from textdsge.stages.settings.base import Quarter
from textdsge.stages.settings.study import StudySettings

MIN_YEARS = 5
REGULAR_THIN = 4  # sweeps between the regular model's draws


class DataRichSettings(StudySettings):
    panel: Literal["stock_watson", "fred_qd"] = Field(
        "stock_watson",
        description="The paper's panel, which ends in 2006, or its counterparts in FRED-QD.",
    )
    start: Quarter = Field("1984Q1", description="The sample's first quarter.")
    end: Quarter = Field("2005Q4", description="The sample's last quarter.")
    errors: Literal["iid", "ar1"] = Field(
        "iid", description="The measurement errors: independent, as in the paper, or AR(1)."
    )
    starts: int = Field(24, ge=1, le=1000, description="Searches for the data-rich model's modes.")
    chains: int = Field(2, ge=1, le=1000, description="Independent jobs, of four walkers each.")
    draws: int = Field(500, ge=10, le=10_000, description="Draws kept from each walker.")
    warmup: int = Field(
        3000, ge=50, le=1_000_000, description="Sweeps discarded. A search takes twice as many."
    )
    thin: int = Field(50, ge=1, le=100_000, description="Sweeps between draws.")

    @model_validator(mode="after")
    def _long_enough(self) -> Self:
        if f"{int(self.start[:4]) + MIN_YEARS}{self.start[4:]}" > self.end:
            raise ValueError(
                f"the sample runs from {self.start} to {self.end}. Put data_rich.end at least "
                f"{MIN_YEARS} years after data_rich.start."
            )
        return self

    def required_file(self, raw: Path) -> Path:
        """The panel's."""
        return (
            find_fred_qd(raw)
            if self.panel == "fred_qd"
            else find_file(raw, "other/hendry_data.xls")
        )

    def schedule(self) -> dict[str, int]:
        return {"warmup": self.warmup, "draws": self.draws, "thin": self.thin}

    def regular_schedule(self) -> dict[str, int]:
        """The regular model needs far fewer sweeps."""
        warmup, thin = min(self.warmup, 1000), min(self.thin, REGULAR_THIN)
        return {"warmup": warmup, "draws": self.draws, "thin": thin}

    def held_schedule(self) -> dict[str, int]:
        """For the block alone, of which only means are reported."""
        return self.schedule() | {"draws": min(self.draws, 100)}

    def minutes(self) -> int:
        """A generous limit on one chain, for a cluster's scheduler."""
        return 15 + (self.warmup + self.draws * self.thin) // 1000
