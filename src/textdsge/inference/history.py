"""Filter, smooth and forecast across breaks, each unforeseen and believed to be permanent.

A state keeps its level across a break, by its name. A state that is new starts at its steady state.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import linalg
from statsmodels.tsa.statespace.kalman_smoother import SMOOTHER_STATE, KalmanSmoother

from textdsge.kernels.program import Floats
from textdsge.model.regime import Regime, Solved, State


class Spell(NamedTuple):
    """A regime at its values, and its quarters' observables. A row of gaps is a forecast."""

    regime: Regime
    data: pd.DataFrame


class History:
    """Spells in their order, from a stationary start. The filter's vector is [s_{t-1}; e_t]."""

    def __init__(self, spells: Sequence[Spell]) -> None:
        solved = [spell.regime.solve() for spell in spells]
        self._models = [spell.regime.model for spell in spells for _ in spell.data.index]
        self._solved = [
            s for s, spell in zip(solved, spells, strict=True) for _ in spell.data.index
        ]
        self.data = pd.concat([spell.data[spell.regime.model.observables] for spell in spells])
        rows = zip(self._models, self.data.iterrows(), strict=True)
        self._smoother = _smoother(self._solved, [row[m.observables] for m, (_, row) in rows])
        self._result = self._smoother.smooth(SMOOTHER_STATE)
        self.log_likelihood = pd.Series(self._result.llf_obs, self.data.index)

    @property
    def last(self) -> State:
        """The state in the last period, given all the data."""
        solution, steady = self._solved[-1]
        n, result = len(steady), self._result
        mean, covariance = result.predicted_state[:n, -1], result.predicted_state_cov[:n, :n, -1]
        return State(solution.states, steady + mean, 0.5 * (covariance + covariance.T))

    @property
    def steady_state(self) -> pd.DataFrame:
        """Of the observables, in the regime of each period."""
        return self._by_observable(self._smoother["obs_intercept"].T)

    def predictions(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The mean and standard deviation of the observables, given the data of earlier periods."""
        design, result = self._smoother["design"], self._result
        mean = np.einsum("ijt,jt->ti", design, result.predicted_state[:, :-1])
        rows, covariance = design.transpose(2, 0, 1), result.predicted_state_cov[..., :-1].T
        variance = (rows @ covariance * rows).sum(axis=2) + self._smoother["obs_cov"].diagonal()
        return self.steady_state + self._by_observable(mean), self._by_observable(variance) ** 0.5

    def shocks(self) -> pd.DataFrame:
        """Their means given all the data; zero where a regime lacks the shock."""
        rows = [
            dict(zip(model.shocks, vector[len(solved.steady_states) :], strict=False))
            for model, solved, vector in zip(
                self._models, self._solved, self._result.smoothed_state.T, strict=True
            )
        ]
        return pd.DataFrame(rows, self.data.index).fillna(0.0)

    def contributions(self) -> dict[str, pd.DataFrame]:
        """What each shock's history adds to the observables.

        The rest is due to the first state, changes of steady state, and white measurement error.
        """
        shocks, design = self.shocks(), self._smoother["design"]
        effects, paths = np.zeros((design.shape[1], shocks.shape[1])), []
        for t, (model, solved) in enumerate(zip(self._models, self._solved, strict=True)):
            columns = shocks.columns.get_indexer(model.shocks)
            rows = len(solved.steady_states) + np.arange(len(columns))
            effects[rows, columns] = shocks.iloc[t, columns]
            paths.append(design[..., t] @ effects)
            effects = self._smoother["transition"][..., t] @ effects
        by_shock = np.transpose(paths, (2, 0, 1))
        return dict(zip(shocks.columns, map(self._by_observable, by_shock), strict=True))

    def _by_observable(self, values: Floats) -> pd.DataFrame:
        pairs = zip(self._models, values, strict=True)
        rows = [dict(zip(model.observables, row, strict=False)) for model, row in pairs]
        return pd.DataFrame(rows, self.data.index)


def _smoother(periods: list[Solved], observations: list[pd.Series]) -> KalmanSmoother:
    """Each period's system, padded with zeros to the size of the largest."""
    size = max(sum(solved.solution.impact.shape) for solved in periods)
    width = max(map(len, observations))
    shapes = {
        "design": (width, size),
        "obs_intercept": (width,),
        "obs_cov": (width, width),
        "transition": (size, size),
        "state_intercept": (size,),
        "state_cov": (size, size),
    }
    systems = [_period(*pair) for pair in zip(periods, [*periods[1:], periods[-1]], strict=True)]
    smoother = KalmanSmoother(width, size, selection=np.eye(size))
    smoother.bind(np.array([_padded(row.to_numpy(), (width,), np.nan) for row in observations]))
    for name, shape in shapes.items():
        smoother[name] = np.stack([_padded(system[name], shape) for system in systems], axis=-1)

    first = periods[0].solution
    noise = first.impact @ first.shock_covariance @ first.impact.T
    stationary = linalg.solve_discrete_lyapunov(first.transition, noise, "bilinear")
    covariance = linalg.block_diag(stationary, first.shock_covariance)
    smoother.initialize_known(np.zeros(size), _padded(covariance, (size, size)))
    return smoother


def _period(now: Solved, following: Solved) -> dict[str, Floats]:
    solution, (later, steady) = now.solution, following
    states = len(solution.states)
    at_rest = State(solution.states, now.steady_states, np.zeros((states, states)))
    shift, known = at_rest.deviations(later.states, steady)
    rules = np.hstack([solution.transition, solution.impact])
    return {
        "design": np.hstack([solution.measurement, solution.direct]),
        "obs_intercept": solution.mean,
        "obs_cov": solution.error_covariance,
        "transition": at_rest.selection(later.states) @ rules,
        "state_intercept": shift,
        "state_cov": linalg.block_diag(known, later.shock_covariance),
    }


def _padded(array: Floats, shape: tuple[int, ...], fill: float = 0.0) -> Floats:
    out = np.full(shape, fill)
    out[tuple(map(slice, array.shape))] = array
    return out
