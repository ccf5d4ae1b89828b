"""What an exhibit says about itself, stored beside it as JSON so that the page can show it."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from textdsge.storage import FORMAT_KEY, FORMAT_VERSION, check_format


@dataclass(frozen=True)
class Caption:
    """Plain text throughout: every writer escapes it for its own format."""

    title: str
    text: str = ""
    section: str = "Other results"  # the page's heading above the exhibit
    counterpart: str = ""  # its number in the paper, such as "Figure 7"
    notes: Sequence[str] = ()  # warnings stamped on every file, such as "simulated data"

    @property
    def stamp(self) -> str:
        return "; ".join(self.notes)


def write_caption(caption: Caption, path: Path, **content: object) -> None:
    stored = {FORMAT_KEY: FORMAT_VERSION, "caption": asdict(caption), **content}
    path.write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8", newline="\n")


def read_caption(path: Path) -> tuple[Caption, dict[str, Any]]:
    """The caption, and whatever else was stored with it."""
    stored = json.loads(path.read_text(encoding="utf-8"))
    check_format(path, stored.pop(FORMAT_KEY, None))
    return Caption(**stored.pop("caption")), stored
