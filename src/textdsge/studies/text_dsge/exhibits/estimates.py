"""A specification's posterior draws, as the exhibits use them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.inference.draws import read_groups
from textdsge.kernels.program import Floats
from textdsge.model.model import Model, extend_model
from textdsge.model.states import parse_state
from textdsge.studies.text_dsge.exhibits.catalogue import search_notes, unconverged_note


@dataclass(frozen=True)
class Estimate:
    spec: str
    model: Model
    posterior: xr.Dataset
    converged: bool

    def draws(self, name: str, *dimensions: str) -> Floats:
        """(draws, *dimensions), chain after chain. A calibrated parameter repeats its value."""
        count = self.posterior.sizes["chain"] * self.posterior.sizes["draw"]
        if name not in self.posterior:
            return np.full(count, self.model.values[name])
        values = self.posterior[name].transpose("chain", "draw", *dimensions).to_numpy()
        return values.reshape(count, *values.shape[2:])

    def names(self, dimension: str) -> list[str]:
        return [str(name) for name in self.posterior[dimension].to_numpy()]

    def label(self, state: str) -> str:
        """Of a shock or a variable that series load on, or of its lag or log."""
        return self.model.labels[parse_state(state).variable]


def load_estimates(
    model: Model, specs: Sequence[str], draws: Sequence[Path], summary: pd.DataFrame
) -> list[Estimate]:
    """`summary` is `tables/posterior.csv`, which says whether each has converged."""
    converged = summary.groupby("spec")["converged"].all()
    estimates = []
    for spec, path in zip(specs, draws, strict=True):
        posterior = read_groups(path)["posterior"]
        states = list(map(str, posterior["state"].to_numpy())) if "state" in posterior.dims else []
        estimates.append(
            Estimate(spec, extend_model(model, states), posterior, bool(converged[spec]))
        )
    return estimates


def with_convergence(notes: Sequence[str], estimates: Sequence[Estimate]) -> list[str]:
    unconverged = [unconverged_note(one.spec) for one in estimates if not one.converged]
    return [*notes, *search_notes(one.spec for one in estimates), *unconverged]
