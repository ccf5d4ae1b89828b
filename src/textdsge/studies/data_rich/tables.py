"""Tables D3 to D5, and the table of modes."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.inference.blocks.indicator_modes import mode_leaders, mode_weights
from textdsge.inference.blocks.indicator_search import from_dataset
from textdsge.model.model import Model
from textdsge.report.captions import Caption
from textdsge.report.tables import write_table
from textdsge.report.wording import interval
from textdsge.studies.data_rich.dynamics import ERROR
from textdsge.studies.data_rich.names import RICH, SECTION, SLOPE, SPEC_LABELS
from textdsge.studies.data_rich.notes import GRADUAL, HELD, PLAIN
from textdsge.studies.data_rich.series import listed_series, measures

CORE, NON_CORE = "Core series", "Non-core series"
MODE_PARAMETERS = ("zeta", "iota", "s_2", "stderr_e_g", "stderr_e_chi")


def phillips_slope(model: Model, posterior: xr.Dataset) -> np.ndarray:
    """Footnote 11: the coefficient on marginal cost, were prices indexed to trend inflation."""
    beta, zeta, iota = 1 / (1 + model.values["r_a"] / 400), posterior["zeta"], posterior["iota"]
    return ((1 - zeta) * (1 - zeta * beta) / (zeta * (1 + beta * iota))).to_numpy()


def estimates(
    model: Model, summary: pd.DataFrame, draws: Mapping[str, xr.Dataset], published: pd.DataFrame
) -> pd.DataFrame:
    """`summary` is tables/posterior.csv."""
    slopes = []
    for spec, posterior in draws.items():
        slope = phillips_slope(model, posterior)
        slopes.append((spec, SLOPE, slope.mean(), *np.quantile(slope, [0.05, 0.95])))
    columns = ["spec", "parameter", "mean", "q05", "q95"]
    table = pd.concat([summary[[*columns, "rhat"]], pd.DataFrame(slopes, columns=columns)])
    labels = model.labels | {SLOPE: "Slope of the Phillips curve"}
    table.insert(2, "label", table["parameter"].map(labels))
    for name, rank in ("prior_q05", 0.05), ("prior_q95", 0.95):
        ends = {key: prior.quantiles(np.array([rank]))[0] for key, prior in model.priors.items()}
        table[name] = table["parameter"].map(ends)
    theirs = published.set_index(["spec", "parameter"]).add_prefix("published_")
    return table.join(theirs, on=["spec", "parameter"]).reset_index(drop=True)


def write_estimates(table: pd.DataFrame, paths: list[Path], notes: Sequence[str]) -> None:
    shown = {}
    for spec, rows in table.groupby("spec", sort=False):
        shown["Parameter"] = rows["label"].to_numpy()
        for prefix, words in ("", ""), ("published_", ", paper"):
            cells = rows[[f"{prefix}{name}" for name in ("mean", "q05", "q95")]].to_numpy()
            shown[SPEC_LABELS[str(spec)] + words] = np.array([interval(*row) for row in cells])
    worst = table.groupby("spec", sort=False)["rhat"].max()
    text = (
        "Posterior means and 90% intervals. Shocks are in percent. The largest R-hat is "
        + " and ".join(f"{worst[s]:.3f} ({SPEC_LABELS[s].lower()})" for s in SPEC_LABELS)
        + "."
    )
    caption = Caption("Regular and data-rich estimates", text, SECTION, "Table D3", notes)
    write_table(table, paths, caption, pd.DataFrame(shown))


def shares_by_series(shares: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Of the core series, indexed by spec and series."""
    rows = {
        (spec, name): table.loc[name]
        for name in measures()
        for spec, table in shares.items()
        if name in table.index
    }
    return pd.DataFrame(rows).T.rename_axis(["spec", "series"])


def shares_by_group(shares: pd.DataFrame) -> pd.DataFrame:
    """Means over the data-rich model's series, indexed likewise."""
    groups, is_core = listed_series()["group"], shares.index.isin(list(measures()))
    parts = []
    for name, part in (CORE, shares[is_core]), (NON_CORE, shares[~is_core]):
        parts += [part.mean().to_frame(name).T, part.groupby(groups, sort=False).mean()]
    return pd.concat({RICH: pd.concat(parts)}, names=["spec", "series"])


def write_shares(
    model: Model,
    shares: pd.DataFrame,
    published: pd.DataFrame,
    paths: list[Path],
    caption: Caption,
) -> None:
    theirs = published.set_index(["spec", "series"]).reindex(shares.index)
    labels, (specs, names) = listed_series()["label"], zip(*shares.index, strict=True)
    shown = {"Series": [labels.get(name, name) for name in names]}
    if len(set(specs)) > 1:
        shown["Model"] = [SPEC_LABELS[spec] for spec in specs]
    for source in shares:
        shown["Error" if source == ERROR else model.labels[source]] = [
            f"{ours:.2f}" + ("" if np.isnan(paper) else f" ({paper:.2f})")
            for ours, paper in zip(shares[source].abs(), theirs[source], strict=True)
        ]
    data = shares.join(theirs.add_prefix("published_")).reset_index()
    write_table(data, paths, caption, pd.DataFrame(shown))


def write_modes(
    model: Model, ends: xr.Dataset, held: xr.Dataset, paths: list[Path], notes: Sequence[str]
) -> None:
    """`held` is one draw of the parameters, held at the paper's means, and its mean `level`."""
    table = pd.DataFrame(ends["theta"].to_numpy(), columns=model.estimated)
    table.insert(0, "below_best", ends["level"].to_numpy())
    table.insert(0, "search", np.where(ends["is_gradual"], GRADUAL, PLAIN))
    table.loc[len(table)] = [HELD, *(float(held[name]) for name in ("level", *model.estimated))]
    table["below_best"] = table["below_best"][0] - table["below_best"]
    found = from_dataset(ends)
    table["mode"] = pd.Series(pd.factorize(np.array(mode_leaders(found)))[0] + 1, dtype="Int64")
    table["weight"] = pd.Series(mode_weights(found))
    modes = table.dropna(subset="mode").groupby("mode")
    shown = pd.concat([modes.head(1), table[-1:]])
    shown = shown.assign(
        mode=[*map(str, modes.groups), HELD],
        search=[*map(str, modes.size()), ""],
        below_best=shown["below_best"].round().astype(int),
        weight=[*(f"{weight:.2f}" for weight in modes["weight"].first()), ""],
    )
    labels = {"mode": "Mode", "search": "Searches", "below_best": "Log points below the best"}
    labels |= {"weight": "Weight"} | {name: model.labels[name] for name in MODE_PARAMETERS}
    shown = shown[list(labels)]
    text = (
        "One draw from each mode that a search found. The log points and the weights rest on an "
        "approximation to each mode's mass, which may be off by several log points. The estimates "
        "are those of the first mode. The last row holds the parameters at the paper's means."
    )
    caption = Caption("Modes of the data-rich posterior", text, SECTION, notes=notes)
    write_table(table, paths, caption, shown.rename(columns=labels))
