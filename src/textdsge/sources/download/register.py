"""The register of raw data, resources/sources.yaml. It imports nothing heavy."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import PurePosixPath

import yaml

from textdsge.storage import resource_path


@dataclass(frozen=True)
class Source:
    name: str
    title: str
    publisher: str
    page: str  # for people; `addresses` are for programs
    licence: str
    citation: str
    shape: str
    folder: str
    files: dict[str, str]  # a file's name or pattern -> the key of its address
    addresses: dict[str, str | None]  # None if the publisher has no stable one
    series: Sequence[str] = ()  # those that some study needs, where each has a file

    def archive(self, name: str) -> str | None:
        """The name of the zip archive in which the publisher issues that file, if it does."""
        address = self.addresses.get(self.address_key(name) or "") or ""
        return PurePosixPath(address).name if address.endswith(".zip") else None

    def address_key(self, name: str) -> str | None:
        """For a path in a data folder, which may have another case, format or vintage."""
        stem = PurePosixPath(name).stem.casefold()
        for file, key in self.files.items():
            if file.startswith("*") or PurePosixPath(file).stem.casefold() in stem:
                return key
            if (address := self.addresses[key] or "").endswith(".zip") and (
                PurePosixPath(address).stem.casefold() in stem
            ):
                return key
        return None


@cache
def register() -> dict[str, Source]:
    entries = yaml.safe_load(resource_path("sources.yaml").read_bytes())
    return {name: Source(name=name, **entry) for name, entry in entries.items()}


def default_addresses() -> dict[str, str | None]:
    return {key: url for source in register().values() for key, url in source.addresses.items()}


def source_of(name: str) -> Source | None:
    """The source of a file or folder, by its path in a data folder: "fred/GDPDEF.csv"."""
    path = PurePosixPath(name)
    near = [s for s in register().values() if s.folder in (str(path), str(path.parent))]
    if len(near) > 1:
        near = [source for source in near if source.address_key(name)]
    return near[0] if near else None
