"""Arrange provenance trails for the page.

A trail is what `textdsge why --json` prints: a file, the record of the job that made it (None for
a source file), and the trails of that job's inputs.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any

Trail = Mapping[str, Any]


def _walk(trail: Trail) -> Iterator[Trail]:
    """Every file, after those it was made from."""
    for source in trail["inputs"]:
        yield from _walk(source)
    yield trail


def jobs_behind(trail: Trail) -> list[Trail]:
    """One entry a job, from the file itself back towards the sources."""
    jobs: dict[str, Trail] = {}
    for step in _walk(trail):
        if step["record"] and not step.get("repeated"):
            jobs.setdefault(step["record"]["id"], step)
    return list(reversed(jobs.values()))


def jobs_by_rule(trails: Iterable[Trail]) -> dict[str, list[Trail]]:
    """Each job once, under its rule, from the sources onwards."""
    jobs = {job["record"]["id"]: job for trail in trails for job in reversed(jobs_behind(trail))}
    rules: dict[str, list[Trail]] = {}
    for job in jobs.values():
        rules.setdefault(job["record"]["rule"], []).append(job)
    return rules


def sources_behind(*trails: Trail) -> list[Trail]:
    sources = {step["file"]: step for t in trails for step in _walk(t) if not step["record"]}
    return [sources[name] for name in sorted(sources)]


def describe_origin(origin: Mapping[str, str | None]) -> str:
    vintage, retrieved = (
        origin["vintage"] or "not pinned",
        origin["retrieved"] or "at an unknown date",
    )
    return f"{origin['publisher']}, {origin['address']}; vintage {vintage}; retrieved {retrieved}"


@dataclass(frozen=True)
class RuleGraph:
    rules: list[str]  # each after all that it reads from
    edges: list[tuple[str, str]]  # (earlier, later), less those that a longer path implies


def rule_graph(trails: Iterable[Trail]) -> RuleGraph:
    reads: dict[str, set[str]] = defaultdict(set)
    for trail in trails:
        for job in jobs_behind(trail):
            rule = job["record"]["rule"]
            reads[rule] |= {step["record"]["rule"] for step in job["inputs"] if step["record"]}
            reads[rule].discard(rule)
    ancestors: dict[str, set[str]] = {}
    depth: dict[str, int] = {}
    for rule in TopologicalSorter(reads).static_order():
        ancestors[rule] = reads[rule].union(*(ancestors[source] for source in reads[rule]))
        depth[rule] = 1 + max((depth[source] for source in reads[rule]), default=-1)
    return RuleGraph(
        rules=sorted(depth, key=lambda rule: (depth[rule], rule)),
        edges=sorted(
            (source, rule)
            for rule, sources in reads.items()
            for source in sources
            if not any(source in ancestors[other] for other in sources)
        ),
    )
