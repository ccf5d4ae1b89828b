"""Settings for turning transcripts into utterances."""

from pydantic import Field

from textdsge.stages.settings.base import Settings, UserFile


class CorpusSettings(Settings):
    sections: UserFile | None = Field(
        None,
        description="A CSV file (date, section, start, end) that overrides section boundaries.",
    )
    staff_outlook: bool = Field(
        True,
        description=(
            "Start FOMC1 at the staff's outlook briefing in every meeting, as the paper describes. "
            "If false, it starts at the go-round in meetings where the chair sums that round up "
            "(from 2006)."
        ),
    )
