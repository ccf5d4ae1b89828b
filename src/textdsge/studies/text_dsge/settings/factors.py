"""Settings for the factors of the Greenbook and the SPF."""

from pydantic import Field

from textdsge.stages.settings.base import Settings


class FactorsSettings(Settings):
    max_count: int = Field(
        8,
        ge=1,
        le=40,
        description="The most Greenbook or SPF factors that Bai and Ng's rule may keep.",
    )
