"""How a run ends badly. Failed jobs leave messages, and the run says each one once, at the end."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from textdsge.errors import InputError
from textdsge.pipeline.hashing import hash_value
from textdsge.pipeline.places import STATE
from textdsge.storage import atomic_path


@contextmanager
def exit_on_mistake() -> Iterator[None]:
    """End with the message alone. Snakemake would bury any ordinary exception in a traceback."""
    try:
        yield
    except InputError as error:
        raise SystemExit(f"Error: {error}") from None


def failures_folder(out: Path) -> Path:
    return out / STATE / "failures"


def note_failure(out: Path, message: str) -> None:
    with atomic_path(failures_folder(out) / hash_value(message)) as path:
        path.write_text(message, encoding="utf-8", errors="backslashreplace")


def has_failures(out: Path) -> bool:
    return any(failures_folder(out).glob("[!.]*"))


def report_failures(out: Path) -> None:
    for path in sorted(failures_folder(out).glob("[!.]*")):
        print(f"Error: {path.read_text(encoding='utf-8')}", file=sys.stderr)
        path.unlink()
