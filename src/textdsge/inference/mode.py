"""The modes of a posterior, by its exact gradient and from many starting points."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import cholesky
from scipy.optimize import minimize

from textdsge.errors import InputError
from textdsge.inference.coordinates import to_parameters, to_unconstrained
from textdsge.kernels.arrays import Floats
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.posterior import constrain, unconstrain_gradient
from textdsge.model.priors import Prior, prior_table
from textdsge.storage import FORMAT_KEY, FORMAT_VERSION, check_format

# Points, one a row, to their log densities and gradients.
Surface = Callable[[Floats], tuple[Floats, Floats]]
Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]  # such as `map`

PRIOR_DRAWS = 200
# A search measures the curvature anew after this many steps, which beats longer runs of BFGS.
STEPS_A_ROUND, MAX_ROUNDS = 80, 25
SETTLED = 1e-4  # a round that gains fewer log points ends the search
HESSIAN_STEP = 1e-5
FLATTEST = 0.1  # precision, in units of the prior's
# Two searches that end within this many standard deviations have found the same mode.
SAME_MODE = 1.0


class Mode(NamedTuple):
    """In the unconstrained coordinates."""

    location: Floats
    log_posterior: float
    covariance: Floats  # minus the inverse Hessian
    repaired: int  # directions in which the Hessian was not negative enough
    starts: int  # searches that ended here


class Modes(NamedTuple):
    """Distinct local maxima, best first."""

    interior: list[Mode]  # of the unconstrained coordinates' density, so never on a bound
    modes: list[Mode]  # of the parameters' own density


@dataclass(frozen=True)
class LogPosterior:
    priors: Sequence[Prior]
    given: Floats  # the model file's values, or several starting points as rows
    surface: Surface  # for WIDTH points at a time, in the parameters' own units

    @cached_property
    def table(self) -> Floats:
        return prior_table(self.priors)

    def at_parameters(self, theta: Floats) -> tuple[Floats, Floats]:
        """For any number of points."""
        count, size = theta.shape
        parts = map(self.surface, np.resize(theta, (-(-count // WIDTH), WIDTH, size)))
        density, gradient = (np.concatenate(part)[:count] for part in zip(*parts, strict=True))
        return density, gradient

    def __call__(self, unconstrained: Floats, with_jacobian: bool = True) -> tuple[Floats, Floats]:
        """Without the Jacobian, it is the density of the parameters themselves."""
        theta, log_jacobian = constrain(self.table, np.ascontiguousarray(unconstrained))
        density, gradient = self.at_parameters(theta)
        unconstrain_gradient(self.table, theta, gradient)
        if with_jacobian:
            density = density + log_jacobian
        else:
            in_jacobian = np.zeros_like(theta)
            unconstrain_gradient(self.table, theta, in_jacobian)
            gradient -= in_jacobian
        return np.nan_to_num(density, nan=-np.inf, neginf=-np.inf), gradient


def draw_from_prior(
    priors: Sequence[Prior],
    log_density: Callable[[Floats], Floats],
    count: int,
    rng: np.random.Generator,
) -> Floats:
    """Prior draws, in the unconstrained coordinates, at which `log_density(theta)` is finite.

    There are fewer than `count` if such draws are rare.
    """
    found, table, tried = np.empty((0, len(priors))), prior_table(priors), 0
    while len(found) < count and tried < max(4000, 100 * count):
        theta = np.column_stack([prior.sample(rng, max(count, 32)) for prior in priors])
        drawn, tried = to_unconstrained(table, theta), tried + len(theta)
        found = np.vstack([found, drawn[np.isfinite(log_density(to_parameters(table, drawn)))]])
    return found[:count]


def find_modes(
    posterior: LogPosterior,
    starts: int,
    rng: np.random.Generator,
    guesses: Sequence[Mode] = (),
    mapper: Mapper = map,
) -> Modes:
    """Searches start from the best `starts` of many prior draws, and from the `guesses`.

    Without guesses, the model file's own starting points together take the place of one draw.
    """
    count = max(PRIOR_DRAWS if starts else 25, starts)
    drawn = draw_from_prior(posterior.priors, lambda x: posterior.at_parameters(x)[0], count, rng)
    table, (lower, upper) = posterior.table, posterior.table[:, :2].T
    typical = drawn
    if len(drawn) < 2 * WIDTH:  # Large models often solve only near the file's values.
        theta = np.column_stack([prior.sample(rng, count) for prior in posterior.priors])
        typical = to_unconstrained(table, theta)
    scale, given = typical.std(axis=0), np.atleast_2d(posterior.given)
    inside = (lower < given) & (given < upper)
    given = np.where(inside, to_unconstrained(table, given), np.median(typical, axis=0))
    points = [] if guesses else list(given[np.isfinite(posterior(given)[0])])
    starts += max(len(points) - 1, 0)
    if len(drawn):
        points += list(drawn[np.argsort(-posterior(drawn)[0], kind="stable")])
    if not points and not guesses:
        raise InputError(
            "The data have no likelihood at the model file's values, nor at any of thousands of "
            "draws from the prior. Run `textdsge check` on the model file."
        )
    interior = _distinct(mapper(partial(climb, posterior, scale), points[:starts]))

    def finish(start: Mode) -> Mode:
        end = climb(partial(posterior, with_jacobian=False), scale, start.location)
        return end._replace(starts=start.starts)

    earlier = [guess._replace(starts=1) for guess in guesses]
    return Modes(interior, _distinct(mapper(finish, [*interior, *earlier])))


def climb(surface: Surface, scale: Floats, start: Floats) -> Mode:
    """Rounds of BFGS, each along the axes of the curvature where it starts."""
    at, height = start, surface(start[None])[0][0]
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
    (density,), (gradient,) = surface((origin + axes @ x)[None])
    return (-density, -gradient @ axes) if np.isfinite(density) else (wall, np.zeros_like(x))


def _curvature(surface: Surface, x: Floats, scale: Floats) -> tuple[Floats, int]:
    steps = HESSIAN_STEP * np.diag(scale)
    density, gradients = surface(np.vstack([x, x + steps]))
    changes = gradients[0] - gradients[1:]
    # Beside the edge of the region where the Blanchard-Kahn conditions hold, step the other way.
    if (beyond := ~np.isfinite(density[1:])).any():
        changes[beyond] = surface(x - steps[beyond])[1] - gradients[0]
    return repaired_covariance(changes * scale / HESSIAN_STEP, scale)


def repaired_covariance(precision: Floats, scale: Floats) -> tuple[Floats, int]:
    """From minus the Hessian in units of `scale`: its inverse, no wider than a few such units, and
    the number of directions that had to be narrowed."""
    values, vectors = np.linalg.eigh(0.5 * (precision + precision.T))
    covariance = (vectors / np.clip(np.abs(values), FLATTEST, 1e12)) @ vectors.T
    return covariance * np.outer(scale, scale), int((values < FLATTEST).sum())


def _distinct(ends: Iterable[Mode]) -> list[Mode]:
    """Each end is credited to the best mode that it belongs to."""
    modes: list[Mode] = []
    for end in sorted(ends, key=lambda mode: -mode.log_posterior):
        for i, mode in enumerate(modes):
            gap = end.location - mode.location
            if gap @ np.linalg.solve(mode.covariance, gap) < SAME_MODE**2:
                modes[i] = mode._replace(starts=mode.starts + end.starts)
                break
        else:
            modes.append(end)
    return modes


def write_modes(modes: Mapping[str, Sequence[Mode]], path: Path) -> None:
    """The modes of one or more samples, each named by its last period."""
    samples = {last: [mode._asdict() for mode in found] for last, found in modes.items()}
    stored = {FORMAT_KEY: FORMAT_VERSION, "modes": samples}
    path.write_text(json.dumps(stored, default=np.ndarray.tolist) + "\n", encoding="utf-8")


def read_modes(path: Path) -> dict[str, list[Mode]]:
    stored = json.loads(path.read_text(encoding="utf-8"))
    check_format(path, stored.get(FORMAT_KEY))
    arrays = ("location", "covariance")
    return {
        last: [Mode(**mode | {name: np.array(mode[name]) for name in arrays}) for mode in found]
        for last, found in stored["modes"].items()
    }


def read_sample_modes(path: Path) -> list[Mode]:
    """From a file that holds the modes of one sample."""
    (found,) = read_modes(path).values()
    return found
