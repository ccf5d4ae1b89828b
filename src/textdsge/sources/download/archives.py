"""One file out of a publisher's zip archive."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from textdsge.errors import InputError
from textdsge.sources.tables.sheets import MAX_UNPACKED_BYTES


def archive_member(content: bytes, name: str, origin: str) -> bytes:
    """The file called `name`, in any folder and letter case. Nothing is written to disk."""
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
                limit = f"{MAX_UNPACKED_BYTES / 1e6:g} MB"
                raise InputError(f"{origin}: {name} unpacks to more than the limit of {limit}")
            return archive.read(found[0])
    except (zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise InputError(f"{origin}: it sent no readable zip archive ({error})") from None
