"""Stage: the weight of each of the baseline's modes, and the evidence for the link to shocks."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.inference.draws import read_groups
from textdsge.model.load import load_model
from textdsge.report.captions import Caption
from textdsge.report.tables import write_table
from textdsge.studies.text_dsge.robustness.modes import PAPER_PERSISTENCE, PAPER_REGION, name_modes
from textdsge.studies.text_dsge.robustness.variants import SECTION

TEMPERED = "tempering"
SOURCES = {
    "dispersed": "From the prior",
    "paper_start": "From the paper's means",
    TEMPERED: "Tempering",
}
DESCRIBED = ["gamma_r", "gamma_pi", "theta_p", "theta_w"]
BATCHES = 8  # of each run of tempering
MIN_ROUND_TRIPS = 20


def weigh_modes(
    *,
    model: Path,
    dispersed: Path,
    paper_start: list[Path],
    tempered: list[Path],
    modes_table: list[Path],
    link_table: list[Path],
    notes: list[str],
) -> None:
    loaded = load_model(model)
    runs = [read_groups(path, [TEMPERED])[TEMPERED] for path in tempered]
    trips = sum(int(run.attrs["round_trips"]) for run in runs)
    if trips < MIN_ROUND_TRIPS:
        notes = [*notes, f"tempering has not converged (round trips: {trips})"]
    batches = {
        "dispersed": _walkers([dispersed], loaded.estimated),
        "paper_start": _walkers(paper_start, loaded.estimated),
        TEMPERED: [part for run in runs for part in _batches(run)],
    }
    batches = {source: parts for source, parts in batches.items() if parts}
    _write_modes(mode_table(batches, loaded.labels), loaded.labels, modes_table, notes)
    links = link_table_of(runs).assign(round_trips=trips)
    _write_links(links, loaded.labels, link_table, notes)


def _walkers(paths: Sequence[Path], parameters: Sequence[str]) -> list[pd.DataFrame]:
    posteriors = [read_groups(path)["posterior"][list(parameters)] for path in paths]
    return [
        posterior.isel(chain=walker, drop=True).to_dataframe()
        for posterior in posteriors
        for walker in range(posterior.sizes["chain"])
    ]


def _batches(run: xr.Dataset) -> list[pd.DataFrame]:
    draws = run["theta"].isel(level=0).transpose("draw", "parameter").to_pandas()
    return [draws.iloc[rows] for rows in np.array_split(np.arange(len(draws)), BATCHES)]


def mode_table(
    batches: Mapping[str, Sequence[pd.DataFrame]], labels: Mapping[str, str]
) -> pd.DataFrame:
    """A row a mode and source of draws. Errors come from the spread over a source's batches."""
    keyed = {
        (source, number): batch.reset_index(drop=True)
        for source, parts in batches.items()
        for number, batch in enumerate(parts)
    }
    pooled = pd.concat(keyed, names=["source", "batch", "draw"]).reset_index(["source", "batch"])
    pooled = pooled.reset_index(drop=True)
    mode = name_modes(pooled.drop(columns=["source", "batch"]), labels).rename("mode")
    shares = pd.crosstab([pooled["source"], pooled["batch"]], mode, normalize="index")
    order = list(dict.fromkeys([*shares.mean().sort_values(ascending=False).index, PAPER_REGION]))
    by_source = shares.reindex(columns=order, fill_value=0.0).groupby("source")
    table = pd.DataFrame({"weight": by_source.mean().unstack(), "mc_se": by_source.sem().unstack()})
    return table.reset_index().join(pooled[DESCRIBED].groupby(mode).mean(), on="mode")


def link_table_of(runs: Sequence[xr.Dataset]) -> pd.DataFrame:
    """A row for each of the first run's links, to which the others' are interpolated.

    The error is the larger of the runs' own and of their spread.
    """
    tables = []
    for run in runs:
        means = run["theta"].sel(parameter=DESCRIBED).mean("draw").to_dataset("parameter")
        levels = means.merge(run[["link", "log_ratio", "log_ratio_se"]]).swap_dims(level="link")
        table = levels.drop_vars("level").interp(link=runs[0]["link"].to_numpy()).to_dataframe()
        tables.append(table)
    by_link = pd.concat(tables).groupby("link", sort=False)
    own = by_link["log_ratio_se"].agg(np.linalg.norm) / len(runs)
    table = by_link[["log_ratio", *DESCRIBED]].mean()
    table.insert(1, "mc_se", np.fmax(own, by_link["log_ratio"].sem()))
    return table.reset_index()


def _write_modes(
    data: pd.DataFrame, labels: Mapping[str, str], paths: list[Path], notes: list[str]
) -> None:
    cells = data["weight"].map("{:.2f}".format) + data["mc_se"].map(" ({:.2f})".format)
    shares = data.assign(cell=cells).pivot(index="mode", columns="source", values="cell")
    shown = shares[[source for source in SOURCES if source in shares]].join(
        data.groupby("mode")[DESCRIBED].first()
    )
    shown = shown.loc[data["mode"].unique()].reset_index()
    text = (
        "The share of the baseline's draws in each mode, with its Monte Carlo error, and the "
        "posterior means there. Tempering's shares are the modes' weights; plain chains agree "
        "with them only if they pass between modes often enough. Modes are parted at valleys in "
        "the pooled draws' marginal densities. In the paper's region, the persistence of labour "
        f"supply and of government spending both exceed {PAPER_PERSISTENCE}."
    )
    caption = Caption("Modes of the posterior (printed equation)", text, SECTION, notes=notes)
    write_table(data, paths, caption, shown.rename(columns={**labels, **SOURCES, "mode": "Mode"}))


def _write_links(
    data: pd.DataFrame, labels: Mapping[str, str], paths: list[Path], notes: list[str]
) -> None:
    words = {"link": "Link", "log_ratio": "Log Bayes factor", "mc_se": "Monte Carlo error"}
    text = (
        "The series load on factors whose correlation with the shocks is the link. A link "
        "of one is the paper's model; at zero the series say nothing about the economy. The Bayes "
        "factor is against a link of zero. The other columns are posterior means at that link. "
        f"Round trips between the two ends: {data['round_trips'].iloc[0]}."
    )
    caption = Caption("How closely the topics are tied to the shocks", text, SECTION, notes=notes)
    write_table(
        data, paths, caption, data[[*words, *DESCRIBED]].rename(columns={**labels, **words})
    )
