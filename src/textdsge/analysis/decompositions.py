"""Variance and historical decompositions, by shock or by groups of shocks."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from textdsge.analysis.draws import Draws
from textdsge.analysis.smoothing import Smoothed
from textdsge.analysis.tables import by_draw, tidy
from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.model.dynare.definition import suggest

INITIAL_STATE, MEASUREMENT_ERROR = "initial state", "measurement error"
Groups = Mapping[str, Sequence[str]]


def variance_table(
    draws: Draws, variables: list[str], horizons: Sequence[int], groups: Groups
) -> pd.DataFrame:
    """Percent of each forecast error's variance. Horizon 1 is the quarter of impact.

    A variable that nothing moves by some horizon has NaN there.
    """
    rules, (sources, members) = draws.rules(variables), _sources(draws.model.shocks, groups)
    explained = np.cumsum(rules.responses(max(horizons) - 1) ** 2, axis=1) @ members
    explained = explained[:, np.subtract(horizons, 1)]
    error = (rules.measured @ rules.error_covariance * rules.measured).sum(axis=2)
    error = np.broadcast_to(error[:, None, :, None], (*explained.shape[:-1], 1))
    parts = np.concatenate([explained, error], axis=-1)
    with np.errstate(invalid="ignore"):
        percents = 100 * parts / parts.sum(axis=-1, keepdims=True)
    axes = {"horizon": horizons, "variable": variables, "source": [*sources, MEASUREMENT_ERROR]}
    return by_draw(percents, axes)


def history_table(
    smoothed: Smoothed, variables: list[str], groups: Groups, horizon: int = 0
) -> pd.DataFrame:
    """What each source adds to each variable's distance from its steady state, on average.

    No source is a residual: each comes from the smoother, and together they give the data. The
    table runs on for `horizon` quarters, in which the sources give the forecast.
    """
    draws, means = smoothed.draws, smoothed.means
    rules = draws.rules(smoothed.stationary(variables))
    sources, members = _sources(draws.model.shocks, groups)
    shocks, errors = (
        np.pad(own, [(0, 0), (0, horizon), (0, 0)]) for own in (means.shocks, means.errors)
    )
    quarters = smoothed.quarters
    if horizon:
        quarters = pd.period_range(quarters[0], quarters[-1] + horizon)
    parts = [
        rules.paths(shocks[..., None] * members),
        rules.paths(np.zeros_like(shocks)[..., None], means.first_state.mT),
        (errors @ rules.measured.mT)[..., None],
    ]
    axes = {
        "quarter": quarters,
        "variable": variables,
        "source": [*sources, INITIAL_STATE, MEASUREMENT_ERROR],
    }
    return tidy(axes, mean=np.concatenate([part.mean(axis=0) for part in parts], axis=-1))


def _sources(shocks: list[str], groups: Groups) -> tuple[list[str], Floats]:
    """The groups and then the shocks in none, and which shocks belong to each."""
    if not isinstance(groups, Mapping):
        raise InputError('groups: give a dictionary, as in {"supply": ["e_a", "e_mu"]}.')
    named = {name: [own] if isinstance(own, str) else list(own) for name, own in groups.items()}
    grouped = [shock for own in named.values() for shock in own]
    for shock in grouped:
        if shock not in shocks:
            raise InputError(f"groups: no shock is named `{shock}`. {suggest(str(shock), shocks)}")
        if grouped.count(shock) > 1:
            raise InputError(f"groups: `{shock}` is listed twice. Put it in one group.")
    alone = {shock: [shock] for shock in shocks if shock not in grouped}
    for name in named.keys() & {*alone, INITIAL_STATE, MEASUREMENT_ERROR}:
        raise InputError(f"groups: `{name}` is the name of another source. Rename the group.")
    named |= alone
    return list(named), np.array([[s in own for own in named.values()] for s in shocks], float)
