"""One run at a time in an output folder."""

from pathlib import Path

from filelock import FileLock, Timeout

from textdsge.errors import InputError
from textdsge.pipeline.failures import full_disk
from textdsge.pipeline.provenance.places import STATE

_held: dict[Path, FileLock] = {}


def claim(out: Path) -> None:
    """Hold `out` until this process ends. The system frees the lock however it ends."""
    if out in _held:
        return
    lock = FileLock(out / STATE / "run.lock", thread_local=False)
    try:
        (out / STATE).mkdir(parents=True, exist_ok=True)
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(
            f"{out}: another run is writing to this folder. Wait for it, or choose another --out."
        ) from None
    except OSError as error:
        refusal = f"{out}: cannot write here ({error.strerror}). Choose another --out."
        raise InputError(full_disk(out, str(error)) or refusal) from None
    _held[out] = lock
