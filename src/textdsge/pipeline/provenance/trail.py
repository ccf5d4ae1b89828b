"""The chain of records from a result down to the files it was made from."""

import json
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

from textdsge.errors import InputError
from textdsge.pipeline.provenance.job import job_label
from textdsge.pipeline.provenance.places import is_source, output_folder_of
from textdsge.pipeline.provenance.records import Record, input_hashes, read_record
from textdsge.report.trails import describe_origin

Trail = dict[str, Any]
Reader = Callable[[str], Record | None]

_SHOWN = ("id", "rule", "stage", "wildcards", "params", "code", "git", "versions")
_SHOWN_OF_RUN = ("machine", "started", "seconds", "warnings")


def find_result(path: Path) -> tuple[Path, str]:
    """The output folder that holds `path`, and the result that it is or is part of."""
    path = path.resolve()
    out = output_folder_of(path)
    relative = path.relative_to(out)
    for candidate in (relative, *relative.parents[:-1]):
        if read_record(out, candidate.as_posix()):
            return out, candidate.as_posix()
    problem = "has no record" if path.exists() else "does not exist"
    raise InputError(f"{path}: {problem}. Name a file that a run wrote, or run again to make it.")


def trail(out: Path, name: str, sha256: str | None) -> Trail:
    """The file, its record and its inputs' trails. A job's inputs are spelt out only once."""
    return trails(out, {name: sha256})[name]


def trails(out: Path, hashes: dict[str, str | None]) -> dict[str, Trail]:
    """Of several files. Those of one job share its inputs' trail, which may be long."""
    record_of = cache(partial(read_record, out))
    by_job: dict[str, list[Trail]] = {}
    found = {}
    for name, sha256 in hashes.items():
        found[name] = node = _node(name, sha256, record_of)
        if node["record"]:
            job = node["record"]["id"]
            if job not in by_job:
                by_job[job] = _inputs(name, record_of, {job})
            node["inputs"] = by_job[job]
    return found


def _node(name: str, sha256: str | None, record_of: Reader) -> Trail:
    record = None if is_source(name) else record_of(name)
    node: Trail = {"file": name, "sha256": sha256, "record": None, "inputs": []}
    if record is None:
        return node
    if sha256 != record["sha256"]:
        # The record describes another version of the file, so following it would mislead.
        return node | {"replaced": True}
    return node | {"record": {key: record.get(key) for key in _SHOWN + _SHOWN_OF_RUN}}


def _inputs(name: str, record_of: Reader, seen: set[str]) -> list[Trail]:
    record = record_of(name) or {}
    nodes = [_node(file, digest, record_of) for file, digest in input_hashes(record).items()]
    for node in nodes:
        if origin := record.get("origins", {}).get(node["file"]):
            node["origin"] = origin
        elif node["record"] and node["record"]["id"] in seen:
            node["repeated"] = True
        elif node["record"]:
            seen.add(node["record"]["id"])
            node["inputs"] = _inputs(node["file"], record_of, seen)
    return nodes


def describe_trail(node: Trail, indent: str = "") -> Iterator[str]:
    yield f"{indent}{node['file']}  [sha256 {str(node['sha256'])[:12]}]"
    indent += "    "
    record = node["record"]
    if record is None:
        if "origin" in node:
            yield f"{indent}from {describe_origin(node['origin'])}"
        if not is_source(node["file"]):
            yield f"{indent}no record of this version: it was edited or has been rebuilt since"
        return
    made_by = f"{indent}made by {job_label(record['rule'], record['wildcards'])}"
    if node.get("repeated"):
        yield f"{made_by}, as above"
        return
    yield f"{made_by} at {record['started']} in {record['seconds']} s; record {record['id']}"
    yield f"{indent}code {record['code'][:12]}{_describe_git(record['git'])}"
    if record["params"]:
        yield f"{indent}settings {json.dumps(record['params'])}"
    for child in node["inputs"]:
        yield from describe_trail(child, indent)


def _describe_git(git: dict[str, Any]) -> str:
    if not git["commit"]:
        return ""
    return f", commit {git['commit'][:12]}" + (" with uncommitted edits" if git["dirty"] else "")
