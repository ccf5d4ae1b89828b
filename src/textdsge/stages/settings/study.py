"""What the pipeline asks of a related study's block of the config."""

from abc import abstractmethod
from pathlib import Path

from pydantic import Field

from textdsge.inference.limits import LONGEST, MAX_LONGEST
from textdsge.stages.settings.base import Settings


class StudySettings(Settings):
    @abstractmethod
    def required_file(self, raw: Path) -> Path:
        """A raw file without which the folder `raw` cannot be meant for this study."""


class ConvergingSettings(StudySettings):
    """Of a study whose chains run on until they have converged."""

    longest: int = Field(
        LONGEST,
        ge=1,
        le=MAX_LONGEST,
        description="Chains run on until they converge, up to this multiple of their length. If "
        "you set a length and not this, they have just that length.",
    )
