"""Where and when each raw file was downloaded. It imports nothing heavy."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass, fields
from pathlib import Path

from textdsge.sources.download.register import Source, source_of
from textdsge.storage import FORMAT_KEY, FORMAT_VERSION, atomic_path, check_format

# Hidden, so that a receipt is no part of the hash of the folder that holds it.
_RECEIPTS = ".receipts"
_VINTAGE_IN_NAME = re.compile(r"(?:19|20)\d\d(?:-\d\d|[A-Z][a-z]+)")


@dataclass(frozen=True)
class Receipt:
    sha256: str
    address: str
    retrieved: str  # in UTC, like 2026-04-30T09:15:00Z
    vintage: str | None = None  # if one was pinned


@dataclass(frozen=True)
class Origin:
    """`retrieved` is None without a receipt, and `address` is then only the register's."""

    source: Source
    address: str
    vintage: str | None
    retrieved: str | None


def write_receipt(file: Path, receipt: Receipt) -> None:
    with atomic_path(_receipt_path(file)) as path:
        text = json.dumps({FORMAT_KEY: FORMAT_VERSION, **asdict(receipt)}, indent=1)
        path.write_text(f"{text}\n", encoding="utf-8")


def read_receipt(file: Path) -> Receipt | None:
    """None unless the file is, byte for byte, the one that was downloaded."""
    try:
        stored = json.loads(_receipt_path(file).read_bytes())
        check_format(_receipt_path(file), stored[FORMAT_KEY])
        receipt = Receipt(**{field.name: stored[field.name] for field in fields(Receipt)})
        return receipt if receipt.sha256 == hashlib.sha256(file.read_bytes()).hexdigest() else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def origin(data: Path | None, name: str) -> Origin | None:
    """Of a file or folder, by its path in the folder `data`. None if it is not in the register.

    A folder counts as retrieved when the last of its files was, if every one has a receipt.
    """
    source = source_of(name)
    if source is None:
        return None
    key = source.address_key(name)
    if name == source.folder:
        files = [path for path in (data / name).glob("[!.]*") if path.is_file()] if data else []
        receipts = [receipt for file in files if (receipt := read_receipt(file))]
        if not files or len(receipts) < len(files):
            return Origin(source, source.page, None, None)
        last = max(receipts, key=lambda receipt: receipt.retrieved)
        return Origin(source, f"{last.address.rpartition('/')[0]}/", None, last.retrieved)
    if data and (receipt := read_receipt(data / name)):
        return Origin(source, receipt.address, receipt.vintage, receipt.retrieved)
    if source.name == "fred":
        return Origin(source, f"{source.page}series/{Path(name).stem.upper()}", None, None)
    if vintage := _VINTAGE_IN_NAME.search(Path(name).stem if "*" not in source.files else ""):
        return Origin(source, source.page, vintage[0], None)
    address = source.addresses[key] if key and "*" not in source.files else None
    return Origin(source, address or source.page, None, None)


def _receipt_path(file: Path) -> Path:
    return file.parent / _RECEIPTS / f"{file.name}.json"
