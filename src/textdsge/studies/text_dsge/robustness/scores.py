"""Stage: joint log scores of the main variants."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.forecast.predictive import read_predictions
from textdsge.forecast.scores import log_scores, outcomes_of
from textdsge.inference.limits import MC_LIMIT
from textdsge.report.tables import write_table
from textdsge.report.wording import signed
from textdsge.sources.tables.series import read_series
from textdsge.stages.evaluation.names import IMPRECISE, PAPER_HORIZONS
from textdsge.studies.text_dsge.robustness.captions import caption_under
from textdsge.studies.text_dsge.robustness.variants import REFERENCES, variant_named


def score_variants(
    *,
    predictions: list[Path],
    observables: list[Path],
    table: list[Path],
    variants: list[str],
    notes: list[str],
    suffix: str = "",
) -> None:
    """`predictions` and `observables` hold a file for each of `variants`."""
    runs = list(map(read_predictions, predictions))
    origins = min((run["origin"].to_numpy() for run in runs), key=len)
    scores = {
        name: summed_scores(run.sel(origin=origins), read_series(source))
        for name, run, source in zip(variants, runs, observables, strict=True)
    }
    data = with_gains(scores)
    if data["imprecise"].any():
        notes = [*notes, f"* {IMPRECISE}"]
    text = (
        "Joint log scores, and gains over no text on the same observables, with Monte Carlo errors "
        "in brackets. The baseline and no text are those of the forecast comparison; the others "
        "have chains of their own length. Chains that pass between modes too seldom can bias a "
        "score in a way that its error does not show. Even without look-ahead in the topics, the "
        "data are revised and the transcripts were not yet public."
    )
    if len(origins) < (most := max(run.sizes["origin"] for run in runs)):
        text += (
            f" Every row sums over the same {len(origins)} of the {most} origins, evenly spaced."
        )
    caption = caption_under(suffix, "Log scores of the main variants", text, notes)
    write_table(data, table, caption, _shown(data))


def summed_scores(predictions: xr.Dataset, data: pd.DataFrame) -> pd.DataFrame:
    outcomes = outcomes_of(predictions, data)
    total = log_scores(predictions, outcomes, summed=True)
    origins = np.isfinite(outcomes).any(axis=2).sum(axis=0)
    columns = {"score": total.value, "mc_se": total.se, "origins": origins}
    return pd.DataFrame(columns, predictions.indexes["horizon"]).query("origins > 0")


def with_gains(scores: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """A row a variant and horizon. `scores` has each variant's `score` and `mc_se` by horizon."""
    tables = {}
    for name, own in scores.items():
        other = scores[variant_named(name).reference]
        if variant_named(name).family == REFERENCES:
            other = other * np.nan
        tables[name] = own.assign(
            gain=own["score"] - other["score"],
            gain_mc_se=np.hypot(own["mc_se"], other["mc_se"]),
            imprecise=(own["mc_se"] > MC_LIMIT).any(),
        )
    return pd.concat(tables, names=["variant", "horizon"]).reset_index()


def _shown(data: pd.DataFrame) -> pd.DataFrame:
    rows: dict[str, dict[str, str]] = {}
    for cell in data[data["horizon"].isin(PAPER_HORIZONS)].itertuples():
        label = variant_named(cell.variant).label + " *" * cell.imprecise
        row = rows.setdefault(label, {"Variant": label})
        row[f"Score, h = {cell.horizon}"] = f"{cell.score:.1f} ({cell.mc_se:.1f})"
        gain = f"{signed(cell.gain)} ({cell.gain_mc_se:.1f})" if pd.notna(cell.gain) else ""
        row[f"Gain, h = {cell.horizon}"] = gain
    return pd.DataFrame(rows.values())
