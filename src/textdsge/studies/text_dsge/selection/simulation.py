"""Simulated observables and series that load on known states, to test the scan."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from textdsge.kernels.arrays import Floats
from textdsge.model.model import Model, extend_model
from textdsge.model.states import parse_state

BURN_IN = 1000  # quarters
OWN_LAG, NOISE_SD = 0.4, 0.4
COLUMN_SIZE = 0.2  # the root mean square of what one column adds to a series


def simulate(
    model: Model,
    values: Mapping[str, float],
    states: Sequence[str],
    pattern: Floats,
    quarters: pd.PeriodIndex,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, pd.DataFrame, Floats]:
    """The observables, the series, and their loadings: `pattern` with each column rescaled.

    Loadings that were estimated on one state are far too small or large for most others.
    """
    model = extend_model(model, states)
    solution, count = model.solve(values), BURN_IN + len(quarters)
    shocks = rng.normal(size=(count, len(model.shocks))) * np.diag(solution.shock_covariance) ** 0.5
    lagged = np.zeros((count, len(solution.states)))
    for t in range(1, count):
        lagged[t] = solution.transition @ lagged[t - 1] + solution.impact @ shocks[t - 1]
    paths = lagged @ solution.variable_transition.T + shocks @ solution.variable_impact.T
    names = [*model.variables, *model.shocks]
    truth = pd.DataFrame(np.hstack([paths, shocks])[BURN_IN:], quarters, names)
    errors = rng.multivariate_normal(0 * solution.mean, solution.error_covariance, len(quarters))
    loaded = truth[[parse_state(state).variable for state in states]].to_numpy()
    loadings = pattern * COLUMN_SIZE / (np.sqrt((pattern**2).mean(axis=0)) * loaded.std(axis=0))
    series = (loaded - loaded.mean(axis=0)) @ loadings.T
    series += rng.normal(0, NOISE_SD, series.shape)
    for t in range(1, len(series)):
        series[t] += OWN_LAG * series[t - 1]
    data = truth[model.observables] + solution.mean + errors
    return data, pd.DataFrame(series, quarters), loadings
