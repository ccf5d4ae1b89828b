"""The date in a document's file name."""

import re
import warnings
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
# The European Central Bank's names, such as ecb.is200312~f857a21b6c.en, put the year first.
_ECB_NAME = re.compile(r"(ecb\.[a-z]{2,4}|is|sp|pr|mg|mp)\d{6}(?!\d)", re.IGNORECASE)
_CHECKSUM = re.compile(r"~[0-9a-f]{6,}")
_EARLIEST_MONTH = pd.Timestamp("1930-01-01")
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
            rf"{_YEAR}[-.m](?:0[1-9]|1[0-2])",
            rf"{_MONTH}[-.]?{_YEAR}",
            rf"{_YEAR}[-.]?{_MONTH}",
            rf"(?:{_YEAR}|\d\d[01]\d|[0-3]\d\d\d)\d\d",
        ],
        [r"\d\d[-.]\d\d[-.]\d\d"],
    )
]


def dates_in_names(files: Sequence[Path], folder: Path) -> list[pd.Period]:
    """The names together settle whether 01-04-2019 is in January or in April."""
    spelt = pd.Series(map(_spelt_date, files), [str(file.relative_to(folder)) for file in files])
    try:
        spelt.update(_six_digits(spelt[spelt.str.fullmatch(r"\d{6}")], folder))
        return parse_dates(spelt, folder)
    except InputError as error:
        message = str(error).replace(f"{folder}, row ", f"{folder}, file ", 1)
        raise InputError(message.replace("delete the row", "move the file out")) from None


def _six_digits(spelt: pd.Series, folder: Path) -> pd.Series:
    """200312 is December 2003 or 12 March 2020. One reading has to suit all such names."""
    if spelt.empty:
        return spelt
    months = pd.to_datetime(spelt, format="%Y%m", errors="coerce")
    days = pd.to_datetime(spelt, format="%y%m%d", errors="coerce")
    year_last = spelt.str.replace(r"(..)(..)(..)", r"\1-\2-\3", regex=True)
    today = pd.Timestamp.now()
    are_days = bool((days <= today).all())
    is_ecb = all(_ECB_NAME.match(Path(name).name) for name in spelt.index)
    if months.between(_EARLIEST_MONTH, today).all() and not (are_days and is_ecb):
        chosen, is_open = months.dt.strftime("%Y-%m"), are_days
    elif are_days:
        backwards = pd.to_datetime(spelt, format="%d%m%y", errors="coerce")
        is_open = bool(months.notna().all() or (backwards <= today).all()) and not is_ecb
        chosen = days.dt.strftime("%Y-%m-%d")
    else:
        return spelt if months.dt.year.between(1600, today.year + 1).all() else year_last
    if is_open:
        warnings.warn(
            f"{folder}, file {spelt.index[0]}: {spelt.iloc[0]} is read as {chosen.iloc[0]}, and "
            "the other names likewise. If that is wrong, write their dates like 2019-10-30.",
            stacklevel=1,
        )
    return chosen


def _spelt_date(file: Path) -> str:
    name = _CHECKSUM.sub("", file.stem.lower())
    name = re.sub(r"[\s_,\u2010-\u2015-]+", "-", name).replace(".-", ".")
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
