"""Cut a model file into Dynare's statements and blocks, and the MATLAB lines between them."""

import re
from bisect import bisect_right
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from textdsge.errors import InputError
from textdsge.model.dynare.keywords import BLOCKS, DECLARATIONS, KEYWORDS, REFUSED

NAME = r"[A-Za-z_][A-Za-z0-9_]*"
ASSIGNMENT, MATLAB = "assignment", "MATLAB"

_COMMENT = r"/\*.*?\*/|//[^\n]*|%[^\n]*"
_QUOTED = r"'[^'\n]*'|\"[^\"\n]*\"|\$[^$]*\$"
_GAP = re.compile(rf"(?:[\s;]+|{_COMMENT})*+", re.S)
_PIECE = re.compile(rf"(?P<comment>{_COMMENT})|{_QUOTED}|(?P<open>/\*)|(?P<end>;)", re.S)
_MATLAB_LINE = re.compile(r"[^\n]*")
_MATLAB_TEXT = r"(?<![\w)\]}.'])'(?:[^'\n]|'')*'|\"[^\"\n]*\""
_MATLAB_PIECE = re.compile(rf"({_MATLAB_TEXT}|\.\.\.[^\n]*)|(?:%|//)[^\n]*|/\*.*?\*/")
_VERBATIM_END = re.compile(r"^[ \t]*end[ \t]*;", re.M | re.I)
_WORD = re.compile(NAME)


class Line(NamedTuple):
    place: str  # "FILE, line N"
    text: str


@dataclass
class Statement:
    """`text` has neither comments nor the closing semicolon. A block's rows are its `body`."""

    keyword: str
    text: str
    places: list[str]  # one for each line of the text
    body: list["Statement"] = field(default_factory=list)

    @property
    def place(self) -> str:
        return self.places[0]

    def error(self, message: str, line: int = 1) -> InputError:
        return InputError(f"{self.places[line - 1]}: {message}")


def split_statements(lines: list[Line]) -> list[Statement]:
    return list(_Scanner(lines).statements())


def outside_brackets(code: str) -> str:
    """The code without whatever stands in round or curly brackets."""
    depth, kept = 0, []
    for piece in re.split(r"([(){}])", code):
        if piece in ("(", "{", ")", "}"):
            depth = max(0, depth + (1 if piece in "({" else -1))
        elif not depth:
            kept.append(piece)
    return "".join(kept)


def _words(statement: Statement) -> list[str]:
    """The names and equals signs after a statement's keyword, leaving out its options."""
    code = outside_brackets(re.sub(_QUOTED, " ", statement.text).replace("(", " ("))
    return re.findall(rf"{NAME}|=", code)[1:]


def _without_comment(piece: re.Match[str]) -> str:
    return piece[1] or " " * len(piece[0])


def _check_ends(statement: Statement, strays: Collection[str]) -> None:
    """Without its semicolon, a command would take the next statement with it."""
    if strays:
        raise statement.error(f"`{statement.keyword}` runs into what follows. End it with `;`.")


class _Scanner:
    def __init__(self, lines: list[Line]) -> None:
        self.lines = lines
        self.text = "\n".join(line.text for line in lines)
        self.starts = list(accumulate((len(line.text) + 1 for line in lines), initial=0))
        self.at = 0
        self.joins_rows = True  # until a bracket is found that never closes

    def statements(self) -> Iterator[Statement]:
        """As in Dynare, a line is MATLAB unless it opens with a keyword or a declared name."""
        declared: set[str] = set()
        while (word := self._next_word()) is not None:
            keyword = word.lower()
            if word in declared:
                yield self._statement(ASSIGNMENT)
            elif keyword == "verbatim":
                yield from self._verbatim()
            elif keyword in BLOCKS:
                yield self._block(keyword)
            elif keyword in KEYWORDS:
                statement = self._statement(keyword)
                words = _words(statement)
                if keyword in DECLARATIONS:
                    _check_ends(statement, {*DECLARATIONS, "model", "="}.intersection(words))
                    declared.update(words)
                elif keyword not in REFUSED:
                    _check_ends(statement, (KEYWORDS - declared | {"="}).intersection(words))
                yield statement
            else:
                yield self._matlab_line()

    def _next_word(self) -> str | None:
        """Move to the next statement and give its first word, or None at the end of the file."""
        self.at = self._match(_GAP).end()
        if self.text.startswith("/*", self.at):
            raise self._unclosed(self.at, "comment", "*/")
        word = _WORD.match(self.text, self.at)
        return None if self.at == len(self.text) else word[0] if word else ""

    def _statement(self, keyword: str) -> Statement:
        start, parts = self.at, []
        for piece in _PIECE.finditer(self.text, start):
            if piece["open"]:
                raise self._unclosed(piece.start(), "comment", "*/")
            if piece["comment"] or piece["end"]:
                parts += [self.text[self.at : piece.start()], " ", "\n" * piece[0].count("\n")]
                self.at = piece.end()
            if piece["end"]:
                return Statement(keyword, "".join(parts).rstrip(), self._places(start, self.at))
        raise self._unclosed(start, "statement", ";")

    def _block(self, keyword: str) -> Statement:
        start, block = self.at, self._statement(keyword)
        _check_ends(block, _words(block))
        while (word := self._next_word()) is not None:
            row = self._statement(word.lower())
            if row.text.lower() == "end":
                return block
            if row.keyword == "end":
                raise row.error("`end` lacks its semicolon. Write `end;`.")
            block.body.append(row)
        raise self._unclosed(start, f"{keyword} block", "end;")

    def _verbatim(self) -> Iterator[Statement]:
        start = self.at
        self._statement("verbatim")
        end = _VERBATIM_END.search(self.text, self.at)
        if not end:
            raise self._unclosed(start, "verbatim block", "end;")
        while self._next_word() is not None and self.at < end.start():
            yield self._matlab_line()
        self.at = max(self.at, end.end())

    def _matlab_line(self) -> Statement:
        """With the lines that `...` or an open matrix joins to it."""
        start, rows, depth = self.at, [], 0
        while True:
            code = _MATLAB_PIECE.sub(_without_comment, self._match(_MATLAB_LINE)[0])
            bare, continues, _ = re.sub(_MATLAB_TEXT, "", code).partition("...")
            if "/*" in bare:  # a comment that runs on over later lines
                code, continues, depth = code[: code.rindex("/*")], "", -len(bare)
            rows.append(code)
            self.at += len(code)
            depth += sum(map(bare.count, "[{")) - sum(map(bare.count, "]}"))
            is_open = depth > 0 and self.joins_rows
            if is_open and self.at == len(self.text):
                self.at, self.joins_rows = start, False
                return self._matlab_line()
            if not (continues or is_open) or self.at == len(self.text):
                return Statement(MATLAB, "\n".join(rows).strip(), self._places(start, self.at))
            self.at += 1

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str]:
        match = pattern.match(self.text, self.at)
        assert match, "these patterns also match the empty string"
        return match

    def _places(self, start: int, end: int) -> list[str]:
        first, last = bisect_right(self.starts, start) - 1, bisect_right(self.starts, end)
        return [line.place for line in self.lines[first:last]]

    def _unclosed(self, start: int, what: str, closer: str) -> InputError:
        place = self._places(start, start)[0]
        return InputError(f"{place}: this {what} never ends. Close it with `{closer}`.")
