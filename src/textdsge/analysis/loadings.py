"""Which non-core series load on which shocks or states."""

import numpy as np
import pandas as pd

from textdsge.analysis.draws import Draws
from textdsge.analysis.tables import tidy
from textdsge.inference.summaries import summarise
from textdsge.kernels.arrays import Floats
from textdsge.model.states import parse_state

INCLUSION_BINS = 20
STATE_HORIZON = 40  # A variable's standard deviation is that of its forecast error this far ahead.


def loading_table(draws: Draws) -> pd.DataFrame:
    """A row a series and shock. States stand in the column `shock` too.

    `included` is the posterior probability that the loading is not zero.
    """
    names, loadings = (
        draws.names(draws.loaded_on),
        draws.values("loading", "series", draws.loaded_on),
    )
    table = tidy(
        {"series": draws.names("series"), "shock": names},
        median=np.median(loadings, axis=0),
        median_per_sd=np.median(loadings * _sizes(draws, names)[:, None, :], axis=0),
        included=(loadings != 0).mean(axis=0),
        **summarise(loadings),
    )
    table.insert(2, "shock_label", table["shock"].map(draws.label))
    return table


def _sizes(draws: Draws, names: list[str]) -> Floats:
    """Standard deviations: each draw's for the shocks, and their means for states."""
    if not draws.states:
        return np.column_stack([draws.values(f"stderr_{shock}") for shock in names])
    sizes = []
    for name in (parse_state(state).variable for state in names):
        if name in draws.model.shocks:
            sizes.append(draws.values(f"stderr_{name}").mean())
        else:
            responses = draws.rules([name]).responses(STATE_HORIZON - 1)
            sizes.append(np.sqrt((responses**2).sum(axis=(1, 2, 3))).mean())
    return np.array([sizes])


def inclusion_table(draws: Draws) -> pd.DataFrame:
    """A row a series: its q, then the probability that it loads on each shock."""
    q = summarise(draws.values("inclusion_probability", "series"))
    kind = draws.loaded_on
    included = (draws.values("loading", "series", kind) != 0).mean(axis=0)
    table = pd.DataFrame({"series": draws.names("series"), **q})
    table = pd.concat([table, pd.DataFrame(included, columns=draws.names(kind))], axis=1)
    return table.sort_values("mean", ascending=False, kind="stable")


def inclusion_histograms(draws: Draws) -> pd.DataFrame:
    """The posterior of each series' q in equal bins, the highest mean first."""
    edges = np.linspace(0, 1, INCLUSION_BINS + 1).round(10)
    by_series = draws.values("inclusion_probability", "series").T
    parts = [
        pd.DataFrame(
            {"series": name, "mean": q.mean(), "low": edges[:-1], "high": edges[1:]}
        ).assign(density=np.histogram(q, edges, density=True)[0])
        for name, q in zip(draws.names("series"), by_series, strict=True)
    ]
    return pd.concat(parts).sort_values("mean", ascending=False, kind="stable")
