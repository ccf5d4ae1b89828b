"""All that textdsge changes inside Snakemake, and the reason why its version is pinned.

Two of Snakemake's methods are replaced, since no setting turns them off. The rest sets ordinary
options, which a plain `snakemake` command would otherwise have to be given.
"""

from collections.abc import Callable
from typing import Any

from snakemake.io import ancient, flag
from snakemake.ioflags import update

InputFunction = Callable[[Any], Any]


def leave_results_alone(workflow: Any) -> None:
    """The runner replaces results atomically, so a failed job leaves nothing to clean up.

    Snakemake's backups need room on the disk, and restoring one can undo a finished job.
    """
    workflow.persistence.backup_output = lambda path: None
    if workflow.execution_settings:
        workflow.execution_settings.keep_incomplete = True


def trust_records(workflow: Any) -> None:
    """Switch off what the records replace."""
    workflow.dag_settings.rerun_triggers = frozenset()
    workflow.dag.ignore_incomplete = True
    workflow.dag.check_output_mtime = _accept_any_date


async def _accept_any_date(job: Any, outputs: Any) -> None:
    """Snakemake would fail a finished job whose input, fresh from an archive, is dated tomorrow."""


def flag_files(rule: Any, replace: Callable[[Any], InputFunction | None]) -> None:
    """Timestamps rerun nothing, and a result stays until its replacement is ready.

    `replace` may give a function to stand in for an input. Snakemake's `inputflags` and
    `outputflags` would miss each `use rule`.
    """
    for place, item in enumerate(rule.input):
        if function := replace(item):
            rule.input[place] = ancient(function)
        else:
            item._file = ancient(str(item))
    for name, (start, end) in list(rule.input._get_names()):
        rule.input._set_name(name, start, end)  # A name keeps its own reference to the old item.
    for item in rule.output:
        item._file = update(item._file)


def flag_for_report(output: Any, entry: Any) -> None:
    """As `report(...)` in a rule would, for outputs that a rule lists without naming each."""
    output._file = flag(output._file, "report", entry)
