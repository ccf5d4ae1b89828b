"""The record of each result: `provenance/<result's path>.json` under the output folder."""

import json
from pathlib import Path
from typing import Any

from textdsge.pipeline.provenance.places import RECORDS
from textdsge.storage import FORMAT_KEY, FORMAT_VERSION, atomic_path, check_format

Record = dict[str, Any]

_REQUIRED = {FORMAT_KEY, "file", "sha256", "id", "rule", "stage", "wildcards", "params"}
_REQUIRED |= {"inputs", "code", "code_files", "git", "versions", "started", "seconds", "warnings"}


def record_path(out: Path, result: str) -> Path:
    return out / RECORDS / f"{result}.json"


def read_record(out: Path, result: str) -> Record | None:
    """The record, or None if it is absent or damaged; either way the result cannot be trusted."""
    path = record_path(out, result)
    try:
        record = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    if not isinstance(record, dict) or not record.keys() >= _REQUIRED:
        return None
    check_format(path, record[FORMAT_KEY])
    return record


def write_record(out: Path, record: Record) -> None:
    with atomic_path(record_path(out, record["file"])) as path:
        text = json.dumps({FORMAT_KEY: FORMAT_VERSION} | record, indent=1)
        path.write_text(text + "\n", encoding="utf-8")


def recorded_results(out: Path) -> list[str]:
    folder = out / RECORDS
    return sorted(
        path.relative_to(folder).as_posix().removesuffix(".json")
        for path in folder.rglob("[!.]*.json")
    )


def input_hashes(record: Record) -> dict[str, str]:
    return {item["file"]: item["sha256"] for items in record["inputs"].values() for item in items}


def changed_keys(before: dict[str, Any], after: dict[str, Any]) -> list[str]:
    """Keys added, removed or given another value. To a stage, 1, 1.0 and true all differ."""

    def spelt(values: dict[str, Any]) -> set[tuple[str, str]]:
        return {(key, json.dumps(value, sort_keys=True)) for key, value in values.items()}

    return sorted({key for key, _ in spelt(before) ^ spelt(after)})


def listing(names: list[str], shown: int = 3) -> str:
    more = f" and {len(names) - shown} more" if len(names) > shown else ""
    return ", ".join(names[:shown]) + more
