"""Stage: score every specification's forecasts, and make their tables and figures."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.errors import InputError
from textdsge.forecast.autoregression import predict_autoregressions
from textdsge.forecast.predictive import read_predictions
from textdsge.forecast.scores import Scores, outcomes_of, score_predictions
from textdsge.inference.draws import read_groups
from textdsge.model.load import load_model
from textdsge.report.files import by_stem
from textdsge.studies.text_dsge.evaluation import figures, measures, tables, warm_starts
from textdsge.studies.text_dsge.evaluation.contest import Contest, comparable_with
from textdsge.studies.text_dsge.evaluation.names import BENCHMARK, STRAYED
from textdsge.studies.text_dsge.exhibits.catalogue import NO_TEXT
from textdsge.studies.text_dsge.exhibits.dynamics import display_scale, read_outcomes
from textdsge.studies.text_dsge.exhibits.published import comparable_scores


def evaluate_forecasts(
    *,
    model: Path,
    predictions: list[Path],
    observables: list[Path],
    cold: list[Path],
    exhibits: list[Path],
    specs: list[str],
    cold_specs: list[str],
    notes: list[str],
    published: Path | None = None,
    draws: Sequence[Path] = (),
    drawn_specs: Sequence[str] = (),
) -> None:
    """`predictions` and `observables` follow `specs`; `cold` and `draws`, their own lists."""
    loaded = load_model(model)
    cold_runs = dict(zip(cold_specs, cold, strict=True))
    posteriors = dict(zip(drawn_specs, draws, strict=True))
    scores, data, fans, starts, ends = {}, {}, {}, {}, {}
    for spec, path, source in zip(specs, predictions, observables, strict=True):
        predicted, data[spec] = read_predictions(path), read_outcomes(loaded, source)
        if np.isnan(outcomes_of(predicted, data[spec])).all():
            raise InputError(
                f"{source}: no quarter follows a forecast's origin, so there is nothing to score. "
                "Start the forecasts earlier."
            )
        scores[spec] = score_predictions(predicted, data[spec])
        fans[spec] = figures.fan_quantiles(predicted)
        if spec in cold_runs:
            cold_run = read_predictions(cold_runs[spec])
            starts[spec] = warm_starts.compare_starts(predicted, cold_run, data[spec])
        if spec in posteriors:
            posterior = read_groups(posteriors[spec], ["posterior"])["posterior"]
            ends[spec] = warm_starts.compare_last_origin(predicted, posterior)
    if main := next((spec for spec in specs if comparable_with(spec) == NO_TEXT), None):
        scores |= _benchmark(scores[main].terms, data[main])
    unsettled, strayed = warm_starts.differing(starts), warm_starts.differing(ends)
    for spec in strayed:
        warnings.warn(f"In {spec}, {STRAYED}. See tables/last_origin.csv.", stacklevel=2)
    labels = {name: loaded.labels[name] for name in loaded.observables}
    scales = {name: display_scale(loaded, name) for name in labels}
    contest = Contest(scores, labels, notes, unsettled, scales, bool(published), strayed)
    files = by_stem(exhibits)
    _write_scores(contest, comparable_scores(published, notes), files)
    figures.write_fans(contest, fans, data[contest.featured], files)
    if starts:
        tables.write_warm_starts(contest, pd.concat(starts, names=["spec"]).reset_index(0), files)
    if ends:
        table = pd.concat(ends, names=["spec"]).reset_index(0)
        tables.write_last_origin(contest, table, loaded.labels, files)


def _benchmark(terms: xr.Dataset, data: pd.DataFrame) -> dict[str, Scores]:
    origins = terms["origin"].to_numpy().tolist()
    predicted = predict_autoregressions(data, origins, terms.sizes["horizon"])
    if predicted is None:
        warnings.warn(
            f"The AR benchmark is left out: the quarters without gaps up to {origins[0]} are too "
            "few to estimate it.",
            stacklevel=2,
        )
        return {}
    return {BENCHMARK: score_predictions(predicted, data)}


def _write_scores(
    contest: Contest, published: pd.DataFrame, files: Mapping[str, list[Path]]
) -> None:
    accuracy = measures.accuracy_table(contest)
    tables.write_log_scores(contest, published, files)
    tables.write_accuracy(contest, accuracy, files)
    tables.write_significance(contest, files)
    tables.write_coverage(contest, files)
    figures.write_ratios(contest, accuracy, files)
    figures.write_cumulative_errors(contest, files)
    figures.write_gains(contest, files)
    figures.write_histograms(contest, files)
