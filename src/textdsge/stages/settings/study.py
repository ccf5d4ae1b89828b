"""What the pipeline asks of a related study's block of the config."""

from abc import abstractmethod
from pathlib import Path

from textdsge.stages.settings.base import Settings


class StudySettings(Settings):
    @abstractmethod
    def required_file(self, raw: Path) -> Path:
        """A raw file without which the folder `raw` cannot be meant for this study."""
