"""Pages of Markdown: the findings, the featured exhibits, every claim, and how they were made."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from textdsge.report.files import picture_name
from textdsge.report.findings import VERDICTS, Findings, by_group, explanations
from textdsge.report.markdown import markdown_template
from textdsge.report.page import Exhibit
from textdsge.report.trails import Trail, jobs_by_rule, sources_behind

Record = Mapping[str, Any]
OVERVIEW_HEADLINES = 3


class Cost(NamedTuple):
    jobs: int
    processor_seconds: float
    memory_mb: int


class Page(NamedTuple):
    """One study's, as the overview lists it."""

    file: str
    title: str
    findings: Findings

    @property
    def tally(self) -> Counter[str]:
        return Counter(claim.verdict for claim in self.findings.claims)


def render_overview(
    pages: Sequence[Page],
    targets: Mapping[str, Sequence[Trail]],
    command: str,
    tuning: Mapping[str, str],
) -> str:
    return markdown_template("overview.md").render(
        pages=pages,
        verdicts=VERDICTS,
        headlines=OVERVIEW_HEADLINES,
        **_making(targets, command, tuning),
    )


def render_summary(
    title: str,
    introduction: str,
    findings: Findings,
    studies: Sequence[Findings],
    exhibits: Sequence[Exhibit],
    targets: Mapping[str, Sequence[Trail]],
    command: str,
    tuning: Mapping[str, str],
    heading: str = "Results",
) -> str:
    """`targets` holds the trails of each target's results, and `tuning` its settings."""
    sections, groups = {study.section for study in studies}, by_group(findings.claims)
    return markdown_template("summary.md", picture_name=picture_name).render(
        heading=heading,
        title=title,
        introduction=introduction,
        findings=findings,
        studies=studies,
        exhibits=exhibits,
        main_exhibits=[each for each in exhibits if each.caption.section not in sections],
        groups=groups,
        verdicts=VERDICTS,
        tallies={name: Counter(claim.verdict for claim in own) for name, own in groups.items()},
        explanations=explanations(findings.claims),
        **_making(targets, command, tuning),
    )


def _making(
    targets: Mapping[str, Sequence[Trail]], command: str, tuning: Mapping[str, str]
) -> dict[str, Any]:
    """What the last section of a page says."""
    trails = [trail for own in targets.values() for trail in own]
    records, sources = list(_records(trails).values()), sources_behind(*trails)
    machines = [record["machine"] for record in records if record["machine"]]
    return {
        "command": command,
        "tuning": tuning,
        "latest": max(records, key=lambda record: record["started"], default=None),
        "earlier_commits": _earlier_commits(records),
        "sources": [file for file in sources if not file["file"].startswith("bundled")],
        "machines": list(dict.fromkeys(map(_describe, machines))),
        "costs": costs_by_target(targets),
        "total": _cost(records),
        "elapsed": busy_seconds(records),
    }


def costs_by_target(targets: Mapping[str, Sequence[Trail]]) -> dict[str, Cost]:
    """A job counts for the first target that needs it."""
    counted: set[str] = set()
    costs = {}
    for target, trails in targets.items():
        if own := {key: job for key, job in _records(trails).items() if key not in counted}:
            costs[target] = _cost(list(own.values()))
            counted |= own.keys()
    return costs


def busy_seconds(records: Iterable[Record]) -> float:
    """For how long at least one job was running, which leaves out the pauses between runs."""
    spans = sorted(
        (datetime.fromisoformat(r["started"]).timestamp(), r["seconds"]) for r in records
    )
    total, covered = 0.0, 0.0
    for start, seconds in spans:
        total += max(0.0, start + seconds - max(start, covered))
        covered = max(covered, start + seconds)
    return total


def _earlier_commits(records: Sequence[Record]) -> list[str]:
    """Those at which jobs ran, but for the last job's."""
    by_date = sorted(records, key=lambda record: record["started"])
    commits = [record["git"]["commit"] for record in by_date]
    earlier = (commit for commit in dict.fromkeys(commits) if commit != commits[-1])
    return [commit[:12] if commit else "one that was not recorded" for commit in earlier]


def _records(trails: Iterable[Trail]) -> dict[str, Record]:
    rules = jobs_by_rule(trails).values()
    return {job["record"]["id"]: job["record"] for jobs in rules for job in jobs}


def _cost(records: Sequence[Record]) -> Cost:
    """Where a record lacks the processor's time, the clock's stands for it."""
    used = [{"processor_seconds": r["seconds"], **(r["machine"] or {})} for r in records]
    memory = max((each.get("peak_memory_mb", 0) for each in used), default=0)
    return Cost(len(records), sum(each["processor_seconds"] for each in used), memory)


def _describe(machine: Record) -> str:
    cores = f"{machine['cores']} cores" if machine.get("cores") else ""
    return ", ".join(filter(None, [machine["processor"], cores, machine["system"]]))
