"""A model as it stands between two breaks: its solutions, and its likelihood from any start."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import NamedTuple, Self

import numpy as np

from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.kernels.kalman.given_system import Matrices, likelihood_and_gradient
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.solve.solver_steps import rule_gradient, solve_rules
from textdsge.model.compile.expectations import Expectations, add_at, compile_without_leads
from textdsge.model.compile.unit_roots import without_unobserved_unit_roots
from textdsge.model.model import Model
from textdsge.model.sample import starting_from
from textdsge.model.solution import Solution


class State(NamedTuple):
    """A normal distribution of lagged variables, in levels rather than deviations."""

    names: list[str]
    mean: Floats
    covariance: Floats

    def selection(self, states: Sequence[str]) -> Floats:
        """The matrix that picks `states` by name, with a row of zeros for each one unknown."""
        picks = [[name == state for name in self.names] for state in states]
        return np.array(picks, dtype=float).reshape(len(states), len(self.names))

    def deviations(self, states: Sequence[str], steady: Floats) -> tuple[Floats, Floats]:
        """The mean and covariance of `states` about `steady`, where the unknown ones are."""
        pick = self.selection(states)
        return pick @ self.mean - pick.sum(axis=1) * steady, pick @ self.covariance @ pick.T


class Solved(NamedTuple):
    solution: Solution
    steady_states: Floats  # the steady state of `solution.states`


class Regime:
    """Observed expectations come from powers of the transition matrix; see `expectations`."""

    def __init__(self, model: Model) -> None:
        compiled, self._leads = compile_without_leads(model._definition)
        program, self._registers = compiled.program, compiled.registers
        needed = np.concatenate([program.observed, self._leads.targets])
        stationary = without_unobserved_unit_roots(program._replace(observed=needed)).program
        self._program = stationary._replace(observed=program.observed)
        self.model, self.estimated = model, model.estimated
        self.states = [compiled.variables[i] for i in program.lagged]

    @property
    def values(self) -> dict[str, float]:
        registers = self._program.registers
        return {name: float(registers[self._registers[name]]) for name in self.model.values}

    def at(self, values: Mapping[str, float], fixed: Sequence[str] = ()) -> Self:
        """With the `values` of those parameters that the model has; `fixed` are not estimated."""
        other, registers = copy(self), self._program.registers.copy()
        for name in values.keys() & self.model.values.keys():
            registers[self._registers[name]] = values[name]
        other.estimated = [name for name in self.estimated if name not in fixed]
        estimated = np.array([self._registers[name] for name in other.estimated], dtype=np.int64)
        other._program = self._program._replace(registers=registers, estimated=estimated)
        return other

    def solve(self) -> Solved:
        """At the regime's own values, or an InputError that says why there is no solution."""
        (solved,) = self.solve_draws(self._program.registers[None, self._program.estimated])
        return solved

    def solve_draws(self, draws: Floats) -> list[Solved]:
        """One solution for each row of `draws` (n, estimated)."""
        solved = []
        for start in range(0, len(draws), WIDTH):
            batch = draws[start : start + WIDTH]
            rules, registers, expected = self._solve(np.resize(batch, (WIDTH, batch.shape[1])))
            rules[:, self._program.observed] += expected.rules
            for w, theta in enumerate(batch):
                if not np.isfinite(rules[w]).all():
                    self.model.solve(self.values | dict(zip(self.estimated, theta, strict=True)))
                    raise InputError(f"{self.model.origin}: a root is on the unit circle. Move it.")
                solved.append(self._solved(rules[w], registers[w]))
        return solved

    def likelihood(
        self, theta: Floats, sample: Sample, start: State | None
    ) -> tuple[Floats, Floats]:
        """The log likelihood and its gradient at `theta` (WIDTH, estimated).

        `start` is the state before the first period. Without it, the start is stationary.
        """
        program, observables = self._program, len(self._program.observed)
        rules, registers, expected = self._solve(theta)
        observed, lagged = program.steady[program.observed], program.steady[program.lagged]
        if start:
            sample = starting_from(sample, *start.deviations(self.states, registers[:, lagged]))
        stacked = [rules[:, program.observed] + expected.rules, rules[:, program.lagged]]
        parts = (
            registers[:, None, observed],
            *np.split(np.concatenate(stacked, axis=1), [len(lagged)], axis=2),
            registers[:, program.shock_covariance],
            registers[:, program.error_covariance],
        )
        matrices = Matrices(*map(np.ascontiguousarray, parts))
        values, found, in_start = likelihood_and_gradient(matrices, sample)

        in_observed, in_states = np.split(
            np.dstack([found.response, found.impact]), [observables], 1
        )
        in_targets, in_next, in_registers = expected.slopes(in_observed)
        for places, gradient in (
            (observed, found.mean[:, 0]),
            (lagged, -in_start[:, 0] * np.isin(self.states, start.names if start else [])),
            (program.shock_covariance, found.shock_covariance),
            (program.error_covariance, found.error_covariance),
        ):
            add_at(in_registers, places, gradient)
        in_rules = np.concatenate([in_observed, in_targets, in_states + in_next], axis=1)
        return values, rule_gradient(
            program,
            rules,
            registers[:, None].copy(),
            self._leads.targets,
            np.ascontiguousarray(in_rules),
            in_registers[:, None].copy(),
        )

    def _solve(self, theta: Floats) -> tuple[Floats, Floats, Expectations]:
        rules, registers, impact = solve_rules(self._program, np.ascontiguousarray(theta))
        rules[~np.isfinite(impact).all(axis=(1, 2))] = np.nan
        registers = registers[:, 0]
        return rules, registers, Expectations(self._program, self._leads, rules, registers)

    def _solved(self, rules: Floats, registers: Floats) -> Solved:
        program, declared = self._program, len(self.model.variables)
        solution = Solution.of_rules(program, registers, rules, self.states, declared)
        return Solved(solution, registers[program.steady[program.lagged]])
