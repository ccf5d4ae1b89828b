"""Which non-core series load on which shocks: the paper's Figures 5 and 6."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from textdsge.inference.summaries import summarise
from textdsge.kernels.program import Floats
from textdsge.report.panels import draw_signed_grid, label_rows
from textdsge.report.style import BLACK
from textdsge.studies.text_dsge.exhibits.estimates import Estimate

INCLUSION_BINS = 20


def loaded_on(estimate: Estimate) -> str:
    """The loadings' second dimension: "shock", or "state" if `posterior.states` chose them."""
    return "state" if "state" in estimate.posterior["loading"].dims else "shock"


def loading_table(estimate: Estimate, state_sizes: Floats | None = None) -> pd.DataFrame:
    """A row a series and shock. `included` is the posterior probability of a non-zero loading.

    States stand in the column `shock` too, and need their standard deviations given.
    """
    shocks = estimate.names(loaded_on(estimate))
    loadings = estimate.draws("loading", "series", loaded_on(estimate))
    if state_sizes is None:
        sizes = np.column_stack([estimate.draws(f"stderr_{shock}") for shock in shocks])
    else:
        sizes = state_sizes[None]
    index = pd.MultiIndex.from_product(
        [estimate.names("series"), shocks], names=["series", "shock"]
    )
    table = index.to_frame(index=False)
    return table.assign(
        shock_label=table["shock"].map(estimate.label),
        median=np.median(loadings, axis=0).ravel(),
        median_per_sd=np.median(loadings * sizes[:, None, :], axis=0).ravel(),
        included=(loadings != 0).mean(axis=0).ravel(),
    )


def inclusion_table(estimate: Estimate) -> pd.DataFrame:
    """A row a series: its q, then the probability that it loads on each shock."""
    q = summarise(estimate.draws("inclusion_probability", "series"))
    kind = loaded_on(estimate)
    included = (estimate.draws("loading", "series", kind) != 0).mean(axis=0)
    table = pd.DataFrame({"series": estimate.names("series"), **q})
    table = pd.concat([table, pd.DataFrame(included, columns=estimate.names(kind))], axis=1)
    return table.sort_values("mean", ascending=False, kind="stable")


def inclusion_histograms(estimate: Estimate) -> pd.DataFrame:
    """The posterior of each series' q in equal bins, the highest mean first."""
    edges = np.linspace(0, 1, INCLUSION_BINS + 1).round(10)
    draws = estimate.draws("inclusion_probability", "series").T
    parts = [
        pd.DataFrame(
            {"series": name, "mean": q.mean(), "low": edges[:-1], "high": edges[1:]}
        ).assign(density=np.histogram(q, edges, density=True)[0])
        for name, q in zip(estimate.names("series"), draws, strict=True)
    ]
    return pd.concat(parts).sort_values("mean", ascending=False, kind="stable")


def draw_loadings(figure: Figure, data: pd.DataFrame, kind: str = "shock") -> None:
    grid = data.pivot_table("median_per_sd", "series", "shock_label", sort=False)
    draw_signed_grid(figure.subplots(), grid, f"Effect of a {kind} of one standard deviation")


def draw_inclusion(figure: Figure, data: pd.DataFrame) -> None:
    axes = figure.subplots()
    grid = data.pivot_table("density", "series", "low", sort=False)
    rows = np.arange(len(grid) + 1)
    cells = axes.pcolormesh([*grid.columns, 1], rows, grid, cmap="Blues", vmin=0)
    means = data.groupby("series", sort=False)["mean"].first()
    axes.plot(means, rows[:-1] + 0.5, "o", color="white", mec=BLACK, mew=0.7, markersize=4.5)
    label_rows(axes, grid.index)
    axes.set(xlabel="Probability of inclusion, q", xlim=(0, 1))
    figure.colorbar(cells, label="Posterior density", aspect=max(12, len(grid)), pad=0.02)
