"""Estimates on growing samples (A19), their forecasts (A20) and predictive likelihoods (A5.d).

One chain follows the sample as it grows, so each origin starts where the last one ended.
"""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from textdsge.forecast.components import Forecast, forecast_components
from textdsge.forecast.mixtures import normal_log_density
from textdsge.inference.components import PRESAMPLE, Components
from textdsge.inference.components_chain import ComponentsChain
from textdsge.kernels.program import Floats
from textdsge.sources.series import read_series
from textdsge.studies.common.seeds import job_generator
from textdsge.studies.stars.data import model_data
from textdsge.studies.stars.model import benchmark_model, stars_model
from textdsge.studies.stars.quantities import SERIES, STARS, reported_paths
from textdsge.studies.stars.records import Record, write_records
from textdsge.studies.stars.settings import BENCHMARKED, switches_of

SETTLING = 20  # sweeps discarded after each new quarter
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
) -> None:
    """Stage: `origins` are the first and the last."""
    model, data = stars_model(switches_of(variant)), read_series(series)
    rng, quarters = (
        job_generator(seed, "stars", "recursive", variant),
        pd.period_range(*origins, freq="Q"),
    )
    rows: list[Record] = []
    for done, (origin, latest) in enumerate(_follow(model, data, quarters, schedule, rng), start=1):
        paths = reported_paths(model, latest)
        rows += [("star", origin, 0, name, paths[name][:, -1].mean()) for name in STARS]
        if len(outcomes := data.loc[origin + 1 : last_outcome].iloc[:horizon]):
            forecast = forecast_components(model, latest, len(outcomes), rng)
            rows += _point_forecasts(origin, forecast, latest)
            rows += _log_scores(origin, forecast, outcomes)
            rows += _predictive_likelihoods(origin, forecast, outcomes.iloc[0])
        progress(done, len(quarters))
    write_records(rows, records)


def follow_benchmarks(
    *,
    series: Path,
    records: Path,
    origins: list[str],
    last_outcome: str,
    horizon: int,
    schedule: dict[str, int],
    seed: int,
) -> None:
    """Stage: the UC-SV model of price inflation, and of wage inflation."""
    data, rows = read_series(series), list[Record]()
    for name in BENCHMARKED:
        model, rng = benchmark_model(name), job_generator(seed, "stars", "benchmark", name)
        for origin, latest in _follow(
            model, data, pd.period_range(*origins, freq="Q"), schedule, rng
        ):
            if len(outcomes := data.loc[origin + 1 : last_outcome].iloc[:horizon]):
                forecast = forecast_components(model, latest, len(outcomes), rng)
                rows += _point_forecasts(origin, forecast, latest)
                rows += _log_scores(origin, forecast, outcomes)
    write_records(rows, records)


def _follow(
    model: Components,
    data: pd.DataFrame,
    origins: pd.PeriodIndex,
    schedule: Mapping[str, int],
    rng: np.random.Generator,
) -> Iterator[tuple[pd.Period, dict[str, Floats]]]:
    chain = ComponentsChain(model, model_data(data.loc[: origins[0]]), rng)
    chain.warm_up(schedule["warmup"])
    for origin in origins:
        chain.observe(model_data(data.loc[:origin]))
        chain.warm_up(SETTLING)
        yield origin, chain.sample(schedule["draws"], 1, PRESAMPLE)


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
