"""The README of a replication package, in the order of the data editors' template.

All that it says comes from the records of the results and the register of sources.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jinja2

from textdsge.report.files import exhibit_files
from textdsge.report.page import load_exhibits
from textdsge.report.trails import Trail, jobs_by_rule, sources_behind
from textdsge.sources.register import register

_MARKUP = re.compile(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])")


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
    return _template().render(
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


def markdown_text(value: object) -> str:
    """One line that Markdown shows as written, in a paragraph or in a table's cell."""
    text = " ".join(str(value).split()).replace("&", "&amp;").replace("<", "&lt;")
    return _MARKUP.sub(r"\\\g<0>", text)


def _runs(rule: str, records: list[Mapping[str, Any]]) -> RuleRuns:
    seconds = [record["seconds"] for record in records]
    memory = [record["machine"]["peak_memory_mb"] for record in records if record["machine"]]
    code = _code_file(records[0]["stage"])
    return RuleRuns(rule, code, len(records), sum(seconds), max(seconds), max(memory, default=None))


def _code_file(stage: str) -> str:
    return f"src/textdsge/studies/{stage.partition(':')[0].replace('.', '/')}.py"


def _gathered(pairs: Iterable[tuple[Any, str]]) -> dict[Any, list[str]]:
    groups: dict[Any, list[str]] = {}
    for key, value in sorted(set(pairs)):
        groups.setdefault(key, []).append(value)
    return groups


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        finalize=lambda value: value if isinstance(value, _Verbatim) else markdown_text(value),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(clock=_clock, code_file=_code_file, code_block=_code_block)
    return environment.get_template("replication.md")


class _Verbatim(str):
    """Markdown that is already safe."""


def _code_block(text: str) -> _Verbatim:
    return _Verbatim("\n".join(f"    {line}" for line in text.splitlines()))
