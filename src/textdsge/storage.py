"""Where bundled files live, and how stored files are written and versioned."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from textdsge.errors import InputError

FORMAT_KEY = "textdsge_format"
FORMAT_VERSION = 1


def bundle_root() -> Path:
    """The folder holding `workflow/`, `config/` and `resources/`, in a wheel or a checkout."""
    package = Path(__file__).resolve().parent
    bundled = package / "bundled"
    return bundled if bundled.is_dir() else package.parents[1]


def resource_path(*parts: str) -> Path:
    return bundle_root().joinpath("resources", *parts)


@contextmanager
def atomic_path(target: Path) -> Iterator[Path]:
    """Yield a temporary path with the same suffix; it replaces `target` if the block succeeds."""
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f".partial-{os.getpid()}-{target.name}")
    try:
        yield temporary
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def check_format(path: Path, stamp: object) -> None:
    """Refuse a stored file whose `FORMAT_KEY` stamp is absent or from a later release."""
    if isinstance(stamp, bytes):
        stamp = stamp.decode(errors="replace")
    if not str(stamp).isdecimal():
        raise InputError(f"{path}: not written by textdsge (no format stamp). Regenerate it.")
    if int(str(stamp)) > FORMAT_VERSION:
        raise InputError(
            f"{path}: stored in format {stamp}, but this release reads formats up to "
            f"{FORMAT_VERSION}. Upgrade textdsge."
        )


def ensure_cache() -> None:
    """Snakemake, ArviZ and matplotlib write under the home folder, which may be read-only."""
    for variable, folder in ("XDG_CACHE_HOME", ".cache"), ("XDG_CONFIG_HOME", ".config"):
        if sys.platform != "win32" and not _is_writable(os.environ.get(variable) or f"~/{folder}"):
            os.environ[variable] = _private_folder()


def _is_writable(folder: str) -> bool:
    try:
        (path := Path(folder).expanduser()).mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except (OSError, RuntimeError):
        return False
    return True


def _private_folder() -> str:
    """The same in each run if it is safe, since compiled code is loaded from it."""
    path = Path(tempfile.gettempdir(), f"textdsge-cache-{os.getuid()}")
    with suppress(OSError):
        path.mkdir(mode=0o700, exist_ok=True)
        if (status := path.lstat()).st_uid == os.getuid() and status.st_mode == 0o40700:
            return str(path)
    return tempfile.mkdtemp(prefix="textdsge-cache-")
