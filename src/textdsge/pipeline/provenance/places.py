"""Where a run's files are, and names for them that hold on any machine."""

import json
from dataclasses import dataclass
from pathlib import Path

from textdsge.errors import InputError
from textdsge.storage import atomic_path, bundle_root

RECORDS = "provenance"
STATE = ".textdsge"


@dataclass(frozen=True)
class Places:
    """A result is named by its path under `out`; any other file `raw:`, `bundled:` or `user:`."""

    out: Path
    data: Path | None = None
    user_files: tuple[Path, ...] = ()

    @property
    def state(self) -> Path:
        """Locks, checkpoints and half-written files. Deleting it between runs loses no result."""
        return self.out / STATE

    def name(self, path: str) -> str:
        """The portable name of a rule's input or output."""
        file = Path(path)
        if not file.is_absolute():
            return file.as_posix()
        if file not in self.user_files:
            for kind, root in (("raw", self.data), ("bundled", bundle_root())):
                if root and file.is_relative_to(root):
                    return f"{kind}:{file.relative_to(root).as_posix()}"
        return f"user:{short_name(file, self.user_files)}"

    def locate(self, name: str) -> Path | None:
        """Where the named file should be, or None if that is no longer known."""
        kind, _, rest = name.partition(":")
        if kind == "raw":
            return self.data / rest if self.data and self.data.is_dir() else None
        if kind == "bundled":
            return bundle_root() / rest
        if kind == "user":
            matches = (path for path in self.user_files if self.name(str(path)) == name)
            return next((path for path in matches if path.exists()), None)
        return self.out / name

    def save(self) -> None:
        """Note where this run found its outside files, for `verify` and for its own jobs."""
        outside = {"data": self.data, "user_files": self.user_files}
        with atomic_path(self.state / "places.json") as path:
            path.write_text(json.dumps(outside, default=str), encoding="utf-8")

    @classmethod
    def load(cls, out: Path) -> "Places":
        try:
            outside = json.loads((out / STATE / "places.json").read_bytes())
        except (OSError, ValueError):
            return cls(out)
        data = Path(outside["data"]) if outside["data"] else None
        return cls(out, data, tuple(map(Path, outside["user_files"])))


def short_name(file: Path, others: tuple[Path, ...]) -> str:
    """The file's name, after as few of its folders as tell it from the others."""
    length = 1
    while any(other != file and other.parts[-length:] == file.parts[-length:] for other in others):
        length += 1
    return "/".join(file.parts[-length:])


def is_source(name: str) -> bool:
    return name.startswith(("raw:", "bundled:", "user:"))


def output_folder_of(path: Path) -> Path:
    for folder in path.parents:
        if (folder / RECORDS).is_dir():
            return folder
    raise InputError(f"{path}: not inside a folder of results. Name a file that a run wrote.")
