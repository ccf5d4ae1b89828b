"""One file out of a zip archive or a gzip file. Nothing is written to disk."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath

from textdsge.errors import InputError

MAX_UNPACKED_BYTES = 500_000_000
ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"

_LIMIT = f"the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB"
_OFFICE_PARTS = {"[Content_Types].xml", "mimetype", "xl/workbook.xml"}
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".dta")


def unpacked(content: bytes, member: str, origin: str) -> bytes:
    """An archive's file named `member`, or else its only table. Other content is left as it is."""
    if content.startswith(_GZIP):
        return _gunzipped(content, origin)
    if not content.startswith(ZIP):
        return content
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = archive.namelist()
    except zipfile.BadZipFile:
        return content
    if _OFFICE_PARTS.intersection(names):
        return content
    files = [PurePosixPath(name).name for name in names]
    tables = [name for name in files if name.lower().endswith(_TABLES) and name[0] != "."]
    if not member and len(tables) != 1:
        raise InputError(
            f"{origin}: a zip archive of {len(tables)} tables. Unpack it, and name the one to read."
        )
    return archive_member(content, member or tables[0], origin)


def check_unpacked_size(archive: zipfile.ZipFile, origin: str) -> None:
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(f"{origin}: unpacks to more than {_LIMIT}. Save only what you need.")


def _gunzipped(content: bytes, origin: str) -> bytes:
    try:
        with gzip.open(io.BytesIO(content)) as file:
            content = file.read(MAX_UNPACKED_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{origin}: not a whole gzip file. Download it again.") from None
    if len(content) > MAX_UNPACKED_BYTES:
        raise InputError(f"{origin}: unpacks to more than {_LIMIT}. Save only what you need.")
    return content


def archive_member(content: bytes, name: str, origin: str) -> bytes:
    """The file called `name`, in any folder and letter case."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            found = [
                member
                for member in archive.infolist()
                if PurePosixPath(member.filename).name.casefold() == name.casefold()
            ]
            if not found:
                raise InputError(f"{origin}: the archive holds no file named {name}")
            if len({member.CRC for member in found}) > 1:
                raise InputError(f"{origin}: the archive holds different files named {name}")
            if found[0].file_size > MAX_UNPACKED_BYTES:
                raise InputError(f"{origin}: {name} unpacks to more than {_LIMIT}")
            return archive.read(found[0])
    except (zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise InputError(f"{origin}: it sent no readable zip archive ({error})") from None
