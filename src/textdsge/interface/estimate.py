"""Estimate a model from Python."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from textdsge.chains import Arrays, run_chain
from textdsge.errors import InputError
from textdsge.inference.blocks.indicator_modes import (
    NOTABLE_WEIGHT,
    mode_weights,
    search_and_weigh,
    starting_end,
)
from textdsge.inference.blocks.indicator_walkers import RichWalkers, label_rich, rich_chain
from textdsge.inference.blocks.indicators import RichEstimation
from textdsge.inference.chain import Chain, Schedule
from textdsge.inference.convergence import convergence_problem, summarise_parameters
from textdsge.inference.draws import Groups, as_inference_data, join_chains
from textdsge.inference.ensemble import Ensemble
from textdsge.inference.estimation import AROUND_MODE, Estimation, Start
from textdsge.inference.limits import LONGEST, MAX_LONGEST
from textdsge.inference.maximum_likelihood import (
    asymptotic_draws,
    maximise_likelihood,
    maximum_doubts,
)
from textdsge.inference.mode import Mode
from textdsge.interface.running import Runner, check_request, check_whole
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.model.identification import identification_warnings
from textdsge.model.model import Model
from textdsge.model.priors import cannot_be_sampled

if TYPE_CHECKING:
    from arviz import InferenceData

MODE_STARTS = 8
MAX_CHAINS = 1000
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
    factors: int | Literal["auto"] | None = None,
    chains: int = 8,
    until_converged: bool = False,
    longest: int = LONGEST,
    method: Literal["auto", "bayesian", "maximum_likelihood"] = "auto",
    cores: int | None = None,
    progress: bool = True,
) -> "InferenceData":
    """Draw from the posterior, starting the chains at dispersed points.

    The draws come in ArviZ's format. A warning says so if the chains have not converged, or if a
    parameter is not identified. A model that has no likelihood is refused before any sampling.

    Args:
        model: A model from `load_model`.
        data: A column for each observable and a row for each quarter, with NaN for gaps.
        noncore: Further series, such as `topics.series()`, which load on the shocks.
        seed: The same seed gives the same draws, on any number of cores.
        draws: The number kept from each chain. The warm-up grows with it.
        prior: The prior of the loadings. "normal_inverse_gamma" gives the data-rich model, which
            needs `states`.
        states: The variables that the series load on, in place of the shocks.
        factors: "auto" or a number gives the series that many common factors of their own, and lets
            the data say whether they are linked to the shocks. We recommend "auto" for text. The
            default is the paper's equation, in which even unrelated series move the estimates.
        measures: In the data-rich model, the observable that a column of `noncore` also measures.
        errors: In the data-rich model, the process of each series' measurement error.
        chains: The number of chains, a multiple of four. Four chains share one core.
        until_converged: Start the chains around the mode, and run on until they have converged.
            They then keep up to three times `draws`, and space them further apart.
        longest: Where that ends in any case, as a multiple of the length that `draws` implies.
        method: "auto" is maximum likelihood for a file without priors, unless every parameter has
            two bounds, which give it a uniform prior. The draws then come from the estimator's
            asymptotic normal distribution, and `Posterior.summary` gives the estimates and their
            standard errors.
        cores: The number of cores to use. The default is all of them.
        progress: Print each step, and the time left, to standard error.
    """
    check_request(draws, seed)
    check_whole("longest", longest, 1, MAX_LONGEST)
    check_whole("chains", chains, WIDTH, MAX_CHAINS)
    if chains % WIDTH:
        raise InputError(f"chains: got {chains}. Give a multiple of {WIDTH}.")
    if isinstance(states, str):
        raise InputError(f"states: got {states[:40]!r}. Give a list of names.")
    if errors not in ("iid", "ar1"):
        raise InputError(f'errors: got {errors!r}. Give "iid" or "ar1".')
    runner = Runner(cores, progress)
    first, *streams = np.random.default_rng(seed).spawn(1 + chains // WIDTH)
    if _is_maximum_likelihood(model, method, noncore):
        return as_inference_data(
            _maximise(Estimation.checked(model, data), chains, draws, first, runner)
        )
    label: Callable[[Arrays], Groups]
    if prior == "spike_and_slab" and not measures and errors == "iid":
        estimation = Estimation.checked(model, data, noncore, states=states, factors=factors)
        _warn_if_unidentified(estimation)
        modes, schedule = search_modes(estimation, first, runner), schedule_for(estimation, draws)
        start: Start = AROUND_MODE if until_converged else None
        runs = [estimation.chain(modes, "hamiltonian", schedule, rng, start) for rng in streams]
        label = estimation.label
    elif prior == "normal_inverse_gamma" and factors is None:
        rich = RichEstimation.checked(model, data, noncore, states, measures or {}, errors == "ar1")
        runs, label = _rich_chains(rich, draws, first, streams, runner), partial(label_rich, rich)
    else:
        raise InputError(
            f'prior: got {prior!r}. Give "normal_inverse_gamma" without `factors`, or else '
            '"spike_and_slab" without `measures` and `errors`.'
        )
    return as_inference_data(_sample(runs, label, longest if until_converged else 1, runner))


def search_modes(estimation: Estimation, rng: np.random.Generator, runner: Runner) -> list[Mode]:
    runner.say("Searching for the mode ...")
    return estimation.find_modes(MODE_STARTS, rng, mapper=runner.map)


def schedule_for(estimation: Estimation, draws: int) -> Schedule:
    thin = 4 if estimation.series is None or estimation.factors is not None else 12
    return Schedule(max(draws * thin // 2, 500), draws, thin)


def _is_maximum_likelihood(model: Model, method: str, noncore: pd.DataFrame | None) -> bool:
    if method not in ("auto", "bayesian", "maximum_likelihood"):
        raise InputError(
            f'method: got {method!r}. Give "auto", "bayesian" or "maximum_likelihood".'
        )
    if method == "maximum_likelihood" and noncore is not None:
        raise InputError("method: non-core series need priors. Leave them out, or sample.")
    if method == "auto":
        return noncore is None and cannot_be_sampled(model.priors)
    return method == "maximum_likelihood"


def _warn_if_unidentified(estimation: Estimation) -> None:
    """Asking for the core problem first refuses a model that has no likelihood."""
    if estimation.core:
        for sentence in identification_warnings(estimation.model.identification()):
            warnings.warn(f"{estimation.model.origin}: {sentence}", stacklevel=3)


def _maximise(
    estimation: Estimation, chains: int, draws: int, rng: np.random.Generator, runner: Runner
) -> Groups:
    _warn_if_unidentified(estimation)
    runner.say("Maximising the likelihood ...")
    maximum = maximise_likelihood(estimation, MODE_STARTS, rng, runner.map)
    for doubt in maximum_doubts(estimation.model.estimated, maximum):
        warnings.warn(doubt, stacklevel=3)
    return asymptotic_draws(estimation, maximum, chains, draws, rng)


def _sample(
    runs: list[Chain], label: Callable[[Arrays], Groups], longest: int, runner: Runner
) -> Groups:
    ensemble = Ensemble(runs, longest, runner.map, lambda text: runner.say(f"{text}."))
    runner.run("Sampling", [partial(run_chain, ensemble, None)])
    groups = join_chains([label(chain.kept) for chain in ensemble.chains])
    if problem := convergence_problem(summarise_parameters(groups["posterior"])):
        warnings.warn(f"{problem}. Ask for more `draws`.", stacklevel=3)
    else:
        runner.say("The chains have converged.")
    return groups


def _rich_chains(
    estimation: RichEstimation,
    draws: int,
    first: np.random.Generator,
    streams: list[np.random.Generator],
    runner: Runner,
) -> list[Chain]:
    regular = search_modes(estimation.regular, first, runner)[0]
    schedule = Schedule(max(draws * RICH_WARMUP, 500), draws, RICH_THIN)
    task = partial(search_and_weigh, estimation, regular, RICH_STARTS, 2 * schedule.warmup, first)
    (ends,), runs = runner.run("Searching the data-rich posterior", [task]), []
    if (rest := 1 - mode_weights(ends)[0]) > NOTABLE_WEIGHT:
        warnings.warn(
            "The posterior has several modes, and the draws are of the heaviest alone. The others "
            f"hold roughly {rest:.0%} of the probability.",
            stacklevel=3,
        )
    for number, rng in enumerate(streams):
        walkers = RichWalkers.around(estimation, regular, starting_end(ends, number), rng)
        runs.append(rich_chain(estimation, walkers, schedule, rng))
    return runs
