"""Check a folder of results against its records."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from textdsge.errors import InputError
from textdsge.pipeline.provenance.hashing import hash_path
from textdsge.pipeline.provenance.job import Hasher
from textdsge.pipeline.provenance.places import RECORDS, STATE, Places, is_source
from textdsge.pipeline.provenance.records import (
    Record,
    changed_keys,
    input_hashes,
    listing,
    read_record,
    recorded_results,
)
from textdsge.pipeline.provenance.stage_code import code_hashes


@dataclass(frozen=True)
class Verdict:
    results: int
    faults: dict[str, str]
    unreachable: list[str]  # Outside files that are no longer where the last run found them.
    strays: list[str]  # Files that no run wrote or read, such as a user's notes.

    def remarks(self) -> list[str]:
        """What was not checked. None of it makes a result wrong."""
        unchecked = {
            "they are no longer in place": self.unreachable,
            "no run made them": self.strays,
        }
        return [
            f"Not checked, as {why}: {listing(files)}." for why, files in unchecked.items() if files
        ]


def verify(out: Path) -> Verdict:
    records = {result: read_record(out, result) for result in recorded_results(out)}
    if not records:
        raise InputError(f"{out}: holds no records of results. Name the --out folder of a run.")
    places, hasher = Places.load(out), cache(hash_path)
    known = _named_in([record for record in records.values() if record]) | set(records)
    faults = dict.fromkeys(known - set(records), "has no record")
    for result, record in records.items():
        if fault := _fault(result, record, places, hasher):
            faults[result] = fault
    inputs = {result: list(input_hashes(record)) for result, record in records.items() if record}
    _spread(faults, inputs)
    unreachable = {name for names in inputs.values() for name in names if not places.locate(name)}
    return Verdict(
        len(records), dict(sorted(faults.items())), sorted(unreachable), _strays(out, known)
    )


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


def _named_in(records: list[Record]) -> set[str]:
    """Results that some job read or wrote, which tells a lost record from a stray file."""
    names = {name for r in records for name in (*input_hashes(r), *r.get("outputs", []))}
    return {name for name in names if not is_source(name)}


def _strays(out: Path, results: set[str]) -> list[str]:
    files = [path.relative_to(out) for path in sorted(out.rglob("*")) if path.is_file()]
    return [
        file.as_posix()
        for file in files
        if file.parts[0] not in (RECORDS, STATE, "logs", ".snakemake", ".git")
        and results.isdisjoint(part.as_posix() for part in (file, *file.parents))
    ]


def _spread(faults: dict[str, str], inputs: dict[str, list[str]]) -> None:
    """Whatever was made from a stale result is stale too."""
    while downstream := {
        result: f"stale, made from {listing(faulty)}"
        for result, names in inputs.items()
        if result not in faults and (faulty := [name for name in names if name in faults])
    }:
        faults |= downstream
