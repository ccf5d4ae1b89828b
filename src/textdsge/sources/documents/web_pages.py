"""The text of a web page."""

from html.parser import HTMLParser

_UNREAD = frozenset({"script", "style", "title", "nav", "footer", "noscript"})
_BREAKS = frozenset(
    {"p", "div", "br", "li", "tr", "td", "th", "blockquote", *(f"h{n}" for n in "123456")}
)


class _Page(HTMLParser):
    """Collects text. The Board's newer pages wrap their content in <div id="article">."""

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._unread = 0
        self._article_depth: int | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._unread += tag in _UNREAD
        if tag == "div" and self._article_depth:
            self._article_depth += 1
        elif tag == "div" and ("id", "article") in attrs:
            self.pieces, self._unread, self._article_depth = [], 0, 1
        if tag in _BREAKS:
            self.pieces.append("\n")

    def handle_endtag(self, tag: str) -> None:
        self._unread = max(0, self._unread - (tag in _UNREAD))
        if tag == "div" and self._article_depth:
            self._article_depth -= 1
        if tag in _BREAKS:
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        if not self._unread and self._article_depth != 0:
            self.pieces.append(data.replace("\n", " "))


def page_text(html: str) -> str:
    """A paragraph a line, without the site's navigation."""
    page = _Page()
    page.feed(html)
    page.close()
    lines = [" ".join(line.split()) for line in "".join(page.pieces).split("\n")]
    return "".join(f"{line}\n" for line in lines if line)
