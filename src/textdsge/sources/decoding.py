"""Bytes on disk to text, however the file was saved."""

import codecs
import re
import unicodedata
import warnings
from pathlib import Path

from textdsge.errors import InputError

MAX_FILE_BYTES = 100_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_REMEDY = "Save it again as plain text in UTF-8."


def read_text(path: Path | str, max_bytes: int = MAX_FILE_BYTES) -> str:
    """A text file's content, with `\\n` line ends, composed accents and no byte-order mark."""
    return decode(read_bytes(path, max_bytes), path)


def read_bytes(path: Path | str, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    """A file's bytes, or a message saying why they cannot be had."""
    path = Path(path)
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Give the path of a file.")
    try:
        with path.open("rb") as file:
            content = file.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the path.") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check the path and its permissions."
        ) from None
    if len(content) > max_bytes:
        raise InputError(
            f"{path}: larger than the limit of {max_bytes / 1e6:g} MB. "
            "Check that it is the right file."
        )
    return content


def decode(content: bytes, origin: Path | str) -> str:
    """Decode UTF-8, -16 or -32, else Windows-1252. `origin` names the file in messages."""
    encoding = _evident_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{origin}, byte {error.start}: not valid {encoding.upper()}; "
                f"the file is damaged or cut off. {_REMEDY}"
            ) from None
        text = _windows_text(content, origin)
    if "\0" in text:
        raise InputError(f"{origin}: holds binary data, not text. {_REMEDY}")
    # Marks also turn up inside files joined end to end; DOS tools close a file with Ctrl-Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a")
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    return unicodedata.normalize("NFC", text)


def _windows_text(content: bytes, origin: Path | str) -> str:
    """Windows-1252 throughout, or only for the stray bytes of a file that is mostly UTF-8."""
    text = content.decode("utf-8", errors="surrogateescape")
    strays = re.compile("[\udc80-\udcff]")
    if 2 * len(strays.findall(text)) < len(re.findall("[^\0-\x7f]", text)):
        return strays.sub(
            lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", errors="replace"), text
        )
    # Western words have few accents together; Cyrillic, Greek and Asian ones have nothing else.
    if run := re.search(rb"([\xa1-\xff])(?!\1)[\x80-\x9f\xa1-\xff]{3}", content):
        line = content.count(b"\n", 0, run.start()) + 1
        warnings.warn(
            f"{origin}, line {line}: read as Windows-1252, but it looks like another code page, "
            "so letters beyond English may be wrong. Save it as UTF-8.",
            stacklevel=2,
        )
    return content.decode("cp1252", errors="replace")


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Latin letters in unmarked UTF-16 leave every other byte zero.
    head = content[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
