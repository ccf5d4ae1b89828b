"""What the pipeline asks of a related study's block of the config."""

from abc import abstractmethod
from pathlib import Path

from textdsge.studies.common.settings import Settings


class StudySettings(Settings):
    @abstractmethod
    def telling_file(self, raw: Path) -> Path:
        """A raw file without which the folder `raw` cannot be meant for this study."""
