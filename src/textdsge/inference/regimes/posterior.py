"""The posterior of one regime's parameters."""

import numpy as np
import pandas as pd

from textdsge.errors import InputError
from textdsge.inference.coordinates import to_parameters
from textdsge.inference.mode import LogPosterior, Modes, find_modes
from textdsge.kernels.arrays import Floats
from textdsge.kernels.mcmc.priors import add_prior_gradient, log_prior
from textdsge.model.frames import quarterly_numbers
from textdsge.model.model import require_plain_filter
from textdsge.model.regime import Regime, State
from textdsge.model.sample import as_sample


class RegimePosterior:
    """`start` is the state before the data. Without it, the start is stationary."""

    def __init__(self, regime: Regime, data: pd.DataFrame, start: State | None = None) -> None:
        model = regime.model
        if not regime.estimated:
            raise InputError(f"{model.origin}: nothing is estimated. Add estimated_params.")
        if obstacles := model.likelihood_obstacles + model.estimation_obstacles:
            raise InputError("\n".join(obstacles))
        require_plain_filter(model, "a model with regimes")
        self.regime, self._start = regime, start
        self._sample = as_sample(quarterly_numbers(data, "The data", model.observables).to_numpy())
        self.density = LogPosterior(
            [model.priors[name] for name in regime.estimated],
            np.array([model.values[name] for name in regime.estimated]),
            self._surface,
        )
        self.priors = self.density.table

    def _surface(self, theta: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            density, gradient = self.regime.likelihood(theta, self._sample, self._start)
        add_prior_gradient(self.priors, theta, gradient)
        return density + [log_prior(self.priors, row) for row in theta], gradient

    def values(self, unconstrained: Floats) -> dict[str, float]:
        theta = to_parameters(self.priors, unconstrained).tolist()
        return dict(zip(self.regime.estimated, theta, strict=True))

    def find_modes(self, starts: int, rng: np.random.Generator) -> Modes:
        return find_modes(self.density, starts, rng)
