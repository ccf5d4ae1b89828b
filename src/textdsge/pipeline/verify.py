"""Check a folder of results against its records."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from textdsge.errors import InputError
from textdsge.pipeline.hashing import files_in, hash_path
from textdsge.pipeline.job import Hasher
from textdsge.pipeline.places import RECORDS, Places
from textdsge.pipeline.records import (
    Record,
    changed_keys,
    input_hashes,
    listing,
    read_record,
    recorded_results,
)
from textdsge.pipeline.stage_code import code_hashes


@dataclass(frozen=True)
class Verdict:
    results: int
    faults: dict[str, str]
    unreachable: list[str]  # Outside files that are no longer where the last run found them.


def verify(out: Path) -> Verdict:
    records = {result: read_record(out, result) for result in recorded_results(out)}
    if not records:
        raise InputError(f"{out}: holds no records of results. Name the --out folder of a run.")
    places, hasher = Places.load(out), cache(hash_path)
    faults = dict.fromkeys(_unrecorded(out, set(records)), "has no record")
    for result, record in records.items():
        if fault := _fault(result, record, places, hasher):
            faults[result] = fault
    inputs = {result: list(input_hashes(record)) for result, record in records.items() if record}
    _spread(faults, inputs)
    unreachable = {name for names in inputs.values() for name in names if not places.locate(name)}
    return Verdict(len(records), dict(sorted(faults.items())), sorted(unreachable))


def _fault(result: str, record: Record | None, places: Places, hasher: Hasher) -> str | None:
    if record is None:
        return "its record is damaged"
    digest = hasher(places.out / result)
    if digest != record["sha256"]:
        return "edited" if digest else "missing"
    changed = [
        name
        for name, recorded in input_hashes(record).items()
        if (path := places.locate(name)) and hasher(path) != recorded
    ]
    if changed:
        return f"stale, input changed: {listing(changed)}"
    if changed := changed_keys(record["code_files"], code_hashes(record["stage"])):
        return f"stale, code changed: {listing(changed)}"
    return None


def _unrecorded(out: Path, recorded: set[str]) -> list[str]:
    files = [path.relative_to(out) for path in files_in(out)]
    return [
        file.as_posix()
        for file in files
        if file.parts[0] not in (RECORDS, "logs")
        and recorded.isdisjoint(part.as_posix() for part in (file, *file.parents))
    ]


def _spread(faults: dict[str, str], inputs: dict[str, list[str]]) -> None:
    """Whatever was made from a stale result is stale too."""
    while downstream := {
        result: f"stale, made from {listing(faulty)}"
        for result, names in inputs.items()
        if result not in faults and (faulty := [name for name in names if name in faults])
    }:
        faults |= downstream
