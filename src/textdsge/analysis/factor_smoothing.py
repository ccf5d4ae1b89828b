"""Smooth under the factor equation, with data that may differ from those of the estimate."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from textdsge.analysis.draws import Draws
from textdsge.inference.factors.block import factor_panel
from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.factors.block import FactorState
from textdsge.kernels.factors.sampler import smooth_linked
from textdsge.kernels.kalman.sample import Sample
from textdsge.kernels.kalman.smoothed_shocks import Smoothing
from textdsge.kernels.linalg.lanes import WIDTH

Smoother = Callable[[Indices, np.random.Generator], Smoothing]  # of WIDTH rows of the draws
ROUNDS = 30  # in which the stored factors adapt to later or revised data


def factor_smoother(
    draws: Draws, sample: Sample, series: pd.DataFrame, rounds: int = ROUNDS
) -> Smoother:
    """Its shocks are in their own units. Its means are given one draw of the factors."""
    own, (periods, size) = np.dstack(draws.own_coefficients()), series.shape
    panel = factor_panel(series.to_numpy(float), own.shape[2] > 2, len(draws.model.shocks))
    noise_sd = draws.values("noise_sd", "series")
    links = draws.values("noise_link", "shock", "series")
    persistence, paths = np.zeros((len(own), 0)), np.zeros((len(own), 0, 0))
    if "factor" in draws.posterior.dims:
        own = np.dstack([own, draws.values("factor_loading", "series", "factor")])
        links = np.dstack([draws.values("factor_link", "shock", "factor"), links])
        persistence = draws.values("factor_persistence", "factor")
        paths = draws.values("factors", "factor", "quarter")
    places = pd.Index(draws.names("quarter")).get_indexer(series.index.astype(str))
    known, count = np.flatnonzero(places >= 0), persistence.shape[1]

    def smooth(batch: Indices, rng: np.random.Generator) -> Smoothing:
        factors = np.zeros((WIDTH, count, 1 + periods))
        if count:
            factors[..., 1 + known] = paths[batch][..., places[known]]
        unused = np.ones((WIDTH, size, count)), np.ones((WIDTH, count))
        parts = own[batch], noise_sd[batch], *unused, persistence[batch], factors
        innovations = np.zeros((WIDTH, count + size, periods))
        state = FactorState(*map(_plain, (*parts, innovations, links[batch])))
        theta = _plain(draws.theta[batch])
        found = smooth_linked(draws.model.program, sample, panel, state, theta, rounds, rng)
        in_own_units = {
            name: getattr(found, name) * found.scale for name in ("shocks", "loaded", "shocks_draw")
        }
        return found._replace(scale=np.ones_like(found.scale), **in_own_units)

    return smooth


def _plain(array: Floats) -> Floats:
    return np.array(array, dtype=float, order="C")
