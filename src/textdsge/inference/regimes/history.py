"""Filter, smooth and forecast across breaks, each unforeseen and believed to be permanent.

A state keeps its level across a break, by its name. A state that is new starts at its steady state.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from textdsge.kernels.arrays import Floats
from textdsge.kernels.kalman.given_system import Matrices, Passes, filter_and_smooth
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.model.regime import Regime, State
from textdsge.model.sample import as_sample, starting_from


class Spell(NamedTuple):
    """A regime at its values, and its quarters' observables. A row of gaps is a forecast."""

    regime: Regime
    data: pd.DataFrame


class _Filtered:
    """One spell's filter, from the state that the spell before it left, if there is one."""

    def __init__(self, spell: Spell, before: State | None) -> None:
        self.model, (self.solution, steady) = spell.regime.model, spell.regime.solve()
        self.data, solution = spell.data[self.model.observables], self.solution
        self._sample, states = as_sample(self.data.to_numpy()), len(steady)
        self.carried = np.zeros((states, 0))  # picks this spell's states from those before
        if before:
            self._sample = starting_from(self._sample, *before.deviations(solution.states, steady))
            self.carried = before.selection(solution.states)
        found = self.passes(np.zeros(states))
        self.log_likelihood, self.means = float(found.log_likelihood), found.means
        self.covariances = found.covariances.reshape(len(self.means), states, states)
        self.last = State(solution.states, steady + self.means[-1], self.covariances[-1])

    def passes(self, later: Floats) -> Passes:
        solution = self.solution
        parts = (
            solution.mean[None],
            np.vstack([solution.measurement, solution.transition]),
            np.vstack([solution.direct, solution.impact]),
            solution.shock_covariance,
            solution.error_covariance,
            later[None],
        )
        *matrices, in_lanes = (np.tile(part, (WIDTH, 1, 1)).copy(order="C") for part in parts)
        found = filter_and_smooth(Matrices(*matrices), self._sample, in_lanes)
        return Passes(*(array[0] for array in found))

    def table(self, values: Floats) -> pd.DataFrame:
        return pd.DataFrame(np.broadcast_to(values, self.data.shape), *self.data.axes)

    def variances(self) -> Floats:
        """Of the observables, given the data of earlier periods."""
        rows, direct = self.solution.measurement, self.solution.direct
        noise = direct @ self.solution.shock_covariance @ direct.T + self.solution.error_covariance
        return (rows @ self.covariances[:-1] * rows).sum(axis=2) + noise.diagonal()


class History:
    """Spells in their order, from a stationary start."""

    def __init__(self, spells: Sequence[Spell]) -> None:
        self._spells: list[_Filtered] = []
        for spell in spells:
            self._spells.append(_Filtered(spell, self.last if self._spells else None))
        self.data = pd.concat(spell.data for spell in self._spells)
        self.log_likelihoods = [spell.log_likelihood for spell in self._spells]

    @property
    def last(self) -> State:
        """The state in the last period, given all the data."""
        return self._spells[-1].last

    @property
    def steady_state(self) -> pd.DataFrame:
        """Of the observables, in the regime of each period."""
        return self._joined(spell.solution.mean for spell in self._spells)

    def predictions(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """The mean and standard deviation of the observables, given the data of earlier periods."""
        moves = self._joined(s.means[:-1] @ s.solution.measurement.T for s in self._spells)
        return self.steady_state + moves, self._joined(s.variances() ** 0.5 for s in self._spells)

    @cached_property
    def shocks(self) -> pd.DataFrame:
        """Their means given all the data; zero where a regime lacks the shock."""
        tables: list[pd.DataFrame] = []
        later = np.zeros(len(self.last.names))
        for spell in reversed(self._spells):
            found = spell.passes(later)
            tables.insert(0, pd.DataFrame(found.shocks, spell.data.index, spell.model.shocks))
            later = found.in_start[0] @ spell.carried
        return pd.concat(tables).fillna(0.0)

    def contributions(self) -> dict[str, pd.DataFrame]:
        """What each shock's history adds to the observables.

        The rest is due to the first state, changes of steady state, and white measurement error.
        """
        names = self.shocks.columns
        effects, by_spell = np.zeros((0, len(names))), []
        for spell in self._spells:
            solution, effects, paths = spell.solution, spell.carried @ effects, []
            own = np.eye(len(names))[names.get_indexer(spell.model.shocks)]
            for shocks in self.shocks.loc[spell.data.index].to_numpy():
                paths.append(solution.measurement @ effects + solution.direct @ own * shocks)
                effects = solution.transition @ effects + solution.impact @ own * shocks
            by_spell.append(np.reshape(paths, (*spell.data.shape, len(names))))
        return {name: self._joined(p[..., j] for p in by_spell) for j, name in enumerate(names)}

    def _joined(self, values: Iterable[Floats]) -> pd.DataFrame:
        return pd.concat(spell.table(own) for spell, own in zip(self._spells, values, strict=True))
