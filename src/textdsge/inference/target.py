"""The posterior to be explored: a model, its observables and perhaps a non-core block."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.kernels.kalman.likelihood import log_likelihoods
from textdsge.kernels.kalman.smoothed_shocks import smooth_shocks
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.posterior import Problem
from textdsge.kernels.mcmc.priors import log_prior
from textdsge.model.frames import quarterly_numbers
from textdsge.model.model import Model, observed_data, observed_sample, require_solvable
from textdsge.model.panel import build_panel, empty_panel, regressions_without_loadings
from textdsge.model.states import parse_state

MIN_USABLE_PERIODS = 12
MAX_COLLAPSED = 200


def core_problem(model: Model, data: pd.DataFrame) -> Problem:
    if not model.estimated:
        raise InputError(f"{model.origin}: nothing is estimated. Add an estimated_params block.")
    if model.estimation_obstacles:
        raise InputError("\n".join(model.estimation_obstacles))
    sample = observed_sample(model, observed_data(model, data))
    require_solvable(model)
    panel = empty_panel(len(data), len(model.shocks))
    return Problem(model.program, model.prior_table, sample, panel)


def core_log_posterior(core: Problem, theta: Floats) -> Floats:
    """Log likelihood plus log prior for each row of `theta`, for a problem with no block."""
    theta = np.ascontiguousarray(theta)
    regressions = regressions_without_loadings(core.panel)
    likelihood = log_likelihoods(core.program, core.sample, core.panel, regressions, theta, True)
    return likelihood + np.array([log_prior(core.priors, row) for row in theta])


def find_targets(model: Model, states: Sequence[str]) -> list[int]:
    """The kernels' index of each of `states`, in the model that `extend_model` gives for them."""
    places = {name: i for i, name in enumerate(model.variables)}
    places |= {name: len(model.program.steady) + i for i, name in enumerate(model.shocks)}
    return [places[parse_state(state).variable] for state in states]


def smoothed_paths(core: Problem, theta: Floats, own_units: bool, targets: list[int]) -> Floats:
    """The mean of the targets, or else of the shocks, given the observables: (periods, .)."""
    ones = np.ones(len(targets)) if targets else core.panel.spread
    panel = build_panel(np.empty((len(core.sample.values) + 1, 0)), ones, targets=targets)
    smoothed = smooth_shocks(
        core.program,
        core.sample,
        panel,
        regressions_without_loadings(panel),
        np.tile(theta, (WIDTH, 1)),
        not own_units,
        np.random.default_rng(0),
    )
    return smoothed.loaded[0]


def _smoothed_spread(core: Problem, mode: Floats, own_units: bool, targets: list[int]) -> Floats:
    """The standard deviations of the shocks or targets, smoothed at the core-only mode (B.2).

    The paper averages 100 draws of the shocks; this is the limit of that average.
    """
    spread = smoothed_paths(core, mode, own_units, targets).std(axis=0, ddof=1)
    return np.where(spread > 0, spread, 1.0)  # a shock that is switched off has no scale


def with_block(
    core: Problem,
    series: pd.DataFrame | None,
    mode: Floats,
    own_units: bool,
    targets: list[int],
    trend: bool,
) -> Problem:
    """Add non-core `series`, as `align_series` gives them; their first row serves only as a lag.

    `mode` is the core-only posterior mode, in the parameters' own units.
    """
    if series is None:
        return core
    values = np.vstack([np.full(series.shape[1], np.nan), series])
    spread = _smoothed_spread(core, mode, own_units, targets)
    return core._replace(panel=build_panel(values, spread, own_units, None, targets, trend))


def check_gap_patterns(series: pd.DataFrame, states: int, what: str) -> None:
    """Each pattern of gaps adds `states` observables to the filter."""
    usable = (series.notna() & series.shift().notna()).drop_duplicates()
    patterns = int(usable.any(axis=1).sum())
    if patterns * states > MAX_COLLAPSED:
        raise InputError(
            f"{what}: {patterns} patterns of gaps times {states} states to load on is more than "
            f"{MAX_COLLAPSED}. Drop the series with gaps of their own, or load on fewer states."
        )


def align_series(series: pd.DataFrame, periods: pd.Index, what: str) -> pd.DataFrame:
    """The non-core series over the observables' periods, each with enough data to estimate."""
    series = quarterly_numbers(series, what)
    if not series.index.isin(periods).any():
        raise InputError(
            f"{what}: the dates run from {series.index[0]} to {series.index[-1]}, the observables' "
            f"from {periods[0]} to {periods[-1]}. Give both the same kind of dates, overlapping."
        )
    series = series.reindex(periods)
    for name, column in series.items():
        pairs = pd.concat([column.shift(), column], axis=1).dropna().to_numpy()
        if len(pairs) < MIN_USABLE_PERIODS:
            raise InputError(
                f"{what}, column {name}: only {len(pairs)} periods of the sample have both a value "
                f"and its lag. Supply at least {MIN_USABLE_PERIODS}, or drop the column."
            )
        if np.ptp(pairs, axis=0).min() == 0 or 1 - np.corrcoef(pairs.T)[0, 1] ** 2 < 1e-12:
            raise InputError(
                f"{what}, column {name}: it is constant or follows exactly from its own lag, so it "
                "measures no shock. Drop the column."
            )
    return series
