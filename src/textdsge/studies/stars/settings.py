"""Settings for the study."""

from textdsge.studies.common.settings import Settings


class StarsSettings(Settings):
    pass
