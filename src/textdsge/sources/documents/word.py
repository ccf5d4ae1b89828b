"""The text of a Word document."""

import io
import zipfile
from pathlib import Path

from textdsge.errors import InputError
from textdsge.sources.archives import check_unpacked_size

_GAPS = ("w:p", "w:tab", "w:br", "w:cr")


def word_text(content: bytes, path: Path) -> str:
    """The body and its tables, with tracked changes accepted and without notes or headers."""
    import docx  # Slow to load, and seldom needed.
    from docx.oxml.ns import qn

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_unpacked_size(archive, str(path))
        body = docx.Document(io.BytesIO(content)).element.body
    except InputError:
        raise
    except Exception:  # Each layer of the format has errors of its own.
        raise InputError(
            f"{path}: not a readable .docx file; it may be cut off, locked by a password or in "
            "Word's older format. Save it again as .docx."
        ) from None
    # A text box is stored twice, and moved text stays at its old place too.
    for copy in body.xpath(".//*[local-name()='Fallback' or local-name()='moveFrom']"):
        copy.getparent().remove(copy)
    marks = dict.fromkeys(map(qn, _GAPS), "\n") | {qn("w:noBreakHyphen"): "-"}
    return "".join(marks.get(part.tag) or part.text or "" for part in body.iter(qn("w:t"), *marks))
