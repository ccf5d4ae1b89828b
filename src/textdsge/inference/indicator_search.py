"""The modes of a data-rich posterior, from many starting points.

A few states can summarise a large panel in several ways, with deep valleys between them. A search
alternates Gibbs sweeps with a climb in the directions that those sweeps hardly move: the model's
parameters, and the matrix A that turns the loadings.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.optimize import minimize

from textdsge.inference.coordinates import to_parameters
from textdsge.inference.indicators import RichEstimation, in_every_lane, regressed_block, turning
from textdsge.inference.mixture_fit import make_mixture
from textdsge.inference.mode import Mode
from textdsge.kernels.indicator_sampler import RichProblem, log_densities, sweep_indicators
from textdsge.kernels.indicators import Block
from textdsge.kernels.lanes import WIDTH
from textdsge.kernels.program import Floats

ROUNDS, SWEEPS_A_ROUND, STEPS_A_CLIMB = 30, 12, 6
# All but the first search give the indicators this weight at first, and their full one half way.
FIRST_WEIGHT = 0.03
TURN_SCALE = 0.1
GRADIENT_STEP = 1e-4


class End(NamedTuple):
    """Where a search ended."""

    level: float  # see `sweep_indicators`
    location: Floats  # the parameters, in the unbounded coordinates
    departures: Floats
    variance: Floats
    autocorrelation: Floats
    paths: Floats  # of the targets

    @property
    def block(self) -> Block:
        return in_every_lane(self.departures, self.variance, self.autocorrelation)


def search(
    estimation: RichEstimation,
    regular: Mode,
    starts: int,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
) -> list[End]:
    """The end of every search, best first. The first starts as Kryshko (2011) does: from the
    indicators regressed on the regular model's states. The others start around its mode."""
    ends = []
    for number, own in enumerate(rng.spawn(starts)):
        ends.append(_search_once(estimation, regular, number > 0, own))
        if progress:
            progress(number + 1, starts)
    return sorted(ends, key=lambda end: -end.level)


def _search_once(
    estimation: RichEstimation, regular: Mode, dispersed: bool, rng: np.random.Generator
) -> End:
    problem, location = estimation.problem, regular.location
    paths = estimation.regular_paths(location)
    if dispersed:
        noise = rng.standard_normal(paths.shape).cumsum(axis=0)
        paths = paths + paths.std(axis=0) * (noise - noise.mean(axis=0)) / noise.std(axis=0)
    block = regressed_block(problem.data, paths)
    end, shape = End(0.0, location, *(part[0] for part in block), paths), None
    phases = np.interp(range(ROUNDS), [0, ROUNDS // 2], [dispersed, 0])
    for weight in FIRST_WEIGHT**phases:
        powers = problem.data.weights * np.where(problem.data.is_tight, 1.0, weight)
        weighted = problem._replace(data=problem.data._replace(weights=powers))
        turned, position, scale = surroundings(weighted, end, regular)
        position, shape = _climb(conditional(turned, end), position, scale, shape)
        end = _settle(turned, end.block, position, rng)
    return end


def surroundings(
    problem: RichProblem, end: End, regular: Mode
) -> tuple[RichProblem, Floats, Floats]:
    """The problem with A = I at `end`, the position there, and a rough scale of each coordinate."""
    turned = turning(problem, end.block, end.paths)
    spread = end.paths[:, : len(turned.projection)].std(axis=0)
    turn_scale = TURN_SCALE * np.divide.outer(spread, spread).ravel()
    position = np.concatenate([end.location, np.eye(len(spread)).ravel()])
    return turned, position, np.concatenate([np.sqrt(np.diag(regular.covariance)), turn_scale])


def conditional(problem: RichProblem, end: End) -> Callable[[Floats], Floats]:
    """The log density of positions, given the rest of the block at `end`."""
    block = end.block
    return lambda positions: log_densities(problem, block, np.ascontiguousarray(positions))[1]


def _climb(
    density: Callable[[Floats], Floats], start: Floats, scale: Floats, shape: Floats | None
) -> tuple[Floats, Floats | None]:
    """A few steps of BFGS. `shape` is the inverse Hessian that the last climb learnt."""
    steps = GRADIENT_STEP * np.eye(len(start))
    wall = 1e3 - density(start[None])[0]  # finite, so that a line search can back away from it

    def descent(x: Floats) -> tuple[float, Floats]:
        values = density(start + np.vstack([x, x + steps]) * scale)
        if not np.isfinite(values).all():
            return wall, np.zeros_like(x)
        return -values[0], (values[0] - values[1:]) / GRADIENT_STEP

    options = {"maxiter": STEPS_A_CLIMB, "hess_inv0": shape}
    found = minimize(descent, np.zeros(len(start)), jac=True, method="BFGS", options=options)
    shape = (found.hess_inv + found.hess_inv.T) / 2
    is_usable = np.isfinite(shape).all() and np.linalg.eigvalsh(shape)[0] > 1e-9
    return start + found.x * scale, shape if is_usable else None


def _settle(problem: RichProblem, block: Block, position: Floats, rng: np.random.Generator) -> End:
    """Gibbs sweeps in every lane. The best lane goes on, with the mean level of all."""
    free, unused = np.tile(position, (WIDTH, 1)), np.eye(len(position))
    proposal = make_mixture(np.ones(1), position[None], unused[None])
    _, level, paths = sweep_indicators(problem, free, block, proposal, 0.0, 0, SWEEPS_A_ROUND, rng)
    best, location = level.argmax(), position[: len(problem.priors)]
    targets = paths[best, :, : len(problem.data.targets)]
    return End(level.mean(), location, *(part[best] for part in block), targets)


_DIMENSIONS = {
    "level": (),
    "location": ("parameter",),
    "departures": ("series", "state"),
    "variance": ("series",),
    "autocorrelation": ("series",),
    "paths": ("quarter", "target"),
}


def as_dataset(ends: list[End], estimation: RichEstimation) -> xr.Dataset:
    """With `theta`, the parameters in their own units."""
    model = estimation.regular.model
    arrays = {
        name: (("end", *dimensions), np.array([getattr(end, name) for end in ends]))
        for name, dimensions in _DIMENSIONS.items()
    }
    dimensions, locations = arrays["location"]
    arrays["theta"] = dimensions, to_parameters(model.prior_table, locations)
    return xr.Dataset(arrays, {"parameter": model.estimated})


def best_end(stored: xr.Dataset) -> End:
    level, *arrays = (stored[name].to_numpy()[0] for name in End._fields)
    return End(float(level), *arrays)
