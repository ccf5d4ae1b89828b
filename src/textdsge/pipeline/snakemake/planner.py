"""Tell Snakemake which jobs are out of date, going by our records instead of its timestamps.

Every input is `ancient`, so Snakemake reruns nothing on its own account. As it builds its graph
it calls `Planner.check` for each job, which forces the job if its records say so.
"""

import json
import re
import shlex
import shutil
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from textdsge.pipeline.failures import exit_on_mistake, failures_folder, note_failure
from textdsge.pipeline.locking import claim
from textdsge.pipeline.provenance.hashing import hash_path
from textdsge.pipeline.provenance.job import INCLUDED, Files, Job, flatten, job_label
from textdsge.pipeline.provenance.places import Places
from textdsge.pipeline.provenance.records import listing, record_path
from textdsge.pipeline.provenance.stage_code import PACKAGE
from textdsge.pipeline.snakemake import patches
from textdsge.pipeline.supply import NotDownloaded
from textdsge.storage import bundle_root

_RUNNER = "-P -m textdsge.pipeline.runner"
_CHECK = "rerun_check"


def stage(name: str) -> str:
    """The shell command of a rule that calls the stage `module:function`."""
    # With `exec`, the job is Snakemake's own child: it gets its signals and sees it die.
    python = "exec env PYTHONHASHSEED=0 {params.python}"
    return f"{python} {_RUNNER} {name} {{params.job:q}} {{log:q}}"


