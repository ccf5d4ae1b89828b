"""Stage: score the real-time forecasts against first releases and against final data."""

import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.forecast import comparison
from textdsge.forecast.autoregression import predict_from_vintages
from textdsge.forecast.names import BENCHMARK
from textdsge.forecast.predictive import HORIZONS, read_predictions
from textdsge.forecast.scores import score_against
from textdsge.forecast.vintages import Vintages
from textdsge.kernels.arrays import Floats
from textdsge.model.load import load_model
from textdsge.model.model import Model, observed_data
from textdsge.report.captions import Caption
from textdsge.report.figures import write_figure
from textdsge.report.files import by_stem
from textdsge.report.plots.forecasts import draw_running_totals
from textdsge.report.plots.style import GREY, Look
from textdsge.report.tables import write_table
from textdsge.report.wording import with_minus
from textdsge.stages.evaluation.contest import Contest
from textdsge.stages.evaluation.names import forecaster_label
from textdsge.stages.looks import spec_look
from textdsge.stages.names import NO_TEXT
from textdsge.stages.real_time.findings import FINAL, FIRST, SHOWN_HORIZONS, horizon_label
from textdsge.stages.settings.real_time import SECTION
from textdsge.stages.units import display_scale

SURVEY = "spf_median"
SURVEY_HORIZONS = (0, 1, 4)


def evaluate_real_time(
    *,
    model: Path,
    vintages: Path,
    predictions: list[Path],
    survey: list[Path],
    exhibits: list[Path],
    specs: list[str],
    centred: list[str],
    notes: list[str],
) -> None:
    loaded, files = load_model(model), by_stem(exhibits)
    tables = Vintages.read(vintages).tables
    known = Vintages({vintage: observed_data(loaded, own) for vintage, own in tables.items()})
    predicted = dict(zip(specs, map(read_predictions, predictions), strict=True))
    origins = [pd.Period(name, "Q") for name in predicted[specs[0]]["origin"].to_numpy()]
    benchmark = predict_from_vintages({str(own): known.known_at(own) for own in origins}, HORIZONS)
    if benchmark is None:
        warnings.warn("The AR benchmark is left out: too few quarters have no gap.", stacklevel=1)
    else:
        predicted[BENCHMARK] = benchmark
    horizons, labels = (
        range(HORIZONS + 1),
        {name: loaded.labels[name] for name in loaded.observables},
    )
    outcomes = {
        kind: known.outcomes(origins, horizons, centred, kind == FINAL) for kind in (FIRST, FINAL)
    }
    if np.isnan(outcomes[FIRST]).all():
        raise InputError("real_time.vintages: no forecast has an outcome yet. Add later vintages.")
    contests = {
        kind: Contest(
            {spec: score_against(own, values) for spec, own in predicted.items()},
            dict.fromkeys(predicted, NO_TEXT),
            labels,
            notes,
        )
        for kind, values in outcomes.items()
    }
    for kind, name in (FIRST, "log_scores"), (FINAL, "log_scores_final"):
        caption = Caption("Joint log scores", notes=contests[kind].notes(predicted))
        write_table(comparison.log_score_table(contests[kind]), files[name], caption)
    _write_gains(contests, files["gains"])
    medians = [_survey_errors(path, origins, list(labels), outcomes) for path in survey]
    _write_errors(loaded, contests, medians, files["point_forecasts"])
    _write_running_gains(contests[FIRST], files["running_gains"])


def _write_gains(contests: dict[str, Contest], paths: list[Path]) -> None:
    parts = {}
    for kind, contest in contests.items():
        tests = comparison.significance_table(contest, delay=1).query("loss == 'log_score'")
        tests = tests.set_index(["spec", "horizon"])[["mean_gain", "p_value"]].astype(float)
        scores = comparison.log_score_table(contest).join(tests, on=["spec", "horizon"])
        parts[kind] = scores.assign(gain=scores["mean_gain"] * scores["origins"])
    table = pd.concat(parts, names=["outcomes"]).reset_index("outcomes")
    table = table[
        ["outcomes", "spec", "horizon", "score", "mc_se", "origins", "gain", "p_value", "imprecise"]
    ]
    rows = table[table["horizon"].isin(SHOWN_HORIZONS)]
    cells = [
        with_minus(
            f"{row.score:.1f} ({row.mc_se:.1f})"
            if pd.isna(row.gain)
            else f"{row.gain:+.1f} ({row.mc_se:.1f}){'*' * bool(row.p_value < 0.05)}"
        )
        for row in rows.itertuples()
    ]
    shown = _by_horizon(rows, cells, {"Against": rows["outcomes"].str.capitalize()})
    text = (
        "The model without text shows its joint log score, summed over origins. Other rows show "
        "their gain over it; higher is better. Monte Carlo errors are in brackets, and a star "
        "marks a Diebold-Mariano p-value under 0.05. The nowcast is for the quarter in which the "
        "forecast is made."
    )
    notes = contests[FIRST].notes(contests[FIRST].scores)
    write_table(table, paths, Caption("Log scores in real time", text, SECTION, notes=notes), shown)


