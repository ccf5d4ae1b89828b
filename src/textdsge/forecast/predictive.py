"""Predictive distributions: each posterior draw gives a normal, and the draws a mixture of them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from textdsge.chains import Arrays
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.draws import read_groups, write_draws
from textdsge.inference.walkers import Walkers
from textdsge.kernels.mcmc.posterior import Problem

HORIZONS = 8
# Draws of each walker whose marginals are stored. The mixture's moments use every draw.
STORED_DRAWS = 50

_DIMENSIONS = {
    "mean": ("horizon", "observable"),
    "covariance": ("horizon", "observable", "other"),
    "draw_mean": ("draw", "horizon", "observable"),
    "draw_sd": ("draw", "horizon", "observable"),
    "parameter_mean": ("parameter",),
    "parameter_sd": ("parameter",),
    "position": ("coordinate",),  # where each walker stopped, if the series load on states
}


def current_prediction(problem: Problem, walkers: Walkers, _: np.random.Generator) -> Arrays:
    theta = to_parameters(problem.priors, walkers.unconstrained)
    mean, covariance = walkers.predict(problem, theta, HORIZONS)
    return {"theta": theta, "mean": mean, "covariance": covariance}


def summarise_mixtures(kept: Arrays, fewest_draws: int) -> Arrays:
    """Each walker's mixture, from draws of `current_prediction`, (walkers, draws, ...).

    Every origin stores as many draws as the one with the fewest.
    """
    means, covariances = kept["mean"], kept["covariance"]
    draws = means.shape[1]
    deviations = means - means.mean(axis=1, keepdims=True)
    between = np.einsum("wdhi,wdhj->whij", deviations, deviations) / draws
    stored = np.linspace(0, draws - 1, min(fewest_draws, STORED_DRAWS)).round().astype(int)
    variances = np.diagonal(covariances[:, stored], axis1=-2, axis2=-1)
    return {
        "mean": means.mean(axis=1),
        "covariance": covariances.mean(axis=1) + between,
        "draw_mean": means[:, stored].astype(np.float32),
        "draw_sd": np.sqrt(variances).astype(np.float32),
        "parameter_mean": kept["theta"].mean(axis=1),
        "parameter_sd": kept["theta"].std(axis=1),
    }


def label_predictions(
    mixtures: Arrays, origins: Sequence[object], observables: list[str], parameters: list[str]
) -> xr.Dataset:
    """From `summarise_mixtures` at each origin, stacked on a first axis."""
    variables = {
        name: (("walker", "origin", *dimensions), mixtures[name].swapaxes(0, 1))
        for name, dimensions in _DIMENSIONS.items()
        if name in mixtures
    }
    coordinates = {
        "origin": list(map(str, origins)),
        "horizon": np.arange(HORIZONS + 1)[-mixtures["mean"].shape[2] :],
        "observable": observables,
        "other": observables,
        "parameter": parameters,
    }
    return _numbered(xr.Dataset(variables, coordinates), "walker", "draw")


def join_replicates(replicates: Sequence[Sequence[xr.Dataset]]) -> xr.Dataset:
    """Each replicate is a list of runs over successive origins."""
    joined = xr.concat([xr.concat(runs, "origin") for runs in replicates], "replicate")
    return _numbered(joined, "replicate")


def _numbered(data: xr.Dataset, *dimensions: str) -> xr.Dataset:
    return data.assign_coords({name: np.arange(data.sizes[name]) for name in dimensions})


def write_predictions(predictions: xr.Dataset, path: Path) -> None:
    write_draws({"predictions": predictions}, path)


def read_predictions(path: Path) -> xr.Dataset:
    return read_groups(path, ["predictions"])["predictions"]
