"""Run one job. Every rule's command is `python -m textdsge.pipeline.runner STAGE JOB_JSON LOG`."""

import json
import logging
import os
import shutil
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from filelock import FileLock

from textdsge.errors import InputError
from textdsge.pipeline.failures import full_disk, note_failure
from textdsge.pipeline.preloading import run_in_a_copy
from textdsge.pipeline.provenance.environment import git_state, machine, versions
from textdsge.pipeline.provenance.hashing import hash_path, hash_value
from textdsge.pipeline.provenance.job import INCLUDED, Files, Job, flatten
from textdsge.pipeline.provenance.origins import raw_origins
from textdsge.pipeline.provenance.places import Places
from textdsge.pipeline.provenance.records import Record, input_hashes, write_record
from textdsge.pipeline.provenance.stage_code import PACKAGE, stage_arguments
from textdsge.pipeline.provenance.trail import trails
from textdsge.pipeline.stopping import end_with_parent
from textdsge.progress import Progress, duration
from textdsge.stage_names import split_stage

Say = Callable[[str], None]

_CORES = "TEXTDSGE_CORES"
# Threaded sums would make results depend on the machine's cores.
_THREAD_POOLS = ("OMP", "OPENBLAS", "MKL", "NUMEXPR", "NUMBA")


def run_job(job: Job, places: Places, say: Say) -> None:
    """Bring the job's results and their records up to date."""
    workspace = places.state / "jobs" / hash_value(job.label)[:16]
    workspace.mkdir(parents=True, exist_ok=True)
    # On a cluster, the same job of a killed run may still be going. Wait for it and use its work.
    with FileLock(workspace.with_suffix(".lock")):
        hasher = cache(hash_path)
        identity = job.identity(places, hasher)
        if not job.changes(places, hasher):
            say("kept, as its inputs came out the same")
            return
        staging = workspace / "outputs"
        shutil.rmtree(staging, ignore_errors=True)
        arguments = _arguments(job, places, staging) | _extras(job, places, hasher, say)
        if "checkpoint" in stage_arguments(job.stage):
            arguments["checkpoint"] = workspace / f"checkpoint-{identity['id']}"
        record = identity | {"origins": raw_origins(places.data, input_hashes(identity))}
        record |= _call_stage(job.stage, arguments, identity["id"], say)
        _publish(flatten(job.outputs), staging, places.out, record)
        shutil.rmtree(workspace)
        say(f"done in {duration(record['seconds'])}")


def _arguments(job: Job, places: Places, staging: Path) -> dict[str, Any]:
    for result in flatten(job.outputs):
        (staging / result).parent.mkdir(parents=True, exist_ok=True)
    wanted = stage_arguments(job.stage)
    wildcards = {name: value for name, value in job.wildcards.items() if name in wanted}
    inputs = {name: paths for name, paths in job.inputs.items() if name != INCLUDED}
    return wildcards | job.params | _under(places.out, inputs) | _under(staging, job.outputs)


def _under(folder: Path, files: Files) -> dict[str, Any]:
    return {
        name: folder / paths if isinstance(paths, str) else [folder / path for path in paths]
        for name, paths in files.items()
    }


def _extras(job: Job, places: Places, hasher: Callable[[Path], Any], say: Say) -> dict[str, Any]:
    extras: dict[str, Any] = {}
    if "progress" in stage_arguments(job.stage):
        extras["progress"] = Progress(say)
    if "say" in stage_arguments(job.stage):
        extras["say"] = say
    if "cores" in stage_arguments(job.stage):
        extras["cores"] = int(os.environ.get(_CORES) or 1)
    if "trails" in stage_arguments(job.stage):
        names = {places.out / path: places.name(path) for path in flatten(job.inputs)}
        found = trails(places.out, {name: hasher(path) for path, name in names.items()})
        extras["trails"] = {path: found[name] for path, name in names.items()}
    return extras


