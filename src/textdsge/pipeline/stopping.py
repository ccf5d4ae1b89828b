"""However a run is stopped, its jobs stop with it. Their checkpoints keep their work."""

import os
import signal
import threading
import time
from contextlib import suppress
from types import FrameType

_received: list[int] = []


def stop_jobs_on_signal() -> None:
    """Replace Snakemake's handlers, which wait for running jobs, perhaps for hours."""
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, _stop)


def stopping_signal(patience: float = 0.0) -> int | None:
    """Ctrl-C can end a job before the run's own handler has its turn, hence `patience` seconds."""
    if patience and not _received:
        time.sleep(patience)
    return _received[0] if _received else None


def _stop(number: int, frame: FrameType | None) -> None:
    import psutil

    _received.append(number)
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            child.terminate()
    raise KeyboardInterrupt  # On this, Snakemake cancels its jobs on a cluster.


def end_with_parent() -> None:
    """For a job: end if the process that started it is killed outright."""
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=watch, daemon=True).start()
