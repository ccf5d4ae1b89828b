"""Whether the run simulates its own raw data."""

from pydantic import Field

from textdsge.stages.settings.base import Settings


class DemoSettings(Settings):
    simulate: bool = Field(
        False,
        description="Simulate the raw files from known parameters and topics, and compare the "
        "estimates with them.",
    )
