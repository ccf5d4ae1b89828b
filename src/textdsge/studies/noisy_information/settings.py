"""Settings for the noisy-information study. Rule files import this, so it imports nothing heavy."""

from pathlib import Path
from typing import Literal

from pydantic import Field, field_validator

from textdsge.stages.settings.base import Quarter
from textdsge.stages.settings.study import StudySettings

SECTION = "Inflation persistence and noisy information"
BREAK = "1985Q1"
PERIODS = ("before_1985", "from_1985")
# The SPF's first revision; and limits that leave each side of the break enough quarters
FIRST_START, LAST_START, FIRST_END = "1969Q1", "1975Q1", "1994Q4"

# The paper's number for each table of regressions, and its file's name
REGRESSION_TABLES = {
    "2A": "persistence",
    "OA.1": "persistence_measures",
    "2B": "revisions",
    "OA.3": "revisions_forecasters",
    "OA.4": "revisions_livingston",
    "OA.6": "revisions_michigan",
    "OA.5": "phillips_curve",
}
EVIDENCE_FIGURES = (
    "autocorrelations",
    "rolling_persistence",
    "rolling_revisions",
    "error_responses",
    "disagreement",
    "disagreement_responses",
)


class NoisyInformationSettings(StudySettings):
    start: Quarter = Field("1969Q2", description="The first quarter of the regressions.")
    end: Quarter = Field("2020Q3", description="The last quarter of the regressions.")
    consensus: Literal["mean", "median"] = Field(
        "mean", description="What stands for the SPF's average forecast: `mean` or `median`."
    )
    hac_lags: int = Field(
        4, ge=0, le=20, description="Quarters of autocorrelation that standard errors allow for."
    )
    window: int = Field(14, ge=5, le=18, description="Years in each rolling regression.")

    def required_file(self, raw: Path) -> Path:
        return raw / "other/rrshocks_acosta.csv"

    @field_validator("start")
    @classmethod
    def _well_before_the_break(cls, start: str) -> str:
        if not FIRST_START <= start <= LAST_START:
            raise ValueError(
                f"the sample must start within the surveys, and ten years before the break of "
                f"{BREAK}. Give a quarter from {FIRST_START} to {LAST_START}."
            )
        return start

    @field_validator("end")
    @classmethod
    def _well_after_the_break(cls, end: str) -> str:
        if end < FIRST_END:
            raise ValueError(
                f"the sample must run for ten years from the break of {BREAK}. Give {FIRST_END} "
                "or later."
            )
        return end
