"""Stages: the recovered equation's modes and weights, and the scores of each way to start."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import softmax

from textdsge.forecast.predictive import read_predictions
from textdsge.forecast.warm_starts import compare_last_origin, worst_verdict
from textdsge.inference.draws import read_groups
from textdsge.model.load import load_model
from textdsge.report.findings import Findings, write_findings
from textdsge.report.tables import write_table
from textdsge.report.wording import ahead, format_number, listed, signed, with_minus
from textdsge.sources.tables.series import read_series
from textdsge.stages.evaluation.names import PAPER_HORIZONS
from textdsge.stages.names import SIMULATED
from textdsge.stages.settings.specs import RECOVERED
from textdsge.studies.text_dsge.robustness.captions import caption_under
from textdsge.studies.text_dsge.robustness.scores import summed_scores
from textdsge.studies.text_dsge.robustness.starts import (
    FRESH,
    FULL_SAMPLE_STARTS,
    SEPARATE_RHAT,
    WARM,
)
from textdsge.studies.text_dsge.robustness.variants import RULE_AND_CALVO, variant_named

DESCRIBED = ["theta_p", "theta_w", "rho_d", "rho_phi", "stderr_e_phi"]
# Two starts found one mode if no mean differs by more than so many posterior sds. It is wide
# because the chains are short.
SAME_MODE = 2.5
_READING = (
    "Its Monte Carlo error, in brackets, takes the chains' place as given. Rows share a mode if no "
    f"posterior mean differs by more than {SAME_MODE} standard deviations. Weights are among the "
    "modes found, and the other columns are posterior means from short chains."
)


def show_recovered_modes(
    *,
    model: Path,
    observables: Path,
    masses: list[Path],
    no_text: Path,
    fresh: Path,
    warm: Path,
    draws: Path,
    modes_table: list[Path],
    starts_table: list[Path],
    findings: Path,
    notes: list[str],
) -> None:
    modes = mode_table(pd.concat(map(pd.read_csv, masses)))
    _write_modes(modes, load_model(model).labels, modes_table, notes)
    runs = {FRESH: read_predictions(fresh), WARM: read_predictions(warm)}
    posterior = read_groups(draws)["posterior"]
    starts = start_table(runs, read_predictions(no_text), read_series(observables), posterior)
    _write_starts(starts, starts_table, notes)
    source = ", on simulated data" * (SIMULATED in notes)
    opening = f"We searched for the posterior's modes under the recovered equation{source}."
    sentences = [opening, *_sentences(modes, starts)]
    write_findings(Findings([" ".join(sentences)], notes=notes), findings)


def show_variant_modes(
    *, model: Path, masses: list[Path], table: list[Path], notes: list[str]
) -> None:
    """The table is empty if no variant has chains in separate modes."""
    apart = [rows for rows in map(pd.read_csv, masses) if len(rows)]
    columns = ["variant", "start", "log_mass", "mc_se", "mode", "weight", *RULE_AND_CALVO]
    data = pd.DataFrame(columns=columns)
    if apart:
        data = mode_table(pd.concat(apart), "variant", RULE_AND_CALVO)
    data = data.rename(columns={"start": "chain"})
    keys = {"Run": [variant_named(name).label for name in data["variant"]], "Chain": data["chain"]}
    text = (
        f"The variants and placebos with an R-hat above {SEPARATE_RHAT}, which have not converged "
        "because their chains stay in separate modes. Each row is the mode in which one chain "
        "stopped. The log mass is the mode's own marginal likelihood, from reduced runs, less "
        f"that of the run's heaviest mode. {_READING}"
    )
    caption = caption_under(RECOVERED, "Runs whose chains stay in separate modes", text, notes)
    write_table(data, table, caption, _shown(keys, data, RULE_AND_CALVO, load_model(model).labels))


def mode_table(
    masses: pd.DataFrame, by: str = "origin", described: Sequence[str] = DESCRIBED
) -> pd.DataFrame:
    """A row a posterior, which `by` names, and start. `masses` has a row for each parameter."""
    posteriors = {name: _weigh(rows, list(described)) for name, rows in masses.groupby(by)}
    return pd.concat(posteriors, names=[by]).reset_index()


def _weigh(rows: pd.DataFrame, described: list[str]) -> pd.DataFrame:
    table = rows.groupby("start", sort=False)[["log_mass", "mc_se"]].first()
    means, sds = (rows.pivot(index="start", columns="parameter", values=v) for v in ("mean", "sd"))
    firsts: list[str] = []  # the start that first found each mode
    for start in table.index:
        gaps = (means - means.loc[start]).abs() / np.sqrt((sds**2 + sds.loc[start] ** 2) / 2)
        same = [first for first in firsts if gaps.loc[first].max() <= SAME_MODE]
        firsts += [start] * (not same)
        table.loc[start, "mode"] = 1 + firsts.index(same[0] if same else start)
    pooled = table.groupby("mode")["log_mass"].mean()
    return table.assign(
        log_mass=table["log_mass"] - pooled.max(),
        mode=table["mode"].astype(int),
        weight=table["mode"].map(pd.Series(softmax(pooled), pooled.index)),
    ).join(means[described])


def start_table(
    runs: Mapping[str, xr.Dataset], no_text: xr.Dataset, data: pd.DataFrame, posterior: xr.Dataset
) -> pd.DataFrame:
    """A row a recursion and horizon, with how its last origin compares with `posterior`."""
    reference, tables = summed_scores(no_text, data), {}
    for start, run in runs.items():
        own, gaps = summed_scores(run, data), compare_last_origin(run, posterior)
        tables[start] = own.assign(
            gain=own["score"] - reference["score"],
            gain_mc_se=np.hypot(own["mc_se"], reference["mc_se"]),
            last_origin_gap=gaps["gap_in_sds"].abs().max(),
            last_origin=worst_verdict(gaps["verdict"]),
        )
    return pd.concat(tables, names=["start", "horizon"]).reset_index()


def _shown(
    keys: Mapping[str, object], data: pd.DataFrame, described: list[str], labels: Mapping[str, str]
) -> pd.DataFrame:
    masses = [with_minus(f"{row.log_mass:.1f} ({row.mc_se:.1f})") for row in data.itertuples()]
    weights = data["weight"].map("{:.3f}".format)
    shown = pd.DataFrame({**keys, "Mode": data["mode"], "Log mass": masses, "Weight": weights})
    return shown.join(data[described].rename(columns=labels))


def _write_modes(
    data: pd.DataFrame, labels: Mapping[str, str], paths: list[Path], notes: list[str]
) -> None:
    keys = {"Origin": data["origin"], "Start": data["start"].map(FULL_SAMPLE_STARTS)}
    text = (
        "The mode that each start leads to, with data up to each origin; the last has the full "
        "sample. The log mass is the mode's own marginal likelihood, from reduced runs, less that "
        f"of the origin's heaviest mode. {_READING}"
    )
    caption = caption_under(RECOVERED, "Modes and their weights", text, notes)
    write_table(data, paths, caption, _shown(keys, data, DESCRIBED, labels))


def _gains(starts: pd.DataFrame, start: str) -> dict[int, str]:
    rows = starts[(starts["start"] == start) & starts["horizon"].isin(PAPER_HORIZONS)]
    return {row.horizon: f"{signed(row.gain)} ({row.gain_mc_se:.1f})" for row in rows.itertuples()}


def _write_starts(data: pd.DataFrame, paths: list[Path], notes: list[str]) -> None:
    rows = [
        {"Start": FULL_SAMPLE_STARTS[start]}
        | {f"Gain, h = {horizon}": gain for horizon, gain in _gains(data, start).items()}
        | {"Last origin's largest gap, in sds": f"{row['last_origin_gap']:.1f}"}
        | {"Against the full sample": row["last_origin"]}
        for start, row in data.groupby("start").first().iterrows()
    ]
    text = (
        "Gains in the joint log score over no text, with Monte Carlo errors in brackets. Fresh "
        "chains start at each origin's core-only mode with no loadings, and are those of the "
        "forecast comparison. Warm starts carry on from the last origin's chains. An error does "
        "not show what another mode would score."
    )
    caption = caption_under(RECOVERED, "Fresh chains against warm starts", text, notes)
    write_table(data, paths, caption, pd.DataFrame(rows))


def _sentences(modes: pd.DataFrame, starts: pd.DataFrame) -> Iterator[str]:
    last = modes[modes["origin"] == modes["origin"].max()]
    found = last.groupby("mode")[["log_mass", "theta_w", "weight"]].mean()
    own = found.loc[last.set_index("start")["mode"][FRESH]]
    yield (
        f"With the full sample, {len(last)} starting points lead to {len(found)} "
        f"mode{'s' * (len(found) != 1)}. The mode that chains reach from the estimate without "
        f"text has a weight of {own['weight']:.3f} among them."
    )
    if (other := found.loc[found["theta_w"].idxmax()]).name != own.name:
        yield (
            "The mode with the stickiest wages has a Calvo probability of "
            f"{format_number(other['theta_w'], 2)}, and its log mass differs from that one's by "
            f"{signed(other['log_mass'] - own['log_mass'])} points."
        )
    masses = modes.pivot(index="origin", columns="start", values="log_mass")
    gaps = [f"{signed(gap)} in {at}" for at, gap in (masses[WARM] - masses[FRESH]).items()]
    yield (
        "A recursive forecast can start fresh chains at each origin, or carry on from the last "
        "origin's chains, which is a warm start. The log mass of the mode that warm starts find, "
        f"less that of the mode that fresh chains find, is {listed(gaps)}."
    )
    fresh, warm = _gains(starts, FRESH), _gains(starts, WARM)
    if fresh:
        yield (
            f"In forecasts {ahead(list(fresh))}, text adds {listed([*fresh.values()])} points to "
            f"the log score with fresh chains, and {listed([*warm.values()])} with warm starts. "
            "Monte Carlo errors are in brackets."
        )
