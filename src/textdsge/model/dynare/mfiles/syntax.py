"""Cut a MATLAB file into functions and statements, and parse single statements."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from lark import Lark

from textdsge.errors import InputError
from textdsge.model.dynare.macros import MAX_CHARACTERS
from textdsge.model.dynare.statements import NAME, Statement
from textdsge.sources.decoding import read_text

STRING = r'"(?:[^"\\]|\\.)*"'
_NUMBER = r"(?:[0-9]+(?:\.(?!\.\.|[*\/^])[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?"
_TOKEN = re.compile(
    r"(?P<gap>[^\S\n]+|\.\.\.[^\n]*\n?|[%#][^\n]*)"
    r"|(?P<command>(?:load|save|run)[ \t]+[^\s(=;,%][^;,\n%=]*(?=[;,\n%]))"
    rf"|(?P<operand>{NAME}|{_NUMBER})|(?P<transpose>(?<=[\w)\]}}.'])')"
    r"""|(?P<string>'(?:[^'\n]|'')*'|"[^"\n]*")|[=~!<>]=|&&|\|\||\.[*/^]|.|\n"""
)
_HEADER = re.compile(rf"(?:(.*)=)? *({NAME}) *(?:\((.*)\))?")
_OPENERS = ("if", "for", "try", "while", "switch", "parfor")
_BRANCHES = {"elseif": "if", "else": "if", "catch": "try"}
_BRANCHES |= {"case": "switch", "otherwise": "switch"}
ENDS = ("end", "endif", "endfor", "endwhile", "endswitch", "end_try_catch", "endfunction")

_GRAMMAR = rf"""
statement: expression ["=" expression]
?expression: either
    | "@" "(" (NAME ("," NAME)*)? ")" expression -> anonymous
    | "@" NAME -> handle
?either: both | either EITHER both -> binary
?both: any | both BOTH any -> binary
?any: all | any OR all -> binary
?all: ordering | all AND ordering -> binary
?ordering: span | ordering ORDER span -> binary
?span: sum | sum ":" sum -> span
?sum: product | sum SIGN product -> binary
?product: signed | product TIMES signed -> binary
?signed: power | (SIGN | NOT) signed -> unary
?power: postfix | power POWER exponent -> binary
?exponent: postfix | SIGN exponent -> unary
?postfix: atom
    | postfix "(" (argument ("," argument)*)? ")" -> call
    | postfix "{{" argument ("," argument)* "}}" -> cell
    | postfix "." NAME -> field
    | postfix "." "(" expression ")" -> field
    | postfix "."? "'" -> transpose
?argument: expression | ":" -> colon
?atom: NUMBER -> number
    | STRING -> string
    | NAME -> name
    | "(" expression ")"
    | "[" (row (";" row?)*)? "]" -> matrix
    | "{{" (row (";" row?)*)? "}}" -> names
row: item ("," item)* ","?
?item: expression | NOT -> ignored

EITHER: "||"
BOTH: "&&"
OR: "|"
AND: "&"
ORDER: "==" | "~=" | "!=" | "<=" | ">=" | "<" | ">"
SIGN: "+" | "-"
NOT: "~" | "!"
TIMES: "*" | "/" | ".*" | "./" | "\\"
POWER: "^" | ".^"
NAME: /{NAME}/
NUMBER: /{_NUMBER}/
STRING: /{STRING}/
%ignore " "
"""


@dataclass
class Function:
    """In `body`, an `if`, `for` or `try` holds its branches, and each branch its statements."""

    header: Statement
    inputs: list[str]
    outputs: list[str]
    body: list[Statement]
    siblings: dict[str, "Function"]  # the further functions of its file


@lru_cache(maxsize=1024)
def parse(text: str) -> Any:
    return _parser().parse(text)


def read_function(path: Path) -> Function:
    """The first function in the file."""
    functions: list[Function] = []
    siblings: dict[str, Function] = {}
    unclosed: list[Statement] = []
    for statement in _file_statements(path):
        if statement.keyword == "function" and len(unclosed) <= 1:
            name, function = _function(statement, siblings)
            if functions:
                siblings[name] = function
            functions.append(function)
            unclosed = [Statement("function", "", statement.places, [statement])]
        elif unclosed:
            nest(statement, unclosed)
        else:
            raise statement.error("this is outside any function. Scripts are not read.")
    _check_closed(unclosed)
    if not functions:
        raise InputError(f"{path}: holds no function. Write one, or remove the file.")
    return functions[0]


