"""The chain of records from a result down to the files it was made from."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from textdsge.errors import InputError
from textdsge.pipeline.job import job_label
from textdsge.pipeline.places import is_source, output_folder_of
from textdsge.pipeline.records import input_hashes, read_record

Trail = dict[str, Any]

_SHOWN = ("id", "rule", "stage", "wildcards", "params", "code", "git", "versions")
_SHOWN_OF_RUN = ("started", "seconds", "warnings")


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


def trail(out: Path, name: str, sha256: str | None, seen: set[str] | None = None) -> Trail:
    """The file, its record and its inputs' trails. A job's inputs are spelt out only once."""
    seen = set() if seen is None else seen
    record = None if is_source(name) else read_record(out, name)
    node: Trail = {"file": name, "sha256": sha256, "record": None, "inputs": []}
    if record is None:
        return node
    node["record"] = {key: record[key] for key in _SHOWN + _SHOWN_OF_RUN}
    if sha256 != record["sha256"]:
        # The record describes another version of the file, so following it would mislead.
        return node | {"record": None, "replaced": True}
    if record["id"] in seen:
        return node | {"repeated": True}
    seen.add(record["id"])
    inputs = [trail(out, file, digest, seen) for file, digest in input_hashes(record).items()]
    return node | {"inputs": inputs}


def describe_trail(node: Trail, indent: str = "") -> Iterator[str]:
    yield f"{indent}{node['file']}  [sha256 {str(node['sha256'])[:12]}]"
    indent += "    "
    record = node["record"]
    if record is None:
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
