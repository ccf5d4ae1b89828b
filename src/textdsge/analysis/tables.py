"""Arrays as tidy tables."""

from collections.abc import Iterable, Mapping

import pandas as pd

from textdsge.inference.summaries import summarise
from textdsge.kernels.arrays import Floats


def tidy(axes: Mapping[str, Iterable], **columns: Floats) -> pd.DataFrame:
    """A row for each cell of the `columns`, whose dimensions are `axes`."""
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    cells = {name: values.ravel() for name, values in columns.items()}
    return pd.DataFrame(cells, index).reset_index()


def by_draw(values: Floats, axes: Mapping[str, Iterable]) -> pd.DataFrame:
    """`mean`, `q05` and `q95` over the first dimension, which comes before `axes`."""
    return tidy(axes, **summarise(values))
