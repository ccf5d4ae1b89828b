"""Start Snakemake in this process, and show one line a job in place of its long log."""

import logging
import re
import sys
import tempfile
from argparse import Namespace
from contextlib import nullcontext
from importlib.util import find_spec
from pathlib import Path

from textdsge.errors import InputError
from textdsge.pipeline.config.resolve import user_files
from textdsge.pipeline.config.schema import Config
from textdsge.pipeline.failures import full_disk, has_failures, report_failures
from textdsge.pipeline.locking import claim
from textdsge.pipeline.preloading import preloading
from textdsge.pipeline.provenance.places import STATE
from textdsge.pipeline.provenance.stage_code import PACKAGE
from textdsge.pipeline.stopping import stopping_signal
from textdsge.storage import atomic_path, bundle_root

# Given any of these, the user wants to see what Snakemake itself says.
_OWN_VOICE = {"--verbose", "--printshellcmds", "-p", "--lint", "--executor", "-e", "--profile"}
_OWN_VOICE |= {"--workflow-profile", "--report"}
_DEFAULT_RATE = (100, 1)  # Snakemake starts at most so many jobs in so many seconds


class Console(logging.Filter):
    """Sits on Snakemake's logger: announces jobs, and drops what a reader does not need."""

    def __init__(self, out: Path, verbose: bool):
        super().__init__()
        self.jobs = 0
        self._out, self._verbose = out, verbose
        self._explained = False

    def filter(self, record: logging.LogRecord) -> bool:
        event = str(getattr(record, "event", ""))
        if event == "job_info" and (announcement := getattr(record, "rule_msg", None)):
            self.jobs += 1
            if not self._verbose:
                print(announcement, flush=True)
        if self._verbose:
            return True
        if record.levelno < logging.ERROR or self._explained or stopping_signal():
            return False
        cause = full_disk(self._out, record.getMessage())
        if event != "job_error" and not cause:
            return "CalledProcessError" not in record.getMessage()
        self._explained = True
        if not has_failures(self._out) and (cause or not stopping_signal(patience=0.5)):
            print(f"Error: {cause or self._death(record)}", file=sys.stderr)
        return False

    def _death(self, record: logging.LogRecord) -> str:
        rule = getattr(record, "rule_name", "a job")
        return (
            f"{rule} was killed, perhaps for lack of memory. Its log is in "
            f"{self._out / 'logs'}. Repeat the command to carry on."
        )


def launch(config: Config, cores: int | None, dry_run: bool, flags: list[str]) -> int:
    """Run the workflow, or only plan it; return the exit status."""
    _check_paths(config)
    _check_executor(flags)
    for target, need in config.left_out.items():
        print(f"Leaving out {target}, which needs {need}.", flush=True)
    try:
        return _launch(config, cores, dry_run, flags)
    except OSError as error:
        if message := full_disk(config.out_folder, str(error)):
            raise InputError(message) from None
        raise


def _launch(config: Config, cores: int | None, dry_run: bool, flags: list[str]) -> int:
    out = config.out_folder
    dry_run = dry_run or not {"-n", "--dry-run", "--dryrun"}.isdisjoint(flags)
    console = Console(out, verbose=any(flag.partition("=")[0] in _OWN_VOICE for flag in flags))
    with tempfile.TemporaryDirectory(prefix="textdsge-") as scratch:
        # A dry run leaves no trace, and may look on while a real one holds the folder.
        if not dry_run:
            claim(out)
        config_file = _save(config, Path(scratch) if dry_run else out / STATE)
        options = [
            *("--snakefile", str(bundle_root() / "workflow" / "Snakefile")),
            *("--configfile", str(config_file)),
            *(["--dry-run"] if dry_run else []),
            *("--directory", str(out) if out.is_dir() else scratch),
            *("--scheduler", "greedy", "--cores", str(cores or "all")),
        ]
        with nullcontext() if dry_run else preloading():
            status = _snakemake(options + flags, console)
    if not dry_run:
        status = status or int(has_failures(out))
        report_failures(out)
    if number := stopping_signal():
        print("Stopped. Repeat the command to carry on.", file=sys.stderr)
        return 128 + number
    if status == 0 and (dry_run or console.jobs or not flags):
        _conclude(config, console.jobs, dry_run)
    return status


def _check_paths(config: Config) -> None:
    out, package = config.out_folder, PACKAGE
    if out.is_relative_to(package):
        raise InputError(f"{out}: inside the installed package. Choose another --out.")
    if config.data_dir and not config.data_dir.is_dir():
        raise InputError(f"{config.data_dir}: no such folder. Give --data the folder of raw files.")
    if not config.demo.simulate and out.is_relative_to(config.data_folder):
        raise InputError(f"{out}: inside the folder of raw files. Choose another --out.")
    for folder in filter(out.is_relative_to, (path.resolve() for path in user_files(config))):
        raise InputError(f"{out}: inside the folder of documents {folder}. Choose another --out.")
    outside = [config.data_dir, config.downloads.folder, *user_files(config)]
    if faulty := [path for path in outside if re.search(r"[{}]|<\w+>", str(path))]:
        raise InputError(f"{faulty[0]}: Snakemake cannot read {{ }} or < > in a path. Rename it.")


def _check_executor(flags: list[str]) -> None:
    is_asked_for = any(flag.rpartition("=")[2] == "slurm" for flag in flags)
    if is_asked_for and not find_spec("snakemake_executor_plugin_slurm"):
        raise InputError(
            "slurm: Snakemake's SLURM executor is not installed. Run "
            f"`{sys.executable} -m pip install snakemake-executor-plugin-slurm`."
        )


def _save(config: Config, folder: Path) -> Path:
    """Jobs on a cluster read this copy, so editing the user's file cannot disturb a run."""
    values = config.model_copy(update={"out_dir": config.out_folder})
    if not config.demo.simulate and not config.data_dir:
        downloads = config.downloads.model_copy(update={"folder": config.data_folder})
        values = values.model_copy(update={"downloads": downloads})
    with atomic_path(folder / "config.json") as path:
        path.write_text(values.model_dump_json(indent=1), encoding="utf-8")
    return folder / "config.json"


def _drop_default_rate_limit(parsed: Namespace) -> None:
    """Under any limit, each job leaves a timer that wakes the scheduler every second until the run
    ends. After some hundred jobs they take much of a core, and local jobs need no limit."""
    limit = parsed.max_jobs_per_timespan
    if parsed.executor in (None, "local") and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE:
        parsed.max_jobs_per_timespan = None


def _snakemake(arguments: list[str], console: Console) -> int:
    from snakemake.cli import args_to_api, parse_args
    from snakemake.logging import logger

    parser, parsed = parse_args(arguments)
    _drop_default_rate_limit(parsed)
    logger.addFilter(console)
    logging.raiseExceptions = False  # A full disk would print a traceback for each line of the log.
    return 0 if args_to_api(parsed, parser) else 1


def _conclude(config: Config, jobs: int, dry_run: bool) -> None:
    if dry_run:
        print(f"{jobs} jobs to run")
        return
    print(f"Finished {jobs} job{'s' * (jobs != 1)}." if jobs else "Up to date: 0 jobs to run.")
    report = config.out_folder / "report.html"
    has_report = "report" in config.targets and report.exists()
    print(f"Report: {report}" if has_report else f"Results: {config.out_folder}")
