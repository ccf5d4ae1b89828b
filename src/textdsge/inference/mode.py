"""Modes of the core-only posterior, from many starting points."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.linalg import cholesky
from scipy.optimize import minimize

from textdsge.errors import InputError
from textdsge.inference.coordinates import to_free, to_parameters
from textdsge.kernels.program import Floats
from textdsge.model.model import Model
from textdsge.storage import FORMAT_KEY, FORMAT_VERSION, check_format

Density = Callable[[Floats], Floats]

GRADIENT_STEP = 1e-5
HESSIAN_STEP = 1e-3
# Two searches that end within this many standard deviations have found the same mode.
SAME_MODE = 1.0


class Mode(NamedTuple):
    """In the unbounded coordinates."""

    location: Floats
    log_posterior: float
    covariance: Floats  # minus the inverse Hessian
    repaired: int  # directions in which the Hessian was not negative enough
    starts: int  # searches that ended here


def absorb(modes: list[Mode], end: Floats, starts: int = 1) -> bool:
    """Credit the searches that reached `end` to the mode that it belongs to, if there is one."""
    for i, mode in enumerate(modes):
        gap = end - mode.location
        if gap @ np.linalg.solve(mode.covariance, gap) < SAME_MODE**2:
            modes[i] = mode._replace(starts=mode.starts + starts)
            return True
    return False


def draw_from_prior(model: Model, density: Density, count: int, rng: np.random.Generator) -> Floats:
    """Prior draws, in the unbounded coordinates, at which `density` is finite."""
    found = np.empty((0, len(model.estimated)))
    for _ in range(100):
        theta = np.column_stack(
            [model.priors[name].sample(rng, 8 * count) for name in model.estimated]
        )
        free = to_free(model.prior_table, theta)
        found = np.vstack([found, free[np.isfinite(density(free))]])
        if len(found) >= count:
            return found[:count]
    raise InputError(
        f"Only {len(found)} of {800 * count} draws from the prior have a likelihood. Run `textdsge "
        "check` on the model file, and see that there are no more observables than shocks and "
        "measurement errors, and that the model is stationary."
    )


def find_modes(
    model: Model,
    log_posterior: Density,
    starts: int,
    rng: np.random.Generator,
    guesses: Sequence[Mode] = (),
) -> list[Mode]:
    """Distinct local maxima of `log_posterior(theta)`, best first.

    Searches start from `starts` draws from the prior, and from the `guesses`.
    """

    def density(free: Floats) -> Floats:
        return log_posterior(to_parameters(model.prior_table, free))

    dispersed = draw_from_prior(model, density, max(starts, 25), rng)
    scale = dispersed.std(axis=0)
    ends = [_climb(density, start, np.diag(scale)) for start in dispersed[:starts]]
    ends += [_climb(density, old.location, cholesky(old.covariance, lower=True)) for old in guesses]
    modes: list[Mode] = []
    for height, end in sorted(ends, key=lambda pair: -pair[0]):
        if not absorb(modes, end):
            modes.append(Mode(end, height, *curvature(density, end, scale), starts=1))
    return modes


def _climb(density: Density, start: Floats, axes: Floats) -> tuple[float, Floats]:
    """BFGS over x in start + axes @ x. Returns the height reached, and where."""
    steps = GRADIENT_STEP * np.eye(len(start))
    wall = 1e3 - density(start[None])[0]  # finite, so that a line search can back away from it

    def descent(x: Floats) -> tuple[float, Floats]:
        values = density(start + np.vstack([x, x + steps, x - steps]) @ axes.T)
        if not np.isfinite(values[0]):
            return wall, np.zeros_like(x)
        up, down = np.where(np.isfinite(values[1:]), values[1:], values[0]).reshape(2, -1)
        return -values[0], (down - up) / (2 * GRADIENT_STEP)

    best = np.zeros(len(start))
    for _ in range(3):  # a fresh start gets past a line search that has hit the wall
        best = minimize(descent, best, jac=True, method="BFGS", options={"gtol": 1e-3}).x
    return -descent(best)[0], start + axes @ best


def curvature(density: Density, x: Floats, scale: Floats) -> tuple[Floats, int]:
    """Minus the inverse Hessian, no wider than a few prior deviations, and the repairs made."""
    size = len(x)
    steps = HESSIAN_STEP * np.diag(scale)
    corners = [
        density(x + (a * steps[:, None] + b * steps[None]).reshape(-1, size)).reshape(size, size)
        for a, b in ((1, 1), (1, -1), (-1, -1))
    ]
    with np.errstate(invalid="ignore"):
        precision = (corners[1] + corners[1].T - corners[0] - corners[2]) / (4 * HESSIAN_STEP**2)
    # Beside the edge of the determinacy region some differences do not exist.
    missing = ~np.isfinite(precision)
    values, vectors = np.linalg.eigh(np.where(missing, 100 * np.eye(size), precision))
    floor = 0.1
    covariance = (vectors / np.maximum(np.abs(values), floor)) @ vectors.T
    repaired = max(int((values < floor).sum()), int(missing.any(axis=0).sum()))
    return covariance * np.outer(scale, scale), repaired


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
