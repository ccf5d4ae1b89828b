"""Templates of Markdown pages, in which every value stays text."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2

_MARKUP = re.compile(r"[\\`*\[\]|~$#]|(?<![^\W_])_|_(?![^\W_])")


class _Verbatim(str):
    """Markdown that is already safe."""


def markdown_text(value: object) -> str:
    """One line that Markdown shows as written, in a paragraph or in a table's cell."""
    text = " ".join(str(value).split()).replace("&", "&amp;").replace("<", "&lt;")
    return _MARKUP.sub(r"\\\g<0>", text)


def markdown_template(name: str, **filters: Callable[..., Any]) -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
        finalize=lambda value: value if isinstance(value, _Verbatim) else markdown_text(value),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(filters, clock=_clock, code_block=_code_block, blocks=_Verbatim)
    return environment.get_template(name)


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def _code_block(text: str) -> _Verbatim:
    return _Verbatim("\n".join(f"    {line}" for line in text.splitlines()))
