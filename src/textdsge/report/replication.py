"""The README of a replication package, in the order of the data editors' template.

All that it says comes from the records of the results and the register of sources.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from textdsge.report.files import exhibit_files
from textdsge.report.markdown import markdown_template
from textdsge.report.page import load_exhibits
from textdsge.report.trails import Trail, jobs_by_rule, sources_behind
from textdsge.sources.download.register import register
from textdsge.stage_names import split_stage


@dataclass(frozen=True)
class RuleRuns:
    rule: str
    code: str
    jobs: int
    seconds: float
    longest: float
    memory_mb: int | None


def render_readme(
    title: str, introduction: str, command: str, notes: Sequence[str], trails: Mapping[Path, Trail]
) -> str:
    """Describe the results in `trails`, which `command` makes again."""
    rules = jobs_by_rule(trails.values())
    records = [job["record"] for jobs in rules.values() for job in jobs]
    sources = sources_behind(*trails.values())
    published = {source["origin"]["source"] for source in sources if "origin" in source}
    shown = [Path(file) for file in exhibit_files([str(path) for path in trails])]
    return markdown_template("replication.md", code_file=_code_file).render(
        title=title,
        introduction=introduction,
        command=command,
        notes=notes,
        publishers=[source for name, source in register().items() if name in published],
        sources=sources,
        commits=Counter((r["git"]["commit"], r["git"]["dirty"]) for r in records),
        versions=_gathered(pair for record in records for pair in record["versions"].items()),
        machines=sorted({(m["system"], m["processor"]) for r in records if (m := r["machine"])}),
        seeds=_gathered((r["params"]["seed"], r["rule"]) for r in records if "seed" in r["params"]),
        runs=[_runs(rule, [job["record"] for job in jobs]) for rule, jobs in rules.items()],
        started=sorted(record["started"] for record in records),
        exhibits=load_exhibits(shown, trails),
        others=[trail for path, trail in trails.items() if path not in shown],
        warnings=_gathered((text, r["rule"]) for r in records for text in r["warnings"]),
    )


def _runs(rule: str, records: list[Mapping[str, Any]]) -> RuleRuns:
    seconds = [record["seconds"] for record in records]
    memory = [record["machine"]["peak_memory_mb"] for record in records if record["machine"]]
    code = _code_file(records[0]["stage"])
    return RuleRuns(rule, code, len(records), sum(seconds), max(seconds), max(memory, default=None))


def _code_file(stage: str) -> str:
    return f"src/{split_stage(stage)[0].replace('.', '/')}.py"


def _gathered(pairs: Iterable[tuple[Any, str]]) -> dict[Any, list[str]]:
    groups: dict[Any, list[str]] = {}
    for key, value in sorted(set(pairs)):
        groups.setdefault(key, []).append(value)
    return groups
