"""Estimates on growing samples (A19), their forecasts (A20) and predictive likelihoods (A5.d).

One chain follows the sample as it grows, so each origin starts where the last one ended.
"""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from textdsge.chains import run_chain
from textdsge.forecast.components import Forecast, forecast_components
from textdsge.forecast.mixtures import normal_log_density
from textdsge.inference.chain import Schedule
from textdsge.inference.components.chain import ComponentsChain
from textdsge.inference.components.model import Components
from textdsge.inference.components.runs import GrowingRun
from textdsge.kernels.arrays import Floats
from textdsge.sources.tables.series import read_series
from textdsge.stages.seeds import job_generator
from textdsge.studies.stars.data import model_data
from textdsge.studies.stars.model import benchmark_model, stars_model
from textdsge.studies.stars.quantities import SERIES, STARS, reported_paths
from textdsge.studies.stars.records import Record, write_records
from textdsge.studies.stars.settings import BENCHMARKED, switches_of

JOINT = "joint"


def follow_variant(
    *,
    series: Path,
    records: Path,
    variant: str,
    origins: list[str],
    last_outcome: str,
    horizon: int,
    schedule: dict[str, int],
    seed: int,
    progress: Callable[[int, int], None],
    checkpoint: Path | None = None,
) -> None:
    """Stage: `origins` are the first and the last."""
    model, data = stars_model(switches_of(variant)), read_series(series)
    rng = job_generator(seed, "stars", "recursive", variant)

    def describe(origin: pd.Period, latest: Mapping[str, Floats]) -> Iterator[Record]:
        paths = reported_paths(model, latest)
        yield from (("star", origin, 0, name, paths[name][:, -1].mean()) for name in STARS)
        if len(outcomes := data.loc[origin + 1 : last_outcome].iloc[:horizon]):
            forecast = forecast_components(model, latest, len(outcomes), rng)
            yield from _point_forecasts(origin, forecast, latest)
            yield from _log_scores(origin, forecast, outcomes)
            yield from _predictive_likelihoods(origin, forecast, outcomes.iloc[0])

    run = _growing_run(model, data, origins, schedule, rng, describe)
    run_chain(run, rng, progress, checkpoint)
    write_records(run.rows, records)


def follow_benchmarks(
    *,
    series: Path,
    records: Path,
    origins: list[str],
    last_outcome: str,
    horizon: int,
    schedule: dict[str, int],
    seed: int,
    checkpoint: Path | None = None,
) -> None:
    """Stage: the UC-SV model of price inflation, and of wage inflation."""
    data = read_series(series)

    def follow(name: str) -> list[list[str]]:
        model, rng = benchmark_model(name), job_generator(seed, "stars", "benchmark", name)

        def describe(origin: pd.Period, latest: Mapping[str, Floats]) -> Iterator[Record]:
            if len(outcomes := data.loc[origin + 1 : last_outcome].iloc[:horizon]):
                forecast = forecast_components(model, latest, len(outcomes), rng)
                yield from _point_forecasts(origin, forecast, latest)
                yield from _log_scores(origin, forecast, outcomes)

        run = _growing_run(model, data, origins, schedule, rng, describe)
        run_chain(run, rng, None, checkpoint and checkpoint.with_suffix(f".{name}"))
        return run.rows

    write_records([row for name in BENCHMARKED for row in follow(name)], records)


def _growing_run(
    model: Components,
    data: pd.DataFrame,
    origins: list[str],
    schedule: Mapping[str, int],
    rng: np.random.Generator,
    describe: Callable[[pd.Period, Mapping[str, Floats]], Iterator[Record]],
) -> GrowingRun:
    quarters = pd.period_range(*origins, freq="Q")
    samples = [model_data(data.loc[:origin]) for origin in quarters]
    return GrowingRun(
        ComponentsChain(model, samples[0], rng),
        samples,
        Schedule(schedule["warmup"], schedule["draws"], thin=1),
        lambda number, latest: [list(map(str, row)) for row in describe(quarters[number], latest)],
    )


def _point_forecasts(
    origin: pd.Period, forecast: Forecast, latest: Mapping[str, Floats]
) -> Iterator[Record]:
    for name, path in zip(forecast.names, forecast.mean.mean(axis=0).T, strict=True):
        if name in SERIES:
            if name == "output":
                name, path = "gdp_growth", 4 * np.diff(path, prepend=latest[name][:, -1].mean())
            yield from (("mean", origin, h, name, value) for h, value in enumerate(path, start=1))


def _log_scores(origin: pd.Period, forecast: Forecast, outcomes: pd.DataFrame) -> Iterator[Record]:
    for column, name in enumerate(forecast.names):
        if name in BENCHMARKED:
            centre, sd = forecast.centre[..., column, None], forecast.sd[..., column, None, None]
            scores = _log_mean(normal_log_density(outcomes[[name]].to_numpy(), centre, sd**2))
            yield from (("log_score", origin, h, name, s) for h, s in enumerate(scores, start=1))


def _predictive_likelihoods(
    origin: pd.Period, forecast: Forecast, outcome: pd.Series
) -> Iterator[Record]:
    """(81): each series' density given the past and the quarter's other series and surveys.

    JOINT is that of the six together. Each half of the draws gives an estimate too.
    """
    columns = [j for j, name in enumerate(forecast.names) if name.startswith((*SERIES, "survey"))]
    names = np.array(forecast.names)[columns]
    actual = outcome[names].to_numpy()
    hidden = {name: names == name for name in SERIES if name in names}
    if len(hidden) == len(SERIES):
        hidden[JOINT] = np.isin(names, SERIES)
    cases = np.array([actual, *(np.where(mask, np.nan, actual) for mask in hidden.values())])
    centre, covariance = forecast.centre[:, :1, columns], forecast.covariance[:, columns]
    terms = np.nan_to_num(normal_log_density(cases, centre, covariance[:, None][..., columns]))
    first, second = np.array_split(terms, 2)
    for measure, part in {"likelihood": terms, "first_half": first, "second_half": second}.items():
        whole, *given = _log_mean(part)
        for name, value in zip(hidden, given, strict=True):
            yield measure, origin, 1, name, whole - value


def _log_mean(logs: Floats) -> Floats:
    return logsumexp(logs, axis=0) - np.log(len(logs))
