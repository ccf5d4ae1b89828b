"""The date in a document's file name."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from textdsge.errors import InputError
from textdsge.sources.tables.dates import parse_dates

_YEAR = r"(?:1[6-9]|2[01])\d\d"
_MONTH = (
    r"(?<![a-z])(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?![a-z])"
)
_DAY = r"\d\d?(?:st|nd|rd|th)?"
# Days, then quarters, then months: the first kind that a name holds is its date.
_KINDS = [
    re.compile(rf"(?<!\d)(?:{'|'.join(spellings)})(?!\d)")
    for spellings in (
        [
            rf"{_YEAR}[-.]\d\d?[-.]\d\d?",
            rf"{_YEAR}[01]\d[0-3]\d",
            rf"\d\d?[-.]\d\d?[-.]{_YEAR}",
            rf"{_DAY}[-.]?{_MONTH}[-.]?{_YEAR}",
            rf"{_MONTH}[-.]?{_DAY}-{_YEAR}",
            rf"{_YEAR}-?{_MONTH}-?{_DAY}",
        ],
        [rf"{_YEAR}[-.]?q[1-4]", rf"(?:q[1-4]|[1-4]q)[-.]?{_YEAR}"],
        [
            rf"{_YEAR}[-.m]?(?:0[1-9]|1[0-2])",
            rf"{_MONTH}[-.]?{_YEAR}",
            rf"{_YEAR}[-.]?{_MONTH}",
        ],
    )
]


def dates_in_names(files: Sequence[Path], folder: Path) -> list[pd.Period]:
    """The names together settle whether 01-04-2019 is in January or in April."""
    spelt = pd.Series(map(_spelt_date, files), [str(file.relative_to(folder)) for file in files])
    try:
        return parse_dates(spelt, folder)
    except InputError as error:
        message = str(error).replace(f"{folder}, row ", f"{folder}, file ", 1)
        raise InputError(message.replace("delete the row", "move the file out")) from None


def _spelt_date(file: Path) -> str:
    name = re.sub(r"[\s_,\u2010-\u2015-]+", "-", file.stem.lower()).replace(".-", ".")
    for kind in _KINDS:
        if found := list(dict.fromkeys(kind.findall(name))):
            if len(found) > 1:
                raise InputError(
                    f"{file}: the name holds two dates, {found[0]} and {found[1]}. Keep one."
                )
            return found[0]
    raise InputError(
        f"{file}: the name holds no date. Name it like 2019-10-30 speech{file.suffix}, or move it "
        "out of the folder."
    )
