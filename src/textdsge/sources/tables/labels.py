"""Names for series that a table tells apart by labels in its rows."""

import re
from collections.abc import Hashable, Sequence

import pandas as pd

from textdsge.sources.tables.columns import plain_name

# Columns that identify a series, and columns that only qualify one of its values.
_KEY = re.compile(r"(series_?)?(key|id|code)|cdid|mnemonic|ticker")
_DIMENSION = re.compile(r"series|geo|ref_area|location|country|indicator|variable|subject|measure")
_QUALIFIER = re.compile(r"(^|_)(flags?|status|conf|footnotes?|comments?|notes?|obs_com|break)(_|$)")


def is_qualifier(name: str) -> bool:
    return bool(_QUALIFIER.search(plain_name(name)))


def varying_keys(labels: pd.DataFrame) -> list[str]:
    """Columns whose heading says that they identify a series, and that name several."""
    return [
        name
        for pattern in (_KEY, _DIMENSION)
        for name in labels
        if pattern.fullmatch(plain_name(name)) and labels[name].nunique() > 1
    ]


def separating_columns(labels: pd.DataFrame, within: Sequence[Hashable]) -> list[str]:
    """The fewest columns that tell apart, as far as any can, the rows with the same `within`."""
    groups = pd.Series(pd.factorize(pd.Series(within, dtype=object))[0], labels.index)

    def distinct(names: list[str]) -> int:
        return len(pd.concat([groups, labels[names]], axis=1).drop_duplicates())

    words_first = sorted(labels, key=lambda name: all(map(str.isdecimal, labels[name])))
    names = list(dict.fromkeys([*varying_keys(labels), *words_first]))
    names = [name for name in names if labels[name].nunique() > 1]
    most = distinct(names)
    if distinct([]) == most:
        return []
    for name in names:
        if distinct([name]) == most:
            return [name]
    for name in reversed(names):
        if distinct(fewer := [other for other in names if other != name]) == most:
            names = fewer
    return [name for name in labels if name in names]


def joined(labels: pd.DataFrame) -> pd.Series:
    return pd.Series([",".join(row) for row in labels.to_numpy()], labels.index, dtype=object)
