"""The public way to estimate a model whose sample has breaks."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.inference.chain import Schedule
from textdsge.inference.convergence import convergence_problem, summarise_parameters
from textdsge.inference.draws import as_inference_data
from textdsge.inference.regimes.history import History, Spell
from textdsge.inference.regimes.posterior import RegimePosterior
from textdsge.inference.regimes.sampler import sample_regime
from textdsge.interface.running import check_request
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.model.frames import quarterly_numbers
from textdsge.model.model import Model, observed_data, require_plain_filter
from textdsge.model.regime import Regime

if TYPE_CHECKING:
    from arviz import InferenceData

THIN = 4


def estimate_regimes(
    regimes: Sequence[tuple[Model, pd.DataFrame]], seed: int = 1, *, draws: int = 500
) -> list["InferenceData"]:
    """Four chains of `draws` for each (model, data), whose quarters follow one another.

    Each regime starts from the state that the data before it imply, and takes the modes of the
    earlier regimes' parameters as known, unless it estimates them again. States and parameters
    are matched by name.
    """
    check_request(draws, seed)
    spells: list[Spell] = []
    values: dict[str, float] = {}
    results, schedule = [], Schedule(max(draws, 500), draws, THIN)
    checked = _checked(regimes)
    streams = np.random.default_rng(seed).spawn(len(checked))
    for (model, data), rng in zip(checked, streams, strict=True):
        regime = Regime(model).at(values)
        posterior = RegimePosterior(regime, data, History(spells).last if spells else None)
        homes, modes = posterior.find_modes(WIDTH, rng)
        groups = sample_regime(posterior, homes, schedule, rng)
        if problem := convergence_problem(summarise_parameters(groups["posterior"])):
            warnings.warn(f"From {data.index[0]}, {problem}. Ask for more `draws`.", stacklevel=2)
        results.append(as_inference_data(groups))
        values |= posterior.values(modes[0].location)
        spells.append(Spell(regime.at(values), data))
    return results


def _checked(regimes: Sequence[tuple[Model, pd.DataFrame]]) -> list[tuple[Model, pd.DataFrame]]:
    """With the data as each model's likelihood sees them."""
    if not isinstance(regimes, Sequence) or not regimes:
        raise InputError("There is no list of regimes. Give a list of (model, data).")
    checked: list[tuple[Model, pd.DataFrame]] = []
    for number, pair in enumerate(regimes, start=1):
        if not (isinstance(pair, tuple | list) and len(pair) == 2 and isinstance(pair[0], Model)):
            raise InputError(f"Regime {number} is not a pair. Give a list of (model, data).")
        model, what = pair[0], f"The data of regime {number}"
        quarters = quarterly_numbers(pair[1], what, model.observables).index
        if checked and quarters[0] != (following := checked[-1][1].index[-1] + 1):
            raise InputError(
                f"{what} start in {quarters[0]}. Start them in {following}, straight after those "
                "before, with NaN for gaps."
            )
        require_plain_filter(model, "a model with regimes")
        checked.append((model, observed_data(*pair)))
    return checked
