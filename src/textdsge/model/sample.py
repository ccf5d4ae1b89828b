"""The observables, and the state before them, arranged for the filter."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.kalman.sample import Sample, Start
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.solve.program import Program
from textdsge.model.dynare.definition import Definition, Volatility
from textdsge.model.dynare.options import DIFFUSE
from textdsge.model.solution import Solution
from textdsge.model.unit_roots import unit_root_basis

WIDE, STEADY = 2, 4  # as values of lik_init
WIDE_VARIANCE = 10.0


def as_sample(values: Floats) -> Sample:
    """From (periods, observables) with NaN for gaps. The first state is stationary."""
    values = np.array(values, dtype=float, order="C")
    stack, matrix = np.zeros((WIDTH, 0, 0)), np.zeros((0, 0))
    return Sample(
        values=np.nan_to_num(values),
        present=~np.isnan(values),
        start=Start(stack, stack, matrix, matrix, matrix, is_steady=False),
        centre=np.zeros(values.shape[1]),
        first_time=1.0,
        presample=0,
        regime=np.zeros(0, np.int64),
        volatility=np.zeros((0, 0, 2)),
    )


def starting_from(sample: Sample, mean: Floats, covariance: Floats) -> Sample:
    """`mean` is that of the first state, or has a row for each lane."""
    start = sample.start._replace(
        mean=np.broadcast_to(mean, (WIDTH, len(covariance)))[:, None].copy(),
        covariance=np.tile(covariance, (WIDTH, 1, 1)),
    )
    return sample._replace(start=start)


def sample_as_asked(
    model: Definition, program: Program, data: pd.DataFrame, solutions: Sequence[Solution]
) -> Sample:
    """With the options of the file's `estimation`. The `solutions` serve a diffuse start."""
    options = model.options
    if options.presample >= len(data):
        raise InputError(
            f"{options.place}: presample={options.presample} leaves none of the {len(data)} "
            "observations. Lower it, or give more data."
        )
    centre = data.mean().fillna(0).to_numpy() * options.prefilter
    sample = as_sample(data.to_numpy() - centre)
    start = sample.start._replace(is_steady=options.lik_init == STEADY)
    if options.lik_init == WIDE:
        rows = np.concatenate([program.observed, program.lagged])
        start = start._replace(opening=WIDE_VARIANCE * np.equal.outer(rows, rows))
    elif options.lik_init == DIFFUSE and solutions:
        start = _diffuse(start, min(solutions, key=lambda own: unit_root_basis(own).size))
    regime, volatility = _regimes(model, data.index)
    return sample._replace(
        start=start,
        centre=np.array(centre, dtype=float),
        first_time=(1 - len(data)) / 2 if options.prefilter else float(options.first_number),
        presample=options.presample,
        regime=regime,
        volatility=volatility,
    )


def special_options(model: Definition) -> list[str]:
    """Those of the file's requests that go beyond the plain filter, but for a diffuse start."""
    options = model.options
    asked = {
        "presample": options.presample,
        "prefilter": options.prefilter,
        f"lik_init={options.lik_init}": options.lik_init in (WIDE, STEADY),
        "observation_trends": model.trends,
        "heteroskedastic_filter": model.volatilities,
    }
    return [name for name, is_asked in asked.items() if is_asked]


def counts_observations(model: Definition) -> bool:
    """Whether it matters which row of the data comes first."""
    is_numbered = any(change.first.isdecimal() for change in model.volatilities)
    return is_numbered or (bool(model.trends) and not model.options.prefilter)


def _diffuse(start: Start, solution: Solution) -> Start:
    """As in Dynare, a state that moves no observable and no state does not count in the norm."""
    effects = np.abs(np.vstack([solution.measurement, solution.transition]))
    norm = np.diag(effects.max(axis=0, initial=0) >= 1e-10).astype(float)
    return start._replace(unit_roots=unit_root_basis(solution).T.copy(), norm=norm)


def _regimes(model: Definition, periods: pd.Index) -> tuple[Indices, Floats]:
    shocks, is_wide = model.names("shock"), model.options.lik_init == WIDE
    if not model.volatilities and not is_wide:
        return np.zeros(0, np.int64), np.zeros((0, 0, 2))
    sizes = np.tile([1.0, 0.0], (len(periods), len(shocks), 1))
    for change in model.volatilities:
        first, last = (_row(model, change, periods, end) for end in (change.first, change.last))
        rows = slice(max(first, 0), max(last + 1, 0))
        sizes[rows, shocks.index(change.shock)] = change.scale, change.value
    sizes[0] = (not is_wide), 0.0  # As in Dynare, the start alone decides the first period.
    distinct, regime = np.unique(sizes, axis=0, return_inverse=True)
    return regime.ravel().astype(np.int64), np.ascontiguousarray(distinct)


def _row(model: Definition, change: Volatility, periods: pd.Index, period: str) -> int:
    if period.isdecimal():
        return int(period) - model.options.first_number
    if getattr(periods, "freqstr", "") != "Q-DEC":
        raise InputError(
            f"{change.place}: {period} is a quarter, but the data are not dated by quarters. Date "
            "them, or give the numbers of the observations."
        )
    return (pd.Period(period, "Q") - periods[0]).n
