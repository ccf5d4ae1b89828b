"""Lists and numbers as they are written in a sentence."""

from collections.abc import Sequence


def listed(items: Sequence[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def ahead(horizons: Sequence[int]) -> str:
    return (
        f"{listed(list(map(str, horizons)))} {'quarters' if max(horizons) > 1 else 'quarter'} ahead"
    )


def signed(points: float) -> str:
    return f"{points:+.1f}".replace("-", "\N{MINUS SIGN}")