def _call_stage(stage: str, arguments: dict[str, Any], record_id: str, say: Say) -> Record:
    """Run the stage function; return what its record says about this particular run."""
    os.environ["TEXTDSGE_RECORD"] = record_id
    git, started, clock = git_state(), datetime.now(UTC), time.monotonic()
    module, function = split_stage(stage)
    with _own_warnings(say) as warned:
        getattr(import_module(module), function)(**arguments)
    return {
        "git": git,
        "versions": versions(),
        "machine": machine(),
        "started": started.strftime("%Y-%m-%dT%H:%M:%SZ"),
        "seconds": round(time.monotonic() - clock, 1),
        "warnings": [_without_folders(text, arguments) for text in warned],
    }


@contextmanager
def _own_warnings(say: Say) -> Iterator[list[str]]:
    """Show and collect textdsge's warnings. Those of libraries go only to the log."""
    warned: list[str] = []
    to_log = warnings.showwarning

    def show(message: Any, category: type[Warning], filename: str, *place: Any) -> None:
        to_log(message, category, filename, *place)
        is_own = category is UserWarning and Path(filename).resolve().is_relative_to(PACKAGE)
        if is_own and str(message) not in warned:
            warned.append(str(message))
            say(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.showwarning = show  # type: ignore[assignment]
        yield warned


def _without_folders(text: str, arguments: dict[str, Any]) -> str:
    values = [
        v for value in arguments.values() for v in (value if type(value) is list else [value])
    ]
    for path in values:
        if isinstance(path, Path):
            text = text.replace(str(path), path.name)
    return text


def _publish(results: list[str], staging: Path, out: Path, record: Record) -> None:
    hashes = {result: hash_path(staging / result) for result in results}
    if unwritten := [result for result, digest in hashes.items() if digest is None]:
        raise FileNotFoundError(f"the stage did not write {', '.join(unwritten)}")
    for result, digest in hashes.items():
        target = out / result
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.is_dir():
            shutil.rmtree(target)
        (staging / result).replace(target)
        write_record(out, {"file": result, "sha256": digest, "outputs": results} | record)


def explain(error: Exception, job: Job, log: Path) -> str:
    if isinstance(error, InputError):
        return str(error)
    if message := full_disk(log.parents[1], "".join(traceback.format_exception(error))):
        return message
    if isinstance(error, PermissionError):
        return f"{error.filename}: permission denied. Change its permissions and run again."
    summary = traceback.format_exception_only(error)[-1].strip()
    return f"{job.label} failed unexpectedly ({summary}). The traceback is in {log}."


def _divert_output(log: Path) -> int:
    """Send all that the stage prints to its log; return a descriptor of the real stderr."""
    console = os.dup(sys.stderr.fileno())
    with log.open("w") as stream:
        for standard in (sys.stdout, sys.stderr):
            os.dup2(stream.fileno(), standard.fileno())
    return console


def use_one_thread() -> None:
    os.environ.update({f"{pool}_NUM_THREADS": "1" for pool in _THREAD_POOLS})
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"


class _Relay(logging.Handler):
    def __init__(self, say: Say) -> None:
        super().__init__()
        self._say = say

    def emit(self, record: logging.LogRecord) -> None:
        self._say(record.getMessage())


def main(*arguments: str) -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    end_with_parent()
    status = run_in_a_copy(list(arguments))
    return run_here(*arguments) if status is None else status


def run_here(stage: str, description: str, log_name: str) -> int:
    os.environ[_CORES] = os.environ.get("OMP_NUM_THREADS", "")  # where Snakemake puts `threads`
    use_one_thread()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # At once, even inside a compiled kernel.
    job, out = Job(stage=stage, **json.loads(description)), Path.cwd()
    console = _divert_output(out / log_name)

    def say(text: str) -> None:
        # The terminal may be gone, and that must not cost hours of sampling.
        with suppress(OSError):
            os.write(console, f"  {job.label}: {text}\n".encode(errors="replace"))

    logging.getLogger("textdsge").addHandler(_Relay(say))
    try:
        run_job(job, Places.load(out), say)
    except Exception as error:
        message = explain(error, job, out / log_name)
        try:
            note_failure(out, message)
            print(message if isinstance(error, InputError) else traceback.format_exc())
        except OSError:
            say(message)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
