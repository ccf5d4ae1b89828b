"""Stage: score every specification's forecasts, and make their tables and figures."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.forecast import comparison, warm_starts
from textdsge.forecast.comparison import score_benchmark
from textdsge.forecast.predictive import read_predictions
from textdsge.forecast.scores import outcomes_of, score_predictions
from textdsge.inference.draws import read_groups
from textdsge.model.load import load_model
from textdsge.model.model import observed_data
from textdsge.report.files import by_stem
from textdsge.sources.tables.series import read_series
from textdsge.stages.evaluation import figures, tables
from textdsge.stages.evaluation.contest import Contest, comparable_with
from textdsge.stages.evaluation.names import STRAYED
from textdsge.stages.evaluation.published import comparable_scores
from textdsge.stages.names import NO_TEXT
from textdsge.stages.units import display_scale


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
        predicted, data[spec] = read_predictions(path), observed_data(loaded, read_series(source))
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
        scores |= score_benchmark(scores[main].terms, data[main])
    unsettled, strayed = warm_starts.differing(starts), warm_starts.differing(ends)
    for spec in strayed:
        warnings.warn(f"In {spec}, {STRAYED}. See tables/last_origin.csv.", stacklevel=2)
    labels = {name: loaded.labels[name] for name in loaded.observables}
    scales = {name: display_scale(loaded, name) for name in labels}
    baselines = {spec: comparable_with(spec) for spec in scores}
    contest = Contest(scores, baselines, labels, notes, unsettled, scales, bool(published), strayed)
    files = by_stem(exhibits)
    _write_scores(contest, comparable_scores(published, notes), files)
    figures.write_fans(contest, fans, data[contest.featured], files)
    if starts:
        tables.write_warm_starts(contest, pd.concat(starts, names=["spec"]).reset_index(0), files)
    if ends:
        table = pd.concat(ends, names=["spec"]).reset_index(0)
        tables.write_last_origin(contest, table, loaded.labels, files)


def _write_scores(
    contest: Contest, published: pd.DataFrame, files: Mapping[str, list[Path]]
) -> None:
    accuracy = comparison.accuracy_table(contest)
    tables.write_log_scores(contest, published, files)
    tables.write_accuracy(contest, accuracy, files)
    tables.write_significance(contest, files)
    tables.write_coverage(contest, files)
    figures.write_ratios(contest, accuracy, files)
    figures.write_cumulative_errors(contest, files)
    figures.write_gains(contest, files)
    figures.write_histograms(contest, files)
