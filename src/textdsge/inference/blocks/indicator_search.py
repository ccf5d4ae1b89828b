"""The modes of a data-rich posterior, from many starting points.

A few states can summarise a large panel in several ways, with deep valleys between them. A search
is one walker of Kryshko's (2011) sampler, which takes random-walk steps in the model's parameters.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import xarray as xr

from textdsge.inference.blocks.indicators import RichEstimation, in_every_lane, regressed_block
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.mixture_fit import make_mixture
from textdsge.inference.mode import Mode
from textdsge.kernels.arrays import Floats
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.indicator_sampler import sweep_indicators
from textdsge.kernels.measurement.indicators import Block

STRETCHES, JUDGED_STRETCHES = 240, 48  # of a search; the last ones give its mass
MOVES, TARGET_ACCEPTANCE = 2, 0.25
# Small steps in a proposal this many times wider than the regular posterior are a random walk.
WIDENING, FIRST_STEP = 100.0, 0.2
# A gradual search gives the indicators this weight at first, and their full one a quarter way.
FIRST_WEIGHT = 0.03
SAME_MASS = 15.0  # log points: ends in one mode differ by less


class End(NamedTuple):
    """Where a search ended."""

    log_mass: float  # see `Swept`
    is_gradual: bool
    location: Floats  # the parameters, in the unconstrained coordinates
    departures: Floats
    variance: Floats
    autocorrelation: Floats
    paths: Floats  # of the targets, averaged over the last stretches

    @property
    def block(self) -> Block:
        return in_every_lane(self.departures, self.variance, self.autocorrelation)


def search(
    estimation: RichEstimation,
    regular: Mode,
    starts: int,
    sweeps: int,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] | None = None,
) -> list[End]:
    """The end of every search, best first.

    The first four start as Kryshko does, from the indicators regressed on the regular model's
    states. The others are gradual, and most of them start from perturbed states.
    """
    ends: list[End] = []
    for number, own in enumerate(rng.spawn(-(-starts // WIDTH))):
        ends += _search_in_lanes(estimation, regular, number > 0, sweeps, own)
        if progress:
            progress(min(len(ends), starts), starts)
    return sorted(ends[:starts], key=lambda end: -end.log_mass)


def _search_in_lanes(
    estimation: RichEstimation, regular: Mode, gradual: bool, sweeps: int, rng: np.random.Generator
) -> Iterator[End]:
    problem, paths = estimation.problem, estimation.regular_paths(regular.location)
    data, unconstrained = problem.data, np.tile(regular.location, (WIDTH, 1))
    sizes = np.linspace(0, gradual, WIDTH)
    block = regressed_block(data, [paths + size * _wander(paths, rng) for size in sizes])
    proposal = make_mixture(np.ones(1), unconstrained[:1], WIDENING**2 * regular.covariance[None])
    step, length, log_masses, drawn = FIRST_STEP / WIDENING, max(sweeps // STRETCHES, 1), [], []
    for weight in FIRST_WEIGHT ** np.interp(range(STRETCHES), [0, STRETCHES // 4], [gradual, 0]):
        powers = data.weights * np.where(data.is_tight, 1.0, weight)
        weighted = problem._replace(data=data._replace(weights=powers))
        swept = sweep_indicators(weighted, unconstrained, block, proposal, step, MOVES, length, rng)
        step *= float(np.exp(0.5 * (swept.acceptance - TARGET_ACCEPTANCE)))
        log_masses.append(swept.log_mass)
        drawn.append(swept.paths[..., : len(data.targets)])
    parts = unconstrained, *block, np.mean(drawn[-JUDGED_STRETCHES:], axis=0)
    for lane, log_mass in enumerate(np.mean(log_masses[-JUDGED_STRETCHES:], axis=0)):
        yield End(log_mass, gradual, *(part[lane] for part in parts))


def _wander(paths: Floats, rng: np.random.Generator) -> Floats:
    """Random walks with mean zero and the spread of `paths`."""
    walks = rng.standard_normal(paths.shape).cumsum(axis=0)
    return paths.std(axis=0) * (walks - walks.mean(axis=0)) / walks.std(axis=0)


# The stored name and the dimensions of each field of `End`, in their order.
_DIMENSIONS = {
    "level": (),
    "is_gradual": (),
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
        name: (("end", *dimensions), np.array(values))
        for (name, dimensions), *values in zip(_DIMENSIONS.items(), *ends, strict=True)
    }
    dimensions, locations = arrays["location"]
    arrays["theta"] = dimensions, to_parameters(model.prior_table, locations)
    return xr.Dataset(arrays, {"parameter": model.estimated})


def from_dataset(stored: xr.Dataset) -> list[End]:
    columns = (stored[name].to_numpy() for name in _DIMENSIONS)
    return [End(*row) for row in zip(*columns, strict=True)]