def _by_horizon(
    rows: pd.DataFrame, cells: Sequence[object], keys: dict[str, pd.Series]
) -> pd.DataFrame:
    names = ["SPF median" if spec == SURVEY else forecaster_label(spec) for spec in rows["spec"]]
    columns = {name: own.to_numpy() for name, own in keys.items()} | {"Forecaster": names}
    long = pd.DataFrame(
        columns | {"horizon": [*map(horizon_label, rows["horizon"])], "cell": cells}
    )
    wide = long.pivot_table("cell", list(columns), "horizon", aggfunc="first", sort=False)
    return wide.reset_index()


def _survey_errors(
    path: Path, origins: list[pd.Period], names: list[str], outcomes: dict[str, Floats]
) -> pd.DataFrame:
    """`path` has the columns origin, horizon, observable and forecast."""
    cells = pd.MultiIndex.from_product(
        [map(str, origins), range(HORIZONS + 1), names], names=["origin", "horizon", "observable"]
    )
    forecasts = pd.read_csv(path, index_col=cells.names)["forecast"].reindex(cells)
    parts = {}
    for kind, values in outcomes.items():
        squares = ((values.ravel() - forecasts) ** 2).dropna().groupby(["horizon", "observable"])
        parts[kind] = pd.DataFrame({"rmse": squares.mean() ** 0.5, "origins": squares.size()})
    return pd.concat(parts, names=["outcomes"]).reset_index().assign(spec=SURVEY)


def _write_errors(
    model: Model, contests: dict[str, Contest], medians: list[pd.DataFrame], paths: list[Path]
) -> None:
    parts = {kind: comparison.accuracy_table(contest) for kind, contest in contests.items()}
    table = pd.concat([pd.concat(parts, names=["outcomes"]).reset_index("outcomes"), *medians])
    rows = table[(table["outcomes"] == FIRST) & table["horizon"].isin(SURVEY_HORIZONS)]
    rows = rows.sort_values(
        "observable", key=lambda own: own.map(model.observables.index), kind="stable"
    )
    scales = [display_scale(model, name) for name in rows["observable"]]
    cells = [rmse * scale for rmse, (scale, _) in zip(rows["rmse"], scales, strict=True)]
    keys = {
        "Variable": rows["observable"].map(model.labels),
        "Unit": pd.Series([unit for _, unit in scales]),
    }
    text = "Against first releases. The data file adds final data, every horizon and the CRPS."
    if medians:
        text += (
            " The survey's Treasury bill rate stands in for the funds rate, and its output growth"
            " is less recent population growth. Forecasters answer in the middle of the quarter,"
            " and see daily and monthly data that the model does not."
        )
    notes = contests[FIRST].notes(contests[FIRST].scores)
    caption = Caption("Root mean squared errors in real time", text, SECTION, notes=notes)
    write_table(table, paths, caption, _by_horizon(rows, cells, keys))


def _write_running_gains(contest: Contest, paths: list[Path]) -> None:
    baseline = NO_TEXT if NO_TEXT in contest.scores else next(iter(contest.scores))
    others = [spec for spec in contest.scores if spec != baseline] or [baseline]
    gains = {
        spec: contest.terms(spec, "log_score") - contest.terms(baseline, "log_score")
        for spec in others
    }
    table = comparison.cumulated(gains).query(f"horizon in {SHOWN_HORIZONS}")
    benchmark = Look(forecaster_label(BENCHMARK), GREY, (1, 1))
    looks = {spec: benchmark if spec == BENCHMARK else spec_look(spec) for spec in others}
    text = (
        f"Running sums of the gain in the joint log score over “{forecaster_label(baseline)}”, "
        "against first releases, by the quarter that was forecast."
    )
    caption = Caption(
        "When the real-time scores were won and lost", text, SECTION, notes=contest.notes(others)
    )
    write_figure(
        partial(draw_running_totals, looks=looks, unit="Log points"), table, paths, caption, 4.6
    )
