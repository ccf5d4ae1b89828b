"""The public way to estimate a model from Python."""

import warnings
from numbers import Integral
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.inference.chain import Schedule
from textdsge.inference.diagnostics import convergence_problem, summarise_parameters
from textdsge.inference.draws import as_inference_data, join_chains
from textdsge.inference.estimation import Estimation
from textdsge.model.model import Model

if TYPE_CHECKING:
    from arviz import InferenceData

MODE_STARTS = 8
INDEPENDENT_RUNS = 2
MAX_DRAWS = 100_000


def estimate(
    model: Model,
    data: pd.DataFrame,
    noncore: pd.DataFrame | None = None,
    seed: int = 1,
    *,
    draws: int = 500,
) -> "InferenceData":
    """Posterior draws from the default sampler: eight chains of `draws`, from dispersed starts.

    `noncore` holds further series, which load on the shocks under a spike-and-slab prior. The
    warm-up grows with `draws`. A warning says so if the chains have not converged.
    """
    if not isinstance(draws, Integral) or not 10 <= draws <= MAX_DRAWS:
        raise InputError(f"draws: got {draws!r}. Give a whole number from 10 to {MAX_DRAWS}.")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed: got {seed!r}. Give a whole number that is not negative.")
    estimation = Estimation.checked(model, data, noncore)
    search, *runs = np.random.default_rng(seed).spawn(1 + INDEPENDENT_RUNS)
    modes = estimation.find_modes(MODE_STARTS, search)
    thin = 4 if noncore is None else 12
    schedule = Schedule(max(draws * thin // 2, 500), draws, thin)
    groups = join_chains([estimation.sample(modes, "hamiltonian", schedule, rng) for rng in runs])
    if problem := convergence_problem(summarise_parameters(groups["posterior"])):
        warnings.warn(f"{problem}. Ask for more `draws`.", stacklevel=2)
    return as_inference_data(groups)
