"""Who spoke, and in what role that day, from the transcript's own attendance list."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

from textdsge.text.fomc.turns import Turn

_SIMILARITY = 0.8
_FIRST_OFFICER = re.compile(r"^.*\bSecretary\b(?!.s)", re.MULTILINE)
_LIST_START = re.compile(r"\bwas\s+held\b|\bPRESENT\b")
_BETWEEN_PEOPLE = re.compile(r"[,;:\n]|\band\b|(?<=[a-z]{3})\.")
_NAME_WORD = re.compile(r"[^\W\d_]+(?:['\u2019-][^\W\d_]+)*")
_INNER_CAPITAL = re.compile(r"\b[A-Z][a-z]{1,2}[A-Z][a-z]+\b")
_WOMEN = {"MS", "MRS", "MSES"}


class Speaker(NamedTuple):
    name: str
    role: str
    chairs: bool = False


class Attendance(NamedTuple):
    """Surnames, each with the words listed before it (a title, or first names)."""

    members: dict[str, list[str]]
    staff: dict[str, list[str]]
    spellings: dict[str, str]  # LAWARE -> LaWare


def read_attendance(front_matter: str) -> Attendance:
    """Every list names governors and presidents first, then the Secretary and other staff."""
    start = _LIST_START.search(front_matter)
    listing = front_matter[start.end() if start else 0 :]
    secretary = _FIRST_OFFICER.search(listing)
    if not secretary:
        return Attendance({}, {}, {})
    return Attendance(
        _people(listing[: secretary.start()]),
        _people(listing[secretary.start() :]),
        {word.upper(): word for word in _INNER_CAPITAL.findall(listing)},
    )


def identify(turns: Sequence[Turn], attendance: Attendance) -> list[Speaker]:
    """Each turn's speaker, with misspelt names put right."""
    listed = attendance.members.keys() | attendance.staff.keys()
    tags = Counter(_key(turn.name) for turn in turns if turn.name)
    corrected = {tag: _correct(tag, tags, listed) for tag in tags}
    names = {_key(turn.name): _capitalise(turn.name) for turn in reversed(turns) if turn.name}

    @cache
    def speaker(tag: Turn) -> Speaker:
        if not tag.name:
            return Speaker("Unknown", "other")
        key = corrected[_key(tag.name)]
        name = names.get(key) or _capitalise(key)
        name = attendance.spellings.get(name.upper(), name)
        role = _role(tag, key, attendance) or _role_by_address(name, turns)
        return Speaker(name, role, chairs=tag.title.startswith("CHAIR"))

    return [speaker(turn._replace(text="")) for turn in turns]


def _people(listing: str) -> dict[str, list[str]]:
    people: dict[str, list[str]] = {}
    for entry in _BETWEEN_PEOPLE.split(listing):
        words = _NAME_WORD.findall(entry)
        if words and words[-1][0].isupper():
            people.setdefault(_key(words[-1]), [word.upper() for word in words[:-1]])
    return people


def _key(name: str) -> str:
    """The last word of a name, in capitals without accents or punctuation."""
    return re.sub("[^A-Z]", "", unicodedata.normalize("NFKD", name.split()[-1].upper()))


def _capitalise(name: str) -> str:
    return re.sub(r"^Mc(\w)", lambda match: "Mc" + match[1].upper(), name.title())


def _correct(tag: str, tags: Counter[str], listed: set[str]) -> str:
    """A tag on no list is a slip if it is close to a commoner tag, or is a one-off near a name."""
    if tag in listed:
        return tag
    commoner = [other for other in tags if other in listed or tags[other] > tags[tag]]
    return _closest(tag, commoner) or (tags[tag] == 1 and _closest(tag, listed)) or tag


def _closest(name: str, names: Iterable[str]) -> str:
    return next(iter(get_close_matches(name, sorted(names), 1, _SIMILARITY)), "")


def _role(turn: Turn, key: str, attendance: Attendance) -> str | None:
    members, staff = attendance.members, attendance.staff
    if "CHAIR" in turn.title or turn.title in ("GOVERNOR", "PRESIDENT"):
        return "member"
    if key not in members and key not in staff:
        key = _closest(key, members.keys() | staff.keys())  # the list has misprints too
    if key in members and not (key in staff and _is_namesake(turn, members[key], staff[key])):
        return "member"
    return "staff" if key in staff else None


def _role_by_address(name: str, turns: Sequence[Turn]) -> str:
    """For someone left off the list: only members are addressed by their office."""
    for forms, role in ((("Governor", "President"), "member"), (("Mr.", "Ms."), "staff")):
        if any(f"{form} {name}" in turn.text for form in forms for turn in turns):
            return role
    return "other"


def _is_namesake(turn: Turn, member: list[str], staffer: list[str]) -> bool:
    """Whether a tag means the member of staff who shares a member's surname."""
    if turn.initial:
        first_names = [word for word in member if word not in {"MR", "MESSRS", *_WOMEN}]
        return not (first_names and first_names[0].startswith(turn.initial))
    other_sex = {"MR", "MESSRS"} if turn.title in _WOMEN else _WOMEN
    return bool(other_sex.intersection(member)) and not other_sex.intersection(staffer)
