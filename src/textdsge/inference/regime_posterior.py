"""The posterior of one regime's parameters, and its modes by the exact gradient."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.linalg import cholesky
from scipy.optimize import minimize

from textdsge.errors import InputError
from textdsge.inference.coordinates import to_free, to_parameters
from textdsge.inference.mode import Mode, absorb
from textdsge.kernels.hamiltonian_steps import add_prior, as_force
from textdsge.kernels.lanes import WIDTH
from textdsge.kernels.posterior import constrain
from textdsge.kernels.program import Floats
from textdsge.model.frames import quarterly_numbers
from textdsge.model.likelihood import as_sample
from textdsge.model.priors import prior_table
from textdsge.model.regime import Regime, State

# Unbounded coordinates (WIDTH, estimated) to their log densities and gradients.
Surface = Callable[[Floats], tuple[Floats, Floats]]

PRIOR_DRAWS = 200
# A search measures the curvature anew after this many steps, which beats longer runs of BFGS.
STEPS_A_ROUND, MAX_ROUNDS = 80, 25
HESSIAN_STEP = 1e-5
FLATTEST = 0.1  # precision, in units of the prior's
SETTLED = 1e-4  # a round that gains fewer log points ends the search


class RegimePosterior:
    """`start` is the state before the data. Without it, the start is stationary."""

    def __init__(self, regime: Regime, data: pd.DataFrame, start: State | None = None) -> None:
        model = regime.model
        if not regime.estimated:
            raise InputError(f"{model.origin}: nothing is estimated. Add estimated_params.")
        if obstacles := model.likelihood_obstacles + model.estimation_obstacles:
            raise InputError("\n".join(obstacles))
        self.regime, self._start = regime, start
        self._priors = [model.priors[name] for name in regime.estimated]
        self.priors = prior_table(self._priors)
        self._sample = as_sample(quarterly_numbers(data, "The data", model.observables).to_numpy())

    def density(self, free: Floats, with_jacobian: bool = True) -> tuple[Floats, Floats]:
        """A `Surface`. Without the Jacobian, it is the density of the parameters themselves."""
        theta, log_jacobian = constrain(self.priors, np.ascontiguousarray(free))
        with np.errstate(all="ignore"):
            density, gradient = self.regime.likelihood(theta, self._sample, self._start)
        add_prior(self.priors, theta, density, gradient)
        force = as_force(self.priors, theta, gradient)
        if with_jacobian:
            return np.nan_to_num(density + log_jacobian, nan=-np.inf, neginf=-np.inf), force
        return density, force - as_force(self.priors, theta, np.zeros_like(theta))

    def values(self, free: Floats) -> dict[str, float]:
        theta = to_parameters(self.priors, free).tolist()
        return dict(zip(self.regime.estimated, theta, strict=True))

    def find_modes(self, starts: int, rng: np.random.Generator) -> tuple[list[Mode], list[Mode]]:
        """Distinct local maxima, best first, of the density with its Jacobian and without.

        Samplers start from the first kind, which never lies on a bound. The second is the mode.
        One search starts from the file's values, and the rest from the best of many prior draws.
        """
        theta = np.column_stack([prior.sample(rng, PRIOR_DRAWS) for prior in self._priors])
        free = to_free(self.priors, theta)
        scale, given = free.std(axis=0), self._given_start(np.median(free, axis=0))
        free[0] = given
        batches = free.reshape(-1, WIDTH, len(scale))
        heights = np.concatenate([self.density(batch)[0] for batch in batches])
        order = [0, *(1 + np.argsort(-heights[1:], kind="stable"))]
        usable = [free[i] for i in order if np.isfinite(heights[i])]
        if not usable:
            raise InputError(
                f"{self.regime.model.origin}: none of {PRIOR_DRAWS} draws from the prior has a "
                "likelihood. Run `textdsge check` on the file, and see that there are no more "
                "observables than shocks and measurement errors."
            )
        inner = _distinct([_climb(self.density, start, scale) for start in usable[:starts]])
        plain = partial(self.density, with_jacobian=False)
        outer = [_climb(plain, m.location, scale)._replace(starts=m.starts) for m in inner]
        return inner, _distinct(outer)

    def _given_start(self, otherwise: Floats) -> Floats:
        """The model file's values, where they lie inside their priors' bounds."""
        theta = np.array([self.regime.model.values[name] for name in self.regime.estimated])
        inside = (self.priors[:, 0] < theta) & (theta < self.priors[:, 1])
        return np.where(inside, to_free(self.priors, theta), otherwise)


def _climb(surface: Surface, start: Floats, scale: Floats) -> Mode:
    """Rounds of BFGS, each along the axes of the curvature where it starts."""
    at, height = start, surface(np.tile(start, (WIDTH, 1)))[0][0]
    for _ in range(MAX_ROUNDS):
        covariance, repaired = _curvature(surface, at, scale)
        before, axes = height, cholesky(covariance, lower=True)
        descent = partial(_descent, surface, at, axes, 1e3 - height)
        options = {"gtol": 1e-3, "maxiter": STEPS_A_ROUND}
        found = minimize(descent, np.zeros(len(at)), jac=True, method="BFGS", options=options)
        at, height = at + axes @ found.x, -found.fun
        if height - before < SETTLED:
            break
    return Mode(at, float(height), covariance, repaired, starts=1)


def _descent(
    surface: Surface, origin: Floats, axes: Floats, wall: float, x: Floats
) -> tuple[float, Floats]:
    """The `wall` is finite, so that a line search can back away from it."""
    density, force = surface(np.tile(origin + axes @ x, (WIDTH, 1)))
    return (-density[0], -force[0] @ axes) if np.isfinite(density[0]) else (wall, np.zeros_like(x))


def _curvature(surface: Surface, x: Floats, scale: Floats) -> tuple[Floats, int]:
    """Minus the inverse Hessian, no wider than a few prior deviations, and the repairs made."""
    size = len(x)
    points = np.vstack([x, x + HESSIAN_STEP * np.diag(scale)])
    batches = np.resize(points, (size // WIDTH + 1, WIDTH, size))
    forces = np.vstack([surface(batch)[1] for batch in batches])[: size + 1] * scale
    precision = (forces[0] - forces[1:]) / HESSIAN_STEP
    values, vectors = np.linalg.eigh(0.5 * (precision + precision.T))
    covariance = (vectors / np.clip(np.abs(values), FLATTEST, 1e12)) @ vectors.T
    return covariance * np.outer(scale, scale), int((values < FLATTEST).sum())


def _distinct(ends: list[Mode]) -> list[Mode]:
    modes: list[Mode] = []
    for end in sorted(ends, key=lambda mode: -mode.log_posterior):
        if not absorb(modes, end.location, end.starts):
            modes.append(end)
    return modes
