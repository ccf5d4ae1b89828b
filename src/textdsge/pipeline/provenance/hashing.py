"""SHA-256 of files, folders and JSON values. Modification times play no part."""

import hashlib
import json
from pathlib import Path

_LEFT_BY_WINDOWS = ("thumbs.db", "desktop.ini")


def hash_value(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def hash_path(path: Path) -> str | None:
    """The hash of a file's bytes, or of a folder's names and files; None if it does not exist."""
    if path.is_dir():
        return hash_value({f.relative_to(path).as_posix(): hash_path(f) for f in files_in(path)})
    if not path.is_file():
        return None
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def files_in(folder: Path) -> list[Path]:
    """Every file below `folder`, but for those that Snakemake and file managers leave."""
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file()
        and path.name.lower() not in _LEFT_BY_WINDOWS
        and not any(p.startswith(".") for p in path.relative_to(folder).parts)
    )
