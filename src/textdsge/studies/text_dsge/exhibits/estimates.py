"""A specification's posterior draws, as the exhibits use them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.inference.draws import read_groups
from textdsge.kernels.program import Floats
from textdsge.model.model import Model
from textdsge.studies.text_dsge.exhibits.catalogue import unconverged_note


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


def load_estimates(
    model: Model, specs: Sequence[str], draws: Sequence[Path], summary: pd.DataFrame
) -> list[Estimate]:
    """`summary` is `tables/posterior.csv`, which says whether each has converged."""
    converged = summary.groupby("spec")["converged"].all()
    return [
        Estimate(spec, model, read_groups(path)["posterior"], bool(converged[spec]))
        for spec, path in zip(specs, draws, strict=True)
    ]


def with_convergence(notes: Sequence[str], estimates: Iterable[Estimate]) -> list[str]:
    return [*notes, *(unconverged_note(one.spec) for one in estimates if not one.converged)]
