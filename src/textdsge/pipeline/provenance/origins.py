"""What a record says about each raw file that its job read."""

from collections.abc import Iterable
from pathlib import Path

from textdsge.sources.download.receipts import origin


def raw_origins(data: Path | None, names: Iterable[str]) -> dict[str, dict[str, str | None]]:
    """The origin of those of `names` that are in the register. None stands for unknown."""
    if data and (data / "SIMULATED.txt").exists():  # Named like the publishers' files, no more.
        return {}
    found = {name: origin(data, name[4:]) for name in names if name.startswith("raw:")}
    return {
        name: {
            "source": known.source.name,
            "publisher": known.source.publisher,
            "address": known.address,
            "vintage": known.vintage,
            "retrieved": known.retrieved,
        }
        for name, known in found.items()
        if known
    }
