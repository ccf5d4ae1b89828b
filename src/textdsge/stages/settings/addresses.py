"""Web addresses in the config. No message repeats one, as it may hold a key."""

from urllib.parse import SplitResult, urlsplit


def split_address(url: str, example: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return parts
    except ValueError:
        pass
    raise ValueError(f"this is not a web address. Write it like {example}.")