def read_script(path: Path) -> list[Statement] | None:
    """The statements of a script, or None if the file holds a function."""
    body = Statement("", "", [str(path)])
    unclosed = [Statement("", "", body.places, [body])]
    for statement in _file_statements(path):
        if statement.keyword == "function" and not body.body:
            return None
        if statement.keyword in ENDS and len(unclosed) == 1:
            raise statement.error("`end` is out of place. Check the nesting.")
        nest(statement, unclosed)
    _check_closed(unclosed)
    return body.body


def _file_statements(path: Path) -> Iterator[Statement]:
    lines = _without_block_comments(read_text(path, MAX_CHARACTERS).split("\n"))
    return split_code("\n".join(lines), lambda line: f"{path}, line {line}")


def _check_closed(unclosed: list[Statement]) -> None:
    if len(unclosed) > 1:
        raise unclosed[-1].error(f"this `{unclosed[-1].keyword}` never ends. Close it with `end`.")


def split_code(code: str, place: Callable[[int], str]) -> Iterator[Statement]:
    """Statements with their tokens spaced, strings as in JSON, and commas between all items.

    `place` names a line of the code by its number.
    """
    tokens: list[str] = []
    brackets: list[str] = []
    line = first = 1
    spaced = False
    for match in _TOKEN.finditer(code + "\n"):
        token, in_list = match[0], brackets[-1:] in (["["], ["{"])
        first = first if tokens else line
        line += token.count("\n")
        if match["gap"]:
            spaced = True
            continue
        if not brackets and token in ";,\n":
            yield from _statements(tokens, place(first))
            tokens = []
        elif in_list and token == "\n":
            tokens += [";"] * (tokens[-1] not in "[{;")
        elif match["command"] and tokens in ([], ["else"], ["try"]):
            tokens += _as_call(token)
        else:
            tokens += [","] * (in_list and spaced and _starts_item(tokens[-1], match))
            tokens.append(_spelling(match))
            if token in "([{":
                brackets.append(token)
            elif token in ")]}":
                del brackets[-1:]
        spaced = False
    if brackets:
        raise InputError(f"{place(first)}: `{brackets[-1]}` is never closed. Close it.")


def _as_call(command: str) -> list[str]:
    """`load file a` means `load('file', 'a')`."""
    name, *words = re.findall(r"'[^']*'|\S+", command)
    return [name, "(", " , ".join(json.dumps(word.strip("'\"")) for word in words), ")"]


def _spelling(match: re.Match[str]) -> str:
    quote = match[0][0]
    return json.dumps(match[0][1:-1].replace(2 * quote, quote)) if match["string"] else match[0]


def _starts_item(before: str, match: re.Match[str]) -> bool:
    """After a space in square brackets: `[a -b]` has two items, and `[a - b]` one."""
    if not re.search(r"""[\w)\]}'"]$|[0-9]\.$""", before):
        return False
    is_sign = match[0] in "+-" and not match.string[match.end()].isspace()
    return is_sign or bool(match["operand"] or match["string"]) or match[0] in ("(", "[", "~", "@")


def _statements(tokens: list[str], place: str) -> Iterator[Statement]:
    if tokens[:1] in (
        ["else"],
        ["try"],
        ["otherwise"],
    ):  # another statement may follow on the same line
        yield Statement(tokens.pop(0), "", [place])
    if tokens:
        is_keyword = tokens[0] in (*_OPENERS, *_BRANCHES, "function", "global")
        yield Statement(tokens[0], " ".join(tokens[is_keyword:]), [place])


def _without_block_comments(lines: list[str]) -> Iterator[str]:
    depth = 0
    for line in lines:
        depth += line.strip() == "%{"
        yield "" if depth else line
        depth -= depth > 0 and line.strip() == "%}"


def _function(header: Statement, siblings: dict[str, Function]) -> tuple[str, Function]:
    match = _HEADER.fullmatch(header.text)
    if not match:
        raise header.error("this header is not read. Write `function [OUT] = NAME(IN)`.")
    outputs, inputs = (re.findall(rf"{NAME}|~", names or "") for names in (match[1], match[3]))
    return match[2], Function(header, inputs, outputs, header.body, siblings)


def nest(statement: Statement, unclosed: list[Statement]) -> None:
    """Add the statement to the innermost open block, or open or close a block with it."""
    keyword, block = statement.keyword, unclosed[-1]
    if keyword in ENDS:
        unclosed.pop()
    elif keyword in _OPENERS:
        unclosed.append(Statement(keyword, statement.text, statement.places, [statement]))
        block.body[-1].body.append(unclosed[-1])
    elif _BRANCHES.get(keyword) == block.keyword:
        block.body.append(statement)
    elif keyword in (*_BRANCHES, "function"):
        raise statement.error(f"`{keyword}` is out of place. Check the nesting.")
    else:
        block.body[-1].body.append(statement)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", start="statement")
