"""Split a transcript at its speaker tags."""

import re
from typing import NamedTuple

_CAPITAL = "[A-ZÀ-ÖØ-ÞĆČĞİŁŚŞŠŽ]"
_WORD = rf"(?:Mc|Mac|De|Di|La|Le|[OD]['\u2019])?{_CAPITAL}{{2,}}"
_NOT_A_TITLE = r"(?!(?:CHAIRMAN|CHAIR|VICE|MRS?|MS)\b)"
_NAME = rf"{_NOT_A_TITLE}(?:(?:DE|DEL|DI|LA|VAN|VON|DER) ){{0,2}}{_WORD}(?:-{_WORD})?"
_TITLE = r"(?:V ?ICE\s)?CHAIR(?:MAN|WOMAN)?|MRS?|MS|DR|MESSRS|MSES|GOVERNOR|PRESIDENT"
_OTHERS = rf"(?:(?:,|,?\s(?:and|AND|&))\s(?:M[RS]\. )?{_NAME})+"
_TAG = re.compile(
    # After an interruption, some files run the next tag on from the dash.
    r"(?:^|(?<=-)(?=M[RS][.,]|CHAIRMAN|VICE|SPEAKER|SEVERAL))\[?(?:"
    rf"(?P<title>{_TITLE})(?:[.,]{{1,2}}\s?|\s)(?:(?P<initial>[A-Z])\. ?)?"
    rf"\[?(?P<name>{_NAME})\]?(?P<others>{_OTHERS})?(?![\w'\u2019])"
    # A name and a bare vote is a line of the roll call.
    r"(?!\s(?:Yes|No)$)(?: ?\(\?\))?\]?(?: ?[.:,]\]?)?"
    r"|(?:(?:UNIDENTIFIED )?SPEAKERS?|Speaker(?=\()|SEVERAL|PARTICIPANTS?|MANY|ALL"
    r"|(?:MR\. |VICE |CHAIRMAN )CHAIRMAN)(?: ?[(\[]\?[)\]][.:]?|[.:])"
    r")(?:\d\d?(?=\s))?",
    re.MULTILINE,
)
_END = re.compile(r"^END OF MEETING", re.MULTILINE)
_SENTENCE_END = re.compile(r"[.?!-][\]\"\u201d]?\n")


class Turn(NamedTuple):
    """One speaker's turn as printed. `name` is empty if the transcript names nobody."""

    title: str
    initial: str
    name: str
    text: str


def split_turns(text: str) -> tuple[str, list[Turn]]:
    """The front matter, and the turns that follow it. `text` is free of page furniture."""
    tags = list(_TAG.finditer(text))
    if not tags:
        return text, []
    closings = [closing.start() for closing in _END.finditer(text, tags[0].end())]
    end = closings[-1] if closings else len(text)
    tags = [tag for tag in tags if tag.start() < end]
    stops = [tag.start() for tag in tags[1:]] + [end]
    speeches = [text[tag.end() : stop].strip() for tag, stop in zip(tags, stops, strict=True)]
    turns = [
        Turn(tag["title"] or "", tag["initial"] or "", tag["name"] or "", _one_line(speech))
        for tag, speech in zip(tags, _reunite(speeches), strict=True)
    ]
    return text[: tags[0].start()], turns


def _reunite(speeches: list[str]) -> list[str]:
    """Give words back to tags that were extracted as a stack, with all their words below.

    Only short turns stack up, so each tag but the last takes the next line that ends a sentence.
    """
    reunited = list(speeches)
    waiting: list[int] = []
    for position, speech in enumerate(speeches):
        if not speech:
            waiting.append(position)
            continue
        *heads, reunited[position] = _cut(speech, len(waiting))
        for earlier, head in zip(waiting, heads, strict=False):
            reunited[earlier] = head
        waiting = []
    return reunited


def _cut(speech: str, times: int) -> list[str]:
    pieces: list[str] = []
    while len(pieces) < times and (end := _SENTENCE_END.search(speech)):
        pieces.append(speech[: end.end()].strip())
        speech = speech[end.end() :]
    return [*pieces, speech]


def _one_line(speech: str) -> str:
    return re.sub(r"(?<=\w-)\n", "", speech).replace("\n", " ")
