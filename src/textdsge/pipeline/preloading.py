"""Start jobs as copies of one process that has already imported what they need.

Importing the scientific libraries and loading the kernels takes seconds, which is longer than most
jobs. So on Linux a run keeps one such process, and a job's command asks it for a copy. The copy
takes the command's arguments, environment and console, and the two end together. A job that finds
no such process, as on a cluster, runs by itself and gives the same results.
"""

import json
import os
import pickle
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from textdsge.pipeline.provenance.stage_code import PACKAGE, code_files
from textdsge.stage_names import split_stage

_ADDRESS = "TEXTDSGE_PRELOADED"
_STARTED = b"s"
_INSTALLATION = [sys.executable, str(PACKAGE)]

Main = Callable[..., int]


@contextmanager
def preloading() -> Iterator[None]:
    """Keep the process for as long as this lasts. Only this user can reach its folder."""
    with ExitStack() as stack:
        if sys.platform == "linux":
            with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
                folder = stack.enter_context(
                    tempfile.TemporaryDirectory(prefix="textdsge-", ignore_cleanup_errors=True)
                )
                listener.bind(address := str(Path(folder, "socket")))
                listener.listen(1024)
                server = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
                    env=os.environ | {"PYTHONHASHSEED": "0"},
                    pass_fds=[listener.fileno()],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
                stack.callback(server.wait)
                stack.callback(server.kill)
                os.environ[_ADDRESS] = address
                stack.callback(os.environ.pop, _ADDRESS)
        yield


def run_in_a_copy(arguments: list[str]) -> int | None:
    """The job's exit status, or None if no copy took it."""
    if _ADDRESS not in os.environ:
        return None
    request = [_INSTALLATION, arguments, dict(os.environ), str(Path.cwd())]
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[_ADDRESS])
            socket.send_fds(connection, [b" "], [sys.stderr.fileno()])
            connection.sendall(json.dumps(request).encode() + b"\n")
            if connection.recv(1) != _STARTED:
                return None
        except OSError:
            return None
        with suppress(OSError):
            if status := connection.recv(1):
                return status[0]
    os.kill(os.getpid(), signal.SIGKILL)  # The copy was killed, so Snakemake should see that.
    return 1


def serve(listener: socket.socket, main: Main) -> None:
    """Until the run ends, or until some code that is in memory here is edited."""
    parent, folder, stamps = os.getppid(), Path(listener.getsockname()).parent, dict[Path, Any]()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # Nothing here waits for the copies.
    listener.settimeout(0.5)
    while os.getppid() == parent:
        try:
            connection = listener.accept()[0]
        except TimeoutError:
            continue
        with connection, suppress(OSError, ValueError), ExitStack() as stack:
            (console,) = socket.recv_fds(connection, 1, 1)[1]
            stack.callback(os.close, console)
            with connection.makefile("rb") as stream:
                installation, arguments, environment, directory = json.loads(stream.readline())
            if installation != _INSTALLATION:
                continue
            stamps = {path: _stamp(path) for path in code_files(arguments[0])} | stamps
            _load([split_stage(arguments[0])[0]], [])
            for note in folder.glob("*.loaded"):
                _load(*pickle.loads(note.read_bytes()))  # One of our own copies wrote it.
                note.unlink()
            if any(_stamp(path) != stamp for path, stamp in stamps.items()):
                return
            with warnings.catch_warnings(action="ignore"):  # about libraries' idle threads
                is_copy = not os.fork()
            if is_copy:
                listener.close()
                _be_the_job(connection, console, folder, main, arguments, environment, directory)


def _stamp(path: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size
    return None


def _load(modules: list[str], kernels: list[tuple[Any, ...]]) -> None:
    """Whatever fails here fails again in the job that needs it, which reports it."""
    for name in modules:
        with suppress(Exception):
            import_module(name)
    for kernel in kernels:
        with suppress(Exception):
            import_module("textdsge.kernels.jit").load_kernel(*kernel)


def _be_the_job(
    connection: socket.socket,
    console: int,
    folder: Path,
    main: Main,
    arguments: list[str],
    environment: dict[str, str],
    directory: str,
) -> NoReturn:
    def end_with_the_command() -> None:
        with suppress(OSError):
            connection.recv(1)
        os.kill(os.getpid(), signal.SIGKILL)

    status, known = 1, set(sys.modules)
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.dup2(console, sys.stderr.fileno())
        os.environ.clear()
        os.environ.update(environment)
        os.chdir(directory)
        connection.sendall(_STARTED)
        threading.Thread(target=end_with_the_command, daemon=True).start()
        status = main(*arguments)
        sys.stdout.flush()
        sys.stderr.flush()
        jit = sys.modules.get("textdsge.kernels.jit")
        loaded = (
            [name for name in sys.modules if name not in known],
            jit.loaded_kernels() if jit else [],
        )
        (note := folder / str(os.getpid())).write_bytes(pickle.dumps(loaded))
        note.rename(note.with_suffix(".loaded"))
    finally:
        with suppress(OSError):
            connection.sendall(bytes([status]))
        os._exit(status)


if __name__ == "__main__":
    from textdsge.pipeline.runner import run_here, use_one_thread

    use_one_thread()
    serve(socket.socket(fileno=int(sys.argv[1])), run_here)
