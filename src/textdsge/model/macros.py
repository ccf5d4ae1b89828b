"""Dynare's macro processor."""

from pathlib import Path

from textdsge.model.statements import Line
from textdsge.sources.decoding import read_text


def expand_macros(path: Path) -> list[Line]:
    lines = read_text(path).split("\n")
    return [Line(f"{path}, line {number}", text) for number, text in enumerate(lines, 1)]
