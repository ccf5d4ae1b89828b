"""A specification's posterior draws, as the exhibits use them."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd
import xarray as xr

from textdsge.analysis.draws import Draws
from textdsge.inference.draws import read_groups
from textdsge.model.model import Model
from textdsge.stages.names import search_notes, unconverged_note


class Estimate(Draws):
    def __init__(self, spec: str, model: Model, posterior: xr.Dataset, converged: bool) -> None:
        super().__init__(model, posterior)
        self.spec, self.converged = spec, converged


def load_estimates(
    model: Model, specs: Sequence[str], draws: Sequence[Path], summary: pd.DataFrame
) -> list[Estimate]:
    """`summary` is `tables/posterior.csv`, which says whether each has converged."""
    converged = summary.groupby("spec")["converged"].all()
    return [
        Estimate(spec, model, read_groups(path)["posterior"], bool(converged[spec]))
        for spec, path in zip(specs, draws, strict=True)
    ]


def with_convergence(notes: Sequence[str], estimates: Sequence[Estimate]) -> list[str]:
    unconverged = [unconverged_note(one.spec) for one in estimates if not one.converged]
    return [*notes, *search_notes(one.spec for one in estimates), *unconverged]
