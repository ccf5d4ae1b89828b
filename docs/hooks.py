"""Turn the manual's formulas into MathML as the site is built, so that it loads no script."""

import re
from html import unescape
from typing import Any

from latex2mathml.converter import convert

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_page_content(html: str, **context: Any) -> str:
    def as_mathml(found: re.Match[str]) -> str:
        formula = unescape(found[2])
        return (
            f"<p>{convert(formula, display='block')}</p>" if found[1] == "div" else convert(formula)
        )

    return _FORMULA.sub(as_mathml, html)
