"""Parquet files that carry a format stamp and a few facts, as JSON, beside their table."""

import json
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from textdsge.errors import InputError
from textdsge.storage import FORMAT_KEY, FORMAT_VERSION, check_format

_FACTS_KEY = "textdsge_facts"


def write_stamped(table: pa.Table, facts: dict[str, Any], path: Path) -> None:
    metadata = {FORMAT_KEY: str(FORMAT_VERSION), _FACTS_KEY: json.dumps(facts)}
    pq.write_table(table.replace_schema_metadata(metadata), path, compression="zstd")


def read_stamped(path: Path) -> tuple[pa.Table, dict[str, Any]]:
    try:
        table = pq.read_table(path)
    except pa.ArrowInvalid as error:
        raise InputError(f"{path}: not a whole Parquet file. Delete it and run again.") from error
    metadata = table.schema.metadata or {}
    check_format(path, metadata.get(FORMAT_KEY.encode()))
    return table, json.loads(metadata.get(_FACTS_KEY.encode(), "{}"))
