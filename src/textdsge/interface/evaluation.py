"""Does a block of series help? Its forecasts out of sample, and placebos in its place."""

import warnings
from collections.abc import Sequence
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.analysis.placebos import KINDS, make_placebo, shift_between
from textdsge.chains import Report
from textdsge.errors import InputError
from textdsge.forecast.comparison import (
    JOINT,
    Comparison,
    log_score_table,
    score_benchmark,
    significance_table,
)
from textdsge.forecast.predictive import join_replicates
from textdsge.forecast.recursive import follow_modes, forecast_recursively
from textdsge.forecast.scores import score_predictions
from textdsge.inference.chain import Schedule
from textdsge.inference.convergence import summarise_parameters
from textdsge.inference.estimation import Estimation
from textdsge.inference.limits import MC_LIMIT
from textdsge.interface.estimate import MODE_STARTS, schedule_for, search_modes
from textdsge.interface.running import Runner, check_request, check_whole
from textdsge.model.model import Model, observed_data

WITHOUT, WITH = "none", "noncore"
REPLICATES = 2
ACTUAL = "actual"


def evaluate_forecasts(
    model: Model,
    data: pd.DataFrame,
    noncore: pd.DataFrame | None = None,
    seed: int = 1,
    *,
    first_origin: str | pd.Period,
    draws: int = 100,
    states: Sequence[str] = (),
    factors: int | Literal["auto"] | None = None,
    cores: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Estimate the model again in each quarter from `first_origin`, and score its forecasts.

    Each estimate uses the data up to its own origin. The rows are the model without the series
    (`spec` is "none"), with them ("noncore"), and an autoregressive benchmark ("ar"), each from 1
    to 8 quarters ahead. The columns are those of `tables/log_scores.csv`. Two more compare a row
    with "none": `mean_gain`, in log points an origin, and its Diebold-Mariano `p_value`.

    `draws` is the number kept from each of eight chains at each origin. The other arguments are
    those of `estimate`.
    """
    check_request(draws, seed)
    runner, estimations = Runner(cores, progress), {WITHOUT: Estimation.checked(model, data)}
    if noncore is not None:
        estimations[WITH] = Estimation.checked(model, data, noncore, states=states, factors=factors)
    origins = _origins(estimations[WITHOUT].data.index, first_origin)
    first, *streams = np.random.default_rng(seed).spawn(1 + REPLICATES * len(estimations))
    search = partial(follow_modes, estimations[WITHOUT], origins, MODE_STARTS, first)
    (modes,), tasks = runner.run("Searching for the mode at each origin", [search]), []
    for estimation in estimations.values():
        # As in the pipeline, chains start afresh at each origin if the series load on states.
        start, fresh = schedule_for(estimation, draws), bool(estimation.states)
        later = Schedule(start.warmup if fresh else 30, draws, start.thin // 2)
        schedules = [Schedule(start.warmup, draws, later.thin), *[later] * (len(origins) - 1)]
        for _ in range(REPLICATES):
            arguments = estimation, origins, modes, "hamiltonian", schedules, streams.pop(0)
            tasks.append(partial(forecast_recursively, *arguments, fresh=fresh))
    runs, outcomes = iter(runner.run("Forecasting", tasks)), observed_data(model, data)
    scores = {
        spec: score_predictions(
            join_replicates([[next(runs)] for _ in range(REPLICATES)]), outcomes
        )
        for spec in estimations
    }
    scores |= score_benchmark(scores[WITHOUT].terms, outcomes)
    comparison = Comparison(scores, dict.fromkeys(scores, WITHOUT))
    if any(map(comparison.imprecise, scores)):
        message = f"Some scores have a Monte Carlo error above {MC_LIMIT:g}. Ask for more `draws`."
        warnings.warn(message, stacklevel=2)
    tests = significance_table(comparison).query(f"loss == '{JOINT}'")
    gains = tests.set_index(["spec", "horizon"])[["mean_gain", "p_value"]].astype(float)
    return log_score_table(comparison).join(gains, on=["spec", "horizon"])


def _origins(quarters: pd.Index, first_origin: str | pd.Period) -> list[pd.Period]:
    if not isinstance(quarters, pd.PeriodIndex):
        raise InputError("The data have no dates, which origins need. Index them by quarter.")
    names = list(quarters.astype(str))
    if (first := str(first_origin).upper()) not in names[1:-1]:
        raise InputError(
            f"first_origin: got {first[:40]!r}. Give a quarter after {names[0]} and before "
            f"{names[-1]}, written like them."
        )
    return list(quarters[names.index(first) : -1])


def placebo_test(
    model: Model,
    data: pd.DataFrame,
    noncore: pd.DataFrame,
    seed: int = 1,
    *,
    kinds: Sequence[str] = KINDS,
    number: int = 5,
    parameters: Sequence[str] | None = None,
    draws: int = 500,
    states: Sequence[str] = (),
    factors: int | Literal["auto"] | None = None,
    cores: int | None = None,
    progress: bool = True,
) -> pd.DataFrame:
    """Compare how far `noncore` moves the estimates with how far series without news move them.

    There are three `kinds` of placebo, and the model is estimated with `number` of each. "shifted"
    moves the series to the wrong dates. "correlated" is noise with their persistence and their
    correlations, and "independent" is noise with their persistence alone.

    The first row, of `kind` "actual", is for the series themselves. `shift` is the root mean square
    change in the posterior means of `parameters` (by default, all), in posterior standard
    deviations without the series. `converged` covers both estimates behind a row. The other
    arguments are those of `estimate`.
    """
    check_request(draws, seed)
    check_whole("number", number, 1, 1000)
    if isinstance(kinds, str) or not set(kinds) <= set(KINDS):
        raise InputError(f"kinds: got {kinds!r}. Give a list of some of {', '.join(KINDS)}.")
    names = model.estimated if parameters is None else list(parameters)
    if not names or not set(names) <= set(model.estimated):
        raise InputError(f"parameters: give a list of some of {', '.join(model.estimated)}.")
    runner, actual = (
        Runner(cores, progress),
        Estimation.checked(model, data, noncore, states=states, factors=factors),
    )
    if actual.series is None:
        raise InputError("noncore: there are no series to test. Give a DataFrame.")
    rows = [(kind, n) for kind in dict.fromkeys(kinds) for n in range(1, number + 1)]
    estimations = [Estimation.checked(model, data), actual] + [
        Estimation.checked(
            model,
            data,
            make_placebo(actual.series, *row, number, seed),
            states=states,
            factors=factors,
        )
        for row in rows
    ]
    first, *streams = np.random.default_rng(seed).spawn(1 + len(estimations))
    modes = search_modes(estimations[0], first, runner)

    def sample(estimation: Estimation, rng: np.random.Generator, report: Report) -> xr.Dataset:
        groups = estimation.sample(
            modes, "hamiltonian", schedule_for(estimation, draws), rng, report
        )
        return groups["posterior"][model.estimated]

    tasks = [partial(sample, *pair) for pair in zip(estimations, streams, strict=True)]
    without, *others = (
        summarise_parameters(posterior)
        for posterior in runner.run(f"Estimating {len(tasks)} times", tasks)
    )
    table = pd.DataFrame([(ACTUAL, 0), *rows], columns=["kind", "number"]).assign(
        shift=[shift_between(without, own, names) for own in others],
        converged=[own["converged"].all() and without["converged"].all() for own in others],
    )
    if not table["converged"].all():
        count = f"{(~table['converged']).sum()} of {len(table)}"
        warnings.warn(f"{count} rows have not converged. Ask for more `draws`.", stacklevel=2)
    return table
