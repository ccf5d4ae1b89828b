"""Where the latest FRED-QD is. The publisher's own current.csv is no longer kept up to date."""

import datetime as dt
import html
import re
from urllib.parse import urljoin, urlsplit

STALE_NAME = "current.csv"
_LINK = re.compile(r"""href=["']([^"'<>]{1,500})["']""", re.IGNORECASE)
_DATED = re.compile(r".*/quarterly/[^/]*?(20\d\d)\D?(\d\d)[^/]*\.csv", re.IGNORECASE)
_MONTHS_GUESSED = 4


def dated_addresses(page: bytes, stale: str, today: dt.date) -> list[str]:
    """The page's latest link, then the usual names of recent months, all at `stale`'s server."""
    links = _LINK.findall(page.decode("latin-1"))
    paths = [re.split("[?#]", html.unescape(link))[0] for link in links]
    dated = [(found[1], found[2], found[0]) for path in paths if (found := _DATED.fullmatch(path))]
    months = [divmod(12 * today.year + today.month - 1 - n, 12) for n in range(_MONTHS_GUESSED)]
    names = [f"{year}-{month + 1:02}-qd.csv" for year, month in months]
    if dated:
        names.insert(0, urlsplit(max(dated)[2]).path.rpartition("/")[2])
    return list(dict.fromkeys(urljoin(stale, f"./{name}") for name in names))
