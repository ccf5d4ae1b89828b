"""How a run ends badly. Failed jobs leave messages, and the run says each one once, at the end."""

import errno
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from textdsge.errors import InputError
from textdsge.pipeline.provenance.hashing import hash_value
from textdsge.pipeline.provenance.places import STATE
from textdsge.storage import atomic_path

_LEAST_FREE_BYTES = 2**20


@contextmanager
def exit_on_mistake() -> Iterator[None]:
    """End with the message alone. Snakemake would bury any ordinary exception in a traceback."""
    try:
        yield
    except InputError as error:
        raise SystemExit(f"Error: {error}") from None


def full_disk(out: Path, evidence: str = "") -> str | None:
    """The message for a full disk, if that is the cause. Libraries wrap the system's error in
    their own, so its wording is sought in `evidence`."""
    is_named = any(os.strerror(code) in evidence for code in (errno.ENOSPC, errno.EDQUOT))
    if is_named or (out.is_dir() and shutil.disk_usage(out).free < _LEAST_FREE_BYTES):
        return f"{out}: the disk is full. Free some space and repeat the command."
    return None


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


def fail_if_noted(out: Path) -> None:
    """For a run whose jobs all succeeded, but which had to leave some out."""
    if has_failures(out):
        report_failures(out)
        raise SystemExit(1)
