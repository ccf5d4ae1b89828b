"""The public way to estimate a model from Python."""

import warnings
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.inference.chain import Schedule
from textdsge.inference.diagnostics import convergence_problem, summarise_parameters
from textdsge.inference.draws import Groups, as_inference_data, join_chains
from textdsge.inference.estimation import Estimation
from textdsge.inference.indicator_search import search, starting_end
from textdsge.inference.indicator_walkers import RichWalkers, sample_rich
from textdsge.inference.indicators import RichEstimation
from textdsge.model.model import Model

if TYPE_CHECKING:
    from arviz import InferenceData

MODE_STARTS = 8
INDEPENDENT_RUNS = 2
MAX_DRAWS = 100_000
RICH_STARTS = 16
RICH_THIN, RICH_WARMUP = 20, 6  # sweeps for each draw


def estimate(
    model: Model,
    data: pd.DataFrame,
    noncore: pd.DataFrame | None = None,
    seed: int = 1,
    *,
    draws: int = 500,
    prior: Literal["spike_and_slab", "normal_inverse_gamma"] = "spike_and_slab",
    states: Sequence[str] = (),
    measures: Mapping[str, str] | None = None,
    errors: Literal["iid", "ar1"] = "iid",
) -> "InferenceData":
    """Posterior draws from the default sampler: eight chains of `draws`, from dispersed starts.

    `noncore` holds further series, which load on the shocks, or on the variables named in
    `states`. The warm-up grows with `draws`. A warning says so if the chains have not converged.

    The "normal_inverse_gamma" `prior` gives the data-rich model, which needs `states`. There,
    `measures` maps a column of `noncore` to the observable that it also measures, and every series
    has `errors` of its own.
    """
    check_request(draws, seed)
    if isinstance(states, str):
        raise InputError(f"states: got {states[:40]!r}. Give a list of names.")
    if errors not in ("iid", "ar1"):
        raise InputError(f'errors: got {errors!r}. Give "iid" or "ar1".')
    streams = np.random.default_rng(seed).spawn(1 + INDEPENDENT_RUNS)
    if prior == "spike_and_slab" and not measures and errors == "iid":
        chains = _sample(Estimation.checked(model, data, noncore, states=states), draws, *streams)
    elif prior == "normal_inverse_gamma":
        rich = RichEstimation.checked(model, data, noncore, states, measures or {}, errors == "ar1")
        chains = _sample_rich(rich, draws, *streams)
    else:
        raise InputError(
            f'prior: got {prior!r}. Give "normal_inverse_gamma", or else "spike_and_slab" without '
            "`measures` and `errors`."
        )
    groups = join_chains(chains)
    if problem := convergence_problem(summarise_parameters(groups["posterior"])):
        warnings.warn(f"{problem}. Ask for more `draws`.", stacklevel=2)
    return as_inference_data(groups)


def _sample(
    estimation: Estimation, draws: int, first: np.random.Generator, *runs: np.random.Generator
) -> list[Groups]:
    modes = estimation.find_modes(MODE_STARTS, first)
    thin = 4 if estimation.series is None else 12
    schedule = Schedule(max(draws * thin // 2, 500), draws, thin)
    return [estimation.sample(modes, "hamiltonian", schedule, rng) for rng in runs]


def _sample_rich(
    estimation: RichEstimation, draws: int, first: np.random.Generator, *runs: np.random.Generator
) -> list[Groups]:
    regular = estimation.regular.find_modes(MODE_STARTS, first)[0]
    schedule = Schedule(max(draws * RICH_WARMUP, 500), draws, RICH_THIN)
    ends, chains = search(estimation, regular, RICH_STARTS, 2 * schedule.warmup, first), []
    for number, rng in enumerate(runs):
        walkers = RichWalkers.around(estimation, regular, starting_end(ends, number), rng)
        chains.append(sample_rich(estimation, walkers, schedule, rng))
    return chains


def check_request(draws: int, seed: int) -> None:
    if not isinstance(draws, Integral) or not 10 <= draws <= MAX_DRAWS:
        raise InputError(f"draws: got {draws!r}. Give a whole number from 10 to {MAX_DRAWS}.")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed: got {seed!r}. Give a whole number that is not negative.")
