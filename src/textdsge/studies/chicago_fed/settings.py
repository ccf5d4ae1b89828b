"""Settings for the Chicago Fed model. Rule files import this, so it imports nothing heavy."""

from pathlib import Path

from pydantic import Field, field_validator

from textdsge.stages.settings.base import Quarter
from textdsge.stages.settings.study import ConvergingSettings

# Each sample's first and last quarter (7.2), and the quarters that bring news of the pandemic (8.2)
SAMPLES = {"first_sample": ("1993Q1", "2008Q3"), "second_sample": ("2008Q4", "2016Q4")}
PANDEMIC = ("2020Q2", "2020Q3", "2020Q4")
MODELS = {
    "first_sample": "chicago_fed.mod",
    "second_sample": "chicago_fed_2008.mod",
    "pandemic": "chicago_fed_2020.mod",
}
INCLUDED = ("chicago_fed_equations.inc", "chicago_fed_values.inc")
# The premia in our stand-ins for expected rates. The paper has none.
RATE_ERRORS = tuple(f"stderr_funds_rate_{ahead}" for ahead in range(1, 11))
# The shocks of Figures 1 to 11, and their files' names
FIGURES = {
    "e_b": "discount_factor",
    "e_drift": "inflation_drift",
    "e_target": "target_factor",
    "e_path": "path_factor",
    "e_i": "investment_demand",
    "e_nu": "neutral_technology",
    "e_p": "price_markup",
    "e_w": "wage_markup",
    "e_s": "liquidity_preference",
    "e_omega": "investment_technology",
    "e_g": "government_spending",
}

SECTION = "The Chicago Fed model"
STAND_IN_NOTE = "public stand-ins for the paper's proprietary data"


class ChicagoFedSettings(ConvergingSettings):
    rate_errors: bool = Field(
        True, description="Give the Treasury forwards measurement errors, which the paper lacks."
    )
    mode_starts: int = Field(
        6, ge=1, le=100, description="Searches for each mode: from the paper's, then prior draws."
    )
    warmup: int = Field(400, ge=50, le=1_000_000, description="Sweeps discarded in each sample.")
    draws: int = Field(
        500, ge=10, le=100_000, description="Draws kept from each of a sample's four walkers."
    )
    thin: int = Field(3, ge=1, le=100_000, description="Sweeps between draws.")
    forecast_origin: Quarter = Field(
        PANDEMIC[-1], description="The last quarter of data behind the decomposition and forecast."
    )

    def required_file(self, raw: Path) -> Path:
        return raw / "other/liu_wu_zero_yields_1_36m.csv"

    @property
    def schedule(self) -> dict[str, int]:
        return self.model_dump(include={"warmup", "draws", "thin"})

    @property
    def minutes(self) -> int:
        """A generous limit on one sample's chain, for a cluster's scheduler."""
        return 15 + (self.warmup + self.draws * self.thin) * self.longest // 100

    @field_validator("forecast_origin")
    @classmethod
    def _after_the_samples(cls, origin: str) -> str:
        if origin < (last := SAMPLES["second_sample"][1]):
            raise ValueError(f"{origin} is inside the estimation sample. Give {last} or later.")
        return origin
