"""A solved model as one multivariate normal, with no recursion: the oracle of the smoother."""

import numpy as np
from scipy import linalg


class Dense:
    """Everything is linear in z = (s_0, every e_t, the measurement errors, the series' noise)."""

    def __init__(self, solution, periods, noise_sd=()):
        states, shocks = solution.impact.shape
        spread = solution.impact @ solution.shock_covariance @ solution.impact.T
        blocks = [
            [linalg.solve_discrete_lyapunov(solution.transition, spread)],
            [solution.shock_covariance] * periods,
            [solution.error_covariance] * periods,
            [np.diag(np.square(noise_sd))] * periods,
        ]
        self.covariance = linalg.block_diag(*(block for own in blocks for block in own))
        sizes = np.cumsum([states, periods * shocks, periods * len(solution.mean)])
        self.first, *rest = np.split(np.eye(len(self.covariance)), sizes)
        self.shocks, self.errors, self.noise = (
            part.reshape(periods, len(part) // periods, len(self.covariance)) for part in rest
        )
        state, variables, observables = self.first, [], []
        for shock, error in zip(self.shocks, self.errors, strict=True):
            variables.append(
                solution.variable_transition @ state + solution.variable_impact @ shock
            )
            observables.append(solution.measurement @ state + solution.direct @ shock + error)
            state = solution.transition @ state + solution.impact @ shock
        self.variables, self.observables = np.array(variables), np.array(observables)
        self.mean = np.zeros(len(self.covariance))

    def observe(self, rows, values):
        """Condition z on `rows @ z == values`, wherever those are not NaN."""
        seen = ~np.isnan(values)
        rows, values = rows[seen], values[seen]
        gain = np.linalg.solve(rows @ self.covariance @ rows.T, rows @ self.covariance).T
        self.mean = self.mean + gain @ (values - rows @ self.mean)
        self.covariance = self.covariance - gain @ rows @ self.covariance

    def sd(self, rows):
        return np.sqrt(np.abs(((rows @ self.covariance) * rows).sum(axis=-1)))
