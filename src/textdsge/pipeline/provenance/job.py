"""One call of a stage: its identity, and whether its results are out of date."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from textdsge.pipeline.provenance.hashing import hash_value
from textdsge.pipeline.provenance.places import Places, is_source
from textdsge.pipeline.provenance.records import (
    Record,
    changed_keys,
    input_hashes,
    listing,
    read_record,
)
from textdsge.pipeline.provenance.stage_code import code_hashes, stage_arguments

Files = dict[str, str | list[str]]
Hasher = Callable[[Path], str | None]

# Inputs that a stage reaches through another, as a model's @#include files. It is not handed them.
INCLUDED = "included files"


@dataclass(frozen=True)
class Job:
    """Results are paths relative to the output folder; every other path is absolute."""

    rule: str
    stage: str
    wildcards: dict[str, str]
    inputs: Files
    outputs: Files
    params: dict[str, Any]

    @property
    def label(self) -> str:
        return job_label(self.rule, self.wildcards)

    def identity(self, places: Places, hasher: Hasher) -> Record:
        """Everything that decides the results, and `id`, the hash of it."""
        inputs = {
            argument: [
                {"file": places.name(path), "sha256": hasher(places.out / path)}
                for path in as_list(paths)
            ]
            for argument, paths in self.inputs.items()
        }
        identity: Record = {
            "rule": self.rule,
            "stage": self.stage,
            "wildcards": self.wildcards,
            "params": self.params,
            "inputs": inputs,
            "code": hash_value(code_hashes(self.stage)),
        }
        if "trails" in stage_arguments(self.stage):
            identity["upstream"] = _upstream_hash(places.out, list(input_hashes(identity)))
        return {"id": hash_value(identity)[:16], **identity, "code_files": code_hashes(self.stage)}

    def changes(self, places: Places, hasher: Hasher) -> list[str]:
        """Why the stage must run, in words; empty if its results are up to date."""
        out, results = places.out, flatten(self.outputs)
        records = {result: read_record(out, result) for result in results}
        known = {result: record for result, record in records.items() if record}
        if not known:
            return ["no record of an earlier run"]
        faults = {
            "no record of": [result for result in results if result not in known],
            "missing": [result for result in known if not (out / result).exists()],
            "edited": [
                result
                for result, record in known.items()
                if hasher(out / result) not in (None, record["sha256"])
            ],
        }
        reasons = [f"{fault} {listing(names)}" for fault, names in faults.items() if names]
        identity = self.identity(places, hasher)
        outdated = [record for record in known.values() if record["id"] != identity["id"]]
        return reasons + (_differences(outdated[0], identity) if outdated else [])


def job_label(rule: str, wildcards: dict[str, str]) -> str:
    values = ", ".join(f"{name}={value}" for name, value in wildcards.items() if value)
    return f"{rule} ({values})" if values else rule


def as_list(paths: str | list[str]) -> list[str]:
    return [paths] if isinstance(paths, str) else paths


def flatten(files: Files) -> list[str]:
    return [path for paths in files.values() for path in as_list(paths)]


def _differences(before: Record, after: Record) -> list[str]:
    changed = {
        "input": changed_keys(input_hashes(before), input_hashes(after)),
        "setting": changed_keys(before["params"], after["params"]),
        "code": changed_keys(before["code_files"], after["code_files"]),
    }
    reasons = [f"{kind} changed: {listing(names)}" for kind, names in changed.items() if names]
    if not reasons and before.get("upstream") != after.get("upstream"):
        return ["the records of its inputs changed"]
    return reasons or ["the rule changed"]


def _upstream_hash(out: Path, names: list[str]) -> str:
    """A stage that shows its inputs' records is out of date when any of those is replaced."""
    ids: dict[str, str | None] = {}
    while names:
        name = names.pop()
        if name not in ids and not is_source(name):
            record = read_record(out, name)
            ids[name] = record["id"] if record else None
            names += input_hashes(record) if record else []
    return hash_value(ids)
