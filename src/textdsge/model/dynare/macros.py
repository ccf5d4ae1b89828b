"""Dynare's macro processor. Each line of its output remembers where it was written."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lark.exceptions import LarkError

from textdsge.errors import InputError
from textdsge.model.dynare.macro_values import MacroError, evaluate, parse, show, truth
from textdsge.model.dynare.statements import NAME, Line
from textdsge.sources.decoding import read_text

MAX_CHARACTERS = 2_000_000  # of one file, and of the expanded text
MAX_STEPS = 200_000  # lines, directives and passes through a loop
MAX_DEPTH = 50  # of conditions, loops and included files

_DIRECTIVE = re.compile(r"\s*@#\s*(\w*)(.*)", re.S)
_DEFINITION = re.compile(rf"\s*({NAME})\s*(?:=(.*)|//.*)?", re.S)
_SUBSTITUTION = re.compile(r"@\{([^{}]*)\}")
_BRACKETED_RANGE = re.compile(r"\[[^\[\],\"]+:[^\[\],\"]+\]\s*(//.*)?$")
_CLOSERS = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}


@dataclass
class _Item:
    """A plain line, or a directive with the lines it governs and its @#elseif and @#else."""

    line: Line
    directive: str | None = None
    argument: str = ""
    body: list["_Item"] = field(default_factory=list)
    alternatives: list["_Item"] = field(default_factory=list)


def expand_macros(path: Path) -> tuple[list[Line], list[Path]]:
    """The lines, and the files that were included."""
    expander = _Expander([path.parent])
    expander.run(_read(path), path, 0)
    return expander.output, list(expander.included)


def _read(path: Path) -> list[_Item]:
    top = _Item(Line(str(path), ""))
    unclosed = [top]
    for item in _items(path):
        inner, directive = unclosed[-1], item.directive
        closer = _CLOSERS.get(inner.directive or "")
        branch = (inner.alternatives or [inner])[-1]
        if directive in ("else", "elseif") and closer == "endif" and branch.directive != "else":
            inner.alternatives.append(item)
        elif directive and directive == closer:
            unclosed.pop()
        elif directive in ("else", "elseif", "endif", "endfor"):
            raise InputError(
                f"{item.line.place}: @#{directive} is out of place. Check the nesting."
            )
        else:
            branch.body.append(item)
            if directive in _CLOSERS:
                unclosed.append(item)
    if (inner := unclosed[-1]).directive:
        closer = _CLOSERS[inner.directive]
        raise InputError(f"{inner.line.place}: this never ends. Close it with @#{closer}.")
    return top.body


def _items(path: Path) -> Iterator[_Item]:
    lines = enumerate(read_text(path, MAX_CHARACTERS).split("\n"), 1)
    for number, text in lines:
        line, match = Line(f"{path}, line {number}", text), _DIRECTIVE.match(text)
        if not match:
            yield _Item(line)
            continue
        argument = match[2].rstrip()
        while argument.endswith("\\\\"):
            argument = f"{argument[:-2]} {next(lines, (0, ''))[1]}".rstrip()
        yield _Item(line, match[1].lower(), argument)


@dataclass
class _Expander:
    folders: list[Path]
    scope: dict[str, Any] = field(default_factory=dict)
    output: list[Line] = field(default_factory=list)
    included: dict[Path, list[_Item]] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)  # the text that defined each name
    steps: int = 0
    characters: int = 0

    def run(self, items: list[_Item], path: Path, depth: int) -> None:
        for item in items:
            with _located(item.line):
                self._count_step()
                if item.directive is None:
                    self._emit(item.line)
                elif depth >= MAX_DEPTH:
                    raise MacroError(
                        f"macros are nested over {MAX_DEPTH} deep. Does a file include itself?"
                    )
                else:
                    self._obey(item, path, depth + 1)

    def _obey(self, item: _Item, path: Path, depth: int) -> None:
        match item.directive:
            case "define":
                self._define(item.argument)
            case "if" | "ifdef" | "ifndef":
                chosen = next(filter(self._holds, [item, *item.alternatives]), None)
                self.run(chosen.body if chosen else [], path, depth)
            case "for":
                for _ in self._passes(item.argument):
                    self.run(item.body, path, depth)
            case "include":
                included = self._find(show(self._value(item.argument)), path)
                if included not in self.included:
                    self.included[included] = _read(included)
                self.run(self.included[included], included, depth)
            case "includepath":
                self.folders.append(self.folders[0] / show(self._value(item.argument)))
            case "error":
                raise MacroError(f"the file stops itself here: {show(self._value(item.argument))}")
            case "echo" | "echomacrovars":
                pass
            case other:
                raise MacroError(f"@#{other} is not a macro directive. Check its spelling.")

    def _value(self, text: str) -> Any:
        return evaluate(parse(text), self.scope)

    def _emit(self, line: Line) -> None:
        def substitute(match: re.Match[str]) -> str:
            return self._counted(show(self._value(match[1])))

        text = _SUBSTITUTION.sub(substitute, self._counted(line.text))
        self.output.append(Line(line.place, text))

    def _define(self, argument: str) -> None:
        match = _DEFINITION.fullmatch(argument)
        if not match:
            raise MacroError("only `@#define NAME = VALUE` is supported. Write it in that form.")
        self.scope[match[1]] = 1.0 if match[2] is None else self._value(match[2])
        self.sources[match[1]] = match[2] or ""

    def _holds(self, branch: _Item) -> bool:
        with _located(branch.line):
            if branch.directive == "else":
                if branch.argument.strip().startswith("if"):
                    raise MacroError("`@#else if` is not a directive. Write @#elseif.")
                return True
            if branch.directive in ("if", "elseif"):
                return truth(self._value(branch.argument))
            return self._value(f"defined({branch.argument.split('//')[0]})") == (
                branch.directive == "ifdef"
            )

    def _passes(self, argument: str) -> Iterator[None]:
        names, sequence, condition = parse(argument, "loop").children
        values = evaluate(sequence, self.scope)
        if not isinstance(values, list):
            raise MacroError("@#for needs an array. Write `[a, b]` or `1:n`.")
        source = self.sources.get(sequence.children[0], "") if sequence.data == "name" else argument
        if len(values) == 1 and isinstance(values[0], list) and _BRACKETED_RANGE.search(source):
            (values,) = values  # `[1:n]` is Dynare 4's way to write a range
        for value in values:
            self._count_step()
            parts = value if len(names.children) > 1 else [value]
            self.scope.update(zip(map(str, names.children), parts, strict=True))
            if condition is None or truth(evaluate(condition, self.scope)):
                yield

    def _find(self, name: str, including: Path) -> Path:
        for folder in (*self.folders, including.parent):
            if (folder / name).is_file():
                return folder / name
        raise MacroError(f"the included file `{name}` is not found. Put it beside the model.")

    def _count_step(self) -> None:
        self.steps += 1
        if self.steps > MAX_STEPS:
            raise MacroError(f"the file runs over the limit of {MAX_STEPS} lines. Shorten it.")

    def _counted(self, text: str) -> str:
        self.characters += len(text)
        if self.characters > MAX_CHARACTERS:
            raise MacroError(f"the text grows over {MAX_CHARACTERS} characters. Shorten it.")
        return text


@contextmanager
def _located(line: Line) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except MacroError as error:
        raise InputError(f"{line.place}: {error}") from None
    except (LarkError, RecursionError, TypeError, ValueError, ArithmeticError, OSError):
        raise InputError(
            f"{line.place}: this macro expression is mistaken or not supported. "
            "Check it, or write its result out."
        ) from None
