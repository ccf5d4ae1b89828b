"""Gather a block's documents in one file."""

from collections.abc import Callable
from pathlib import Path

import pyarrow as pa

from textdsge.sources.documents.reader import read_documents
from textdsge.sources.publishers.minutes import discussion
from textdsge.text.parquet import write_stamped


def collect_documents(
    *, source: Path, documents: Path, are_minutes: bool, say: Callable[[str], None] = print
) -> None:
    """Stage: a row a document, with its `name`, `date` and `text`."""
    found = read_documents(source)
    first, last = found["date"].iloc[[0, -1]]
    say(f"{len(found)} documents from {first:%Y-%m-%d} to {last:%Y-%m-%d}")
    if are_minutes:
        found["text"] = found["text"].map(discussion)
    write_stamped(pa.Table.from_pandas(found, preserve_index=False), {}, documents)
