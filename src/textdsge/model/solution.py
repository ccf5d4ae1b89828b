"""The first-order solution by the QZ decomposition: slow, direct, and able to say why it fails."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import linalg

from textdsge.errors import InputError
from textdsge.kernels.arrays import Floats
from textdsge.kernels.solve.program import Program

UNIT_ROOT_ABOVE = 1 - 1e-6
STABLE_BELOW = 1 + 1e-6  # a unit root counts as stable, as in Dynare
SINGULAR_BELOW = 1e-9


@dataclass(frozen=True)
class Solution:
    """With states s (the lagged variables, less their steady state) and shocks e:

    s_t = transition s_{t-1} + impact e_t
    y_t = mean + trend t + measurement s_{t-1} + direct e_t + u_t             (the observables)
    x_t = steady_state + variable_transition s_{t-1} + variable_impact e_t    (all variables)
    """

    states: list[str]
    transition: Floats
    impact: Floats
    mean: Floats
    measurement: Floats
    direct: Floats
    steady_state: Floats
    variable_transition: Floats
    variable_impact: Floats
    shock_covariance: Floats
    error_covariance: Floats  # of u
    trend: Floats

    @classmethod
    def of_rules(
        cls, program: Program, registers: Floats, rules: Floats, states: list[str], declared: int
    ) -> Self:
        """`rules` is (variables, states + shocks). The first `declared` rows are the file's."""
        past, present = np.split(rules, [len(states)], axis=1)
        steady = registers[program.steady]
        return cls(
            states=states,
            transition=past[program.lagged],
            impact=present[program.lagged],
            mean=registers[program.mean[0]],
            measurement=past[program.observed],
            direct=present[program.observed],
            steady_state=steady[:declared],
            variable_transition=past[:declared],
            variable_impact=present[:declared],
            shock_covariance=registers[program.shock_covariance],
            error_covariance=registers[program.error_covariance],
            trend=registers[program.mean[1]],
        )

    @property
    def largest_root(self) -> float:
        return float(np.abs(np.linalg.eigvals(self.transition)).max(initial=0))

    def transfer(self, frequencies: Floats) -> np.ndarray:
        """(frequencies, observables, shocks): the Fourier transform of their responses."""
        shifts = np.exp(1j * frequencies)[:, None, None] * np.eye(len(self.states))
        return self.direct + self.measurement @ np.linalg.solve(
            shifts - self.transition, self.impact
        )

    def responses(self, horizon: int) -> Floats:
        """(shocks, horizon + 1, variables): responses to shocks of one standard deviation.

        As in Dynare, correlated shocks are made orthogonal in their order of declaration.
        """
        shocks = lower_factor(self.shock_covariance)
        states, paths = self.impact @ shocks, [self.variable_impact @ shocks]
        for _ in range(horizon):
            paths.append(self.variable_transition @ states)
            states = self.transition @ states
        return np.transpose(paths, (2, 0, 1))


def solve(program: Program, registers: Floats, variables: list[str], declared: int) -> Solution:
    """Solve at the steady state in `registers`. An InputError's message is the reason alone."""
    n, states, leads = len(variables), len(program.lagged), len(program.leading)
    jacobian = np.zeros((n, n + states + leads + len(program.shock_covariance)))
    rows, columns, entries = program.jacobian.T
    jacobian[rows, columns] = registers[entries]
    jacobian /= np.maximum(np.abs(jacobian).max(axis=1, keepdims=True), 1e-300)
    now, past, future, shocks = np.split(jacobian, np.cumsum([n, states, leads]), axis=1)

    transition = _stable_rule(program, now, past, future)
    now[:, program.lagged] += future @ transition[program.leading]
    rules = np.hstack([transition, -np.linalg.solve(now, shocks)])
    _check_covariance(registers[program.shock_covariance], "shocks")
    _check_covariance(registers[program.error_covariance], "measurement errors")
    lagged = [variables[i] for i in program.lagged]
    return Solution.of_rules(program, registers, rules, lagged, declared)


def _stable_rule(program: Program, now: Floats, past: Floats, future: Floats) -> Floats:
    """G in x_t = G s_{t-1}, from the stable subspace of ahead v_{t+1} = today v_t.

    Here v_t = (s_{t-1}, x_t). The variables are scaled first, so that their units do not matter.
    """
    n, states = past.shape
    ahead, today = np.zeros((2, n + states, n + states))
    ahead[:n, states + program.leading] = future
    today[:n] = -np.hstack([past, now])
    size = np.maximum(np.abs(ahead), np.abs(today)).max(axis=0)
    size[states + program.lagged] = np.maximum(size[states + program.lagged], size[:states])
    size[:states] = size[states + program.lagged]
    size[size == 0] = 1
    ahead, today = ahead / size, today / size
    ahead[n:, :states] = np.eye(states)
    today[n + np.arange(states), states + program.lagged] = 1

    alpha, beta = linalg.eigvals(today, ahead, homogeneous_eigvals=True)
    if np.any(np.maximum(np.abs(alpha), np.abs(beta)) < SINGULAR_BELOW):
        raise InputError("the equations do not determine every variable: some repeat others")
    _check_root_count(int(_is_stable(alpha, beta).sum()), states)
    if not states:
        return np.zeros((n, 0))
    basis = linalg.ordqz(today, ahead, sort=_is_stable)[-1][:, :states]
    if linalg.svdvals(basis[:states]).min() < SINGULAR_BELOW:
        raise InputError(
            "no stable solution: the Blanchard-Kahn rank condition fails, although the count of "
            "roots is right, so an explosive root belongs to a variable that cannot jump"
        )
    rule = np.linalg.solve(basis[:states].T, basis[states:].T).T
    return rule * size[:states] / size[states:, None]


def _is_stable(alpha: Floats, beta: Floats) -> np.ndarray:
    return np.abs(alpha) < STABLE_BELOW * np.abs(beta)


def _check_root_count(stable: int, states: int) -> None:
    counts = f"{stable} stable roots for {states} predetermined variables"
    if stable > states:
        raise InputError(
            f"the Blanchard-Kahn conditions fail through indeterminacy: {counts}, so there are "
            "many stable solutions"
        )
    if stable < states:
        raise InputError(
            f"the Blanchard-Kahn conditions fail with no stable solution: only {counts}"
        )


def _check_covariance(matrix: Floats, what: str) -> None:
    if not np.isfinite(matrix).all():
        raise InputError(f"the covariance matrix of the {what} is not finite")
    if np.linalg.eigvalsh(matrix).min(initial=0) < -1e-12 * np.abs(matrix).max(initial=0):
        raise InputError(f"the covariance matrix of the {what} is not positive semidefinite")


def lower_factor(covariance: Floats) -> Floats:
    """Cholesky's factor, with a zero column for a shock that adds no variance of its own."""
    factor, rest = np.zeros_like(covariance), covariance.copy()
    for j in range(len(covariance)):
        if rest[j, j] > 1e-14 * covariance[j, j]:
            factor[j:, j] = rest[j:, j] / np.sqrt(rest[j, j])
            rest -= np.outer(factor[:, j], factor[:, j])
    return factor