class Planner:
    """`supply(paths, real)` puts raw files in place, or names those that a real run would.

    `included` maps an input to the files that it includes, on which its readers also depend.
    """

    def __init__(
        self,
        workflow: Any,
        places: Places,
        supply: Callable[[list[str], bool], list[str]],
        included: dict[str, list[str]],
    ):
        self._included = included
        self._workflow, self._places, self._supply = workflow, places, supply
        self._arriving: set[str] = set()
        self._stages: dict[str, tuple[str, dict[str, Any]]] = {}
        self._reasons: dict[str, list[str]] = {}
        self._forced: list[Job] = []
        self._hasher = cache(hash_path)
        self._producer = cache(self._find_producer)
        self._jobs = cache(self._expand)
        self._describing = self._has_begun = False

    def take_over(self) -> None:
        """Give every stage rule its check, its log, its message and its command's arguments."""
        for rule in self._workflow.rules:
            patches.flag_files(rule, self._late)  # First: what `check` adds must not be ancient.
            if found := re.search(rf"{_RUNNER} (\S+)", rule.shellcmd or ""):
                self._complete(rule, found[1])

    def forget_forced(self) -> None:
        """Drop the records of jobs that the user forced, or the runner would keep their results."""
        for job in self._forced:
            for result in flatten(job.outputs):
                record_path(self._places.out, result).unlink(missing_ok=True)

    def _complete(self, rule: Any, stage_name: str) -> None:
        self._stages[rule.name] = stage_name, dict(rule.params.items())
        rule.params.clear()
        for name, value in self._stages[rule.name][1].items():
            # As a function, because Snakemake takes braces in a plain string for wildcards.
            rule.set_params(**{name: value if callable(value) else _constant(value)})
        check = exit_on_mistake()(lambda wildcards: self.check(rule, wildcards))
        rule.set_input(**{_CHECK: check})
        rule.set_params(
            python=lambda wildcards: self._python(),
            job=lambda wildcards: self._description(rule, wildcards),
            why=lambda wildcards: self._announcement(rule, wildcards),
        )
        rule.log_modifier = rule.output_modifier
        rule.set_log(_log(rule.name, {name: f"{{{name}}}" for name in rule.wildcard_names}))
        rule.message = "{params.why}"
        rule.conda_env = str(bundle_root() / "workflow" / "envs" / "textdsge.yaml")

    def _python(self) -> str:
        methods = self._workflow.deployment_settings.deployment_method
        if any(method.name == "CONDA" for method in methods):
            return f"PYTHONPATH={shlex.quote(str(PACKAGE.parent))} python"
        return shlex.quote(sys.executable)

    def check(self, rule: Any, wildcards: Any) -> list[str]:
        """An input function that forces the job if it is out of date.

        Snakemake will not follow a rerun downstream through ancient inputs alone, so the job
        also gets, as ordinary inputs, the logs of the jobs that it must wait for.
        """
        if self._describing:
            return []
        self._begin()
        if not self._workflow.is_main_process:
            return []
        job = self._describe(rule, wildcards)
        if self._why(job):
            self._workflow.dag.forcefiles.update(flatten(job.outputs))
        return sorted({_log(maker.rule, maker.wildcards) for maker in self._awaited(job).values()})

    def _late(self, item: Any) -> patches.InputFunction | None:
        """An input as a function, which a dry run can empty of the files yet to be downloaded."""
        is_raw = not callable(item) and self._places.name(str(item)).startswith("raw:")
        if not callable(item) and (not is_raw or item.contains_wildcard()):
            return None

        @exit_on_mistake()
        def present(wildcards: Any) -> Any:
            files = item(wildcards) if callable(item) else str(item)
            if self._describing:
                return files
            self._begin()
            listed = [files] if isinstance(files, str) else list(files)
            kept = [file for file in listed if str(file) not in self._arriving]
            return files if len(kept) == len(listed) else kept

        return present

    def _begin(self) -> None:
        """Once, before the first job is planned. A real run claims the folder and tidies it."""
        if self._has_begun:
            return
        self._has_begun = True
        patches.leave_results_alone(self._workflow)
        if not self._workflow.is_main_process:
            return
        patches.trust_records(self._workflow)
        if self._is_real:
            out = self._places.out
            claim(out)
            for folder in (failures_folder(out), out / ".snakemake/locks"):
                shutil.rmtree(folder, ignore_errors=True)
                folder.mkdir(parents=True, exist_ok=True)
            self._places.save()
        if self._places.data:
            behind = self._files_behind()
            raw = [path for path in behind if self._places.name(path).startswith("raw:")]
            with exit_on_mistake():
                try:
                    self._arriving.update(self._supply(raw, self._is_real))
                except NotDownloaded as error:
                    self._go_without(error, behind)

    def _go_without(self, error: NotDownloaded, behind: list[str]) -> None:
        """Leave out the jobs that need the missing files. The run fails once the rest are done."""
        self._arriving.update(error.paths)

        @cache
        def is_blocked(path: str) -> bool:
            maker = self._producer(path)
            return path in error.paths or bool(
                maker and any(map(is_blocked, flatten(maker.inputs)))
            )

        makers = {path: maker for path in behind if (maker := self._producer(path))}
        if not any(self._why(maker) for path, maker in makers.items() if not is_blocked(path)):
            raise error
        self._workflow.dag.omitfiles.update(filter(is_blocked, makers))
        names = listing(
            [str(Path(path).relative_to(self._places.data or "")) for path in error.paths]
        )
        print(f"Not downloaded: {names}. Building the rest first.", file=sys.stderr, flush=True)
        note_failure(self._places.out, str(error))

    @property
    def _is_real(self) -> bool:
        return bool(self._workflow.execution_settings) and not self._workflow.dryrun

    def provide(self, raw: list[str]) -> list[str]:
        """An input function that puts raw files in place. A dry run plans as if it had."""
        with exit_on_mistake():
            self._arriving.update(self._supply(raw, self._is_real))
        return []

    def _files_behind(self) -> list[str]:
        """Every result that this run is asked for, and all that they are made from."""
        dag, seen = self._workflow.dag, set()
        todo = [*dag.targetfiles]
        for rule in dag.targetrules:
            todo += [path for path in (*rule.input, *rule.output) if isinstance(path, str)]
        while todo:
            if (path := str(todo.pop())) not in seen:
                seen.add(path)
                todo += flatten(maker.inputs) if (maker := self._producer(path)) else []
        return sorted(seen)

    def _why(self, job: Job) -> list[str]:
        if job.label not in self._reasons:
            self._reasons[job.label] = self._find_reasons(job)
        return self._reasons[job.label]

    def _find_reasons(self, job: Job) -> list[str]:
        pending = [*self._awaited(job), *sorted(self._arriving.intersection(flatten(job.inputs)))]
        dag = self._workflow.dag
        if job.rule in {rule.name for rule in dag.forcerules} or dag.forcefiles.intersection(
            flatten(job.outputs)
        ):
            self._forced.append(job)
            return ["forced"]
        reasons = job.changes(self._places, self._hasher)
        return reasons or ([f"input may change: {listing(pending)}"] if pending else [])

    def _awaited(self, job: Job) -> dict[str, Job]:
        """The job's inputs that this run will rebuild, and the jobs that make them."""
        makers = {path: self._producer(path) for path in flatten(job.inputs)}
        return {path: maker for path, maker in makers.items() if maker and self._why(maker)}

    def _find_producer(self, path: str) -> Job | None:
        if not Path(path).is_absolute():
            for rule in self._workflow.rules:
                if rule.name in self._stages and rule.is_producer(path):
                    return self._describe(rule, rule.get_wildcards(path))
        return None

    def _describe(self, rule: Any, wildcards: Any) -> Job:
        return self._jobs(rule, tuple(sorted(wildcards.items())))

    def _expand(self, rule: Any, wildcards: tuple[tuple[str, str], ...]) -> Job:
        values = dict(wildcards)
        stage_name, params = self._stages[rule.name]
        self._describing = True
        try:
            inputs = _named(rule.expand_input(values)[0])
            params = {
                name: rule.apply_input_function(value, values)[0] if callable(value) else value
                for name, value in params.items()
            }
        finally:
            self._describing = False
        if included := [file for path in flatten(inputs) for file in self._included.get(path, [])]:
            inputs[INCLUDED] = included
        outputs = _named(rule.expand_output(values)[0])
        return Job(rule.name, stage_name, values, inputs, outputs, to_jsonable_python(params))

    def _description(self, rule: Any, wildcards: Any) -> str:
        fields = vars(self._describe(rule, wildcards))
        return json.dumps({name: value for name, value in fields.items() if name != "stage"})

    def _announcement(self, rule: Any, wildcards: Any) -> str:
        label = job_label(rule.name, dict(sorted(wildcards.items())))
        return f"{label}: {'; '.join(self._reasons.get(label) or ['requested'])}"


def _constant(value: Any) -> Callable[[Any], Any]:
    return lambda wildcards: value


def _log(rule: str, wildcards: dict[str, str]) -> str:
    return ".".join([f"logs/{rule}", *(wildcards[name] for name in sorted(wildcards)), "log"])


def _named(files: Any) -> Files:
    return {
        name: str(paths) if isinstance(paths, str) else [str(path) for path in paths]
        for name, paths in files.items()
        if name != _CHECK
    }
