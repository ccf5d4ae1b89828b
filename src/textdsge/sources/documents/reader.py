"""A user's dated documents, from a folder of files or from a table."""

import html
import re
import unicodedata
import warnings
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.decoding import decode, read_bytes
from textdsge.sources.documents.dates import dates_in_names
from textdsge.sources.documents.pdf import is_pdf, pdf_text
from textdsge.sources.documents.tables import read_document_table
from textdsge.sources.documents.web_pages import page_text
from textdsge.sources.documents.word import word_text

MAX_DOCUMENTS = 100_000
MAX_CHARACTERS = 200_000_000  # of all documents together
SUFFIXES = (".txt", ".md", ".markdown", ".html", ".htm", ".pdf", ".docx")

_NOT_DOCUMENTS = re.compile(r"\..*|~\$.*|.*~|readme(\.\w+)?|thumbs\.db|desktop\.ini|__macosx")
_WEB_PAGE = re.compile(r"\s*<(!doctype|html|\?xml)", re.IGNORECASE)
_FRONT_MATTER = re.compile(r"\A---\n\w+:.*?\n---\n", re.DOTALL)
_LINK_TARGET = re.compile(r"(?<=\])\([^\s()]*\)")
_ADDRESS = re.compile(r"(?:https?://|www\.)\S+")
# Scraped text often keeps its tags, and a terminal's its colour codes.
_MARKUP = re.compile(r"</?[a-zA-Z]\w{0,20}(?: [\w-]{1,40}=[^<>]{0,2000})? ?/?>|\x1b\[[\d;]{0,20}m")
_ENTITY = re.compile(r"&#?\w{1,10};")
_BROKEN_WORD = re.compile(r"\b([^\W\d_]+)-[ \t]*\n\s*([^\W\d_]+)")


def read_documents(path: str | Path) -> pd.DataFrame:
    """Read a folder of dated files, or a table with a row for each document.

    Returns the columns `name`, `date` and `text`, in an order that no file's name or row's place
    affects. A document dated by its month or quarter is put on that period's last day.
    """
    path = Path(path).expanduser()
    found = _read_folder(path) if path.is_dir() else read_document_table(path)
    _check_size(len(found), sum(map(len, found["text"])), path)
    found["date"] = pd.to_datetime([period.end_time.normalize() for period in found["date"]])
    found["text"] = pd.Series(map(_plain, found["text"]), found.index, dtype=object)
    found = found.sort_values(["date", "text"], kind="stable")
    found = _without(found, found["text"] == "", "with no text", path)
    found = _without(found, found.duplicated(["date", "text"]), "as a copy of another", path)
    if found.empty:
        raise InputError(f"{path}: holds no document with any text. Check the path.")
    if (last := found.iloc[-1])["date"].to_period("Q") > pd.Period.now("Q"):
        warnings.warn(
            f"{path}: {last['name']} is dated {last['date']:%Y-%m-%d}, which is still to come. "
            "Check that its date is read as you mean it.",
            stacklevel=1,
        )
    return found.reset_index(drop=True)


def _without(documents: pd.DataFrame, unwanted: pd.Series, why: str, path: Path) -> pd.DataFrame:
    if names := list(documents.loc[unwanted, "name"]):
        more = f" and {len(names) - 3} more" if len(names) > 3 else ""
        warnings.warn(f"{path}: left out, {why}: {', '.join(names[:3])}{more}.", stacklevel=2)
    return documents[~unwanted]


def _check_size(count: int, characters: int, path: Path) -> None:
    if count > MAX_DOCUMENTS or characters > MAX_CHARACTERS:
        raise InputError(
            f"{path}: more than the limit of {MAX_DOCUMENTS:,} documents or {MAX_CHARACTERS:,} "
            "characters. Keep only those that you need."
        )


def _read_folder(folder: Path) -> pd.DataFrame:
    files: dict[Path, Path] = {}
    for file in _files(folder):
        if (other := files.setdefault(file.with_suffix(""), file)) != file:
            raise InputError(f"{other} and {file.name}: one document in two formats. Keep one.")
        _check_size(len(files), 0, folder)
    if not files:
        raise InputError(f"{folder}: no documents here. Add files named like 2019-10-30.txt.")
    dates = pd.Series(dates_in_names(list(files.values()), folder), dtype=object)
    texts, characters = [], 0
    for file in files.values():
        texts.append(_read_file(file))
        _check_size(len(texts), characters := characters + len(texts[-1]), folder)
    # A name that is not valid Unicode could not be stored.
    names = [
        file.relative_to(folder).as_posix().encode(errors="replace") for file in files.values()
    ]
    return pd.DataFrame({"name": map(bytes.decode, names), "date": dates, "text": texts})


def _files(folder: Path) -> Iterator[Path]:
    entries = sorted(folder.iterdir())
    # A browser saves a page's pictures and scripts in a folder beside it.
    assets = {f"{entry.stem}_files" for entry in entries if ".htm" in entry.suffix.lower()}
    for entry in entries:
        if _NOT_DOCUMENTS.fullmatch(entry.name.lower()) or entry.name in assets:
            continue
        if entry.is_dir() and entry.is_symlink():
            raise InputError(f"{entry}: a link to a folder is not followed. Copy the folder here.")
        if entry.is_dir():
            yield from _files(entry)
        elif entry.suffix.lower() in SUFFIXES and entry.is_file():
            yield entry
        else:
            raise InputError(
                f"{entry}: not a .txt, .md, .html, .pdf or .docx file. Save it as one, or move it "
                "out of the folder. For a table of documents, name the table and not its folder."
            )


def _read_file(path: Path) -> str:
    content, suffix = read_bytes(path), path.suffix.lower()
    if is_pdf(content) or suffix == ".pdf":
        return pdf_text(content, path, "Save or download it again.")
    if suffix == ".docx":
        return word_text(content, path)
    text = decode(content, path)
    if text.startswith("{\\rtf"):
        raise InputError(f"{path}: this is rich text (RTF). Save it as plain text.")
    if suffix in (".html", ".htm") or _WEB_PAGE.match(text):
        return page_text(text)
    if suffix in (".md", ".markdown"):
        return _LINK_TARGET.sub("", _FRONT_MATTER.sub("", text))
    return text


def _plain(text: str) -> str:
    """One line without markup or web addresses, so that layout changes no result."""
    text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), _MARKUP.sub(" ", text))
    text = _ADDRESS.sub("", unicodedata.normalize("NFC", text))
    if _BROKEN_WORD.search(text):
        words = set(re.findall(r"[^\W\d_]+", text.lower()))
        # "infla-tion" is whole elsewhere in the document; "long-term" is not.
        text = _BROKEN_WORD.sub(
            lambda word: ("" if (word[1] + word[2]).lower() in words else "-").join(word.groups()),
            text,
        )
    return " ".join(text.split())
