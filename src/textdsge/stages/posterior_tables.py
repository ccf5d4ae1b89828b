"""Summaries of the full-sample posteriors."""

import warnings
from pathlib import Path

import pandas as pd

from textdsge.inference.convergence import convergence_problem, summarise_parameters
from textdsge.inference.draws import read_groups
from textdsge.report.captions import Caption
from textdsge.report.tables import write_table


def summarise_posteriors(
    *,
    draws: list[Path],
    table: list[Path],
    specs: list[str],
    notes: list[str],
    block: str = "posterior",
) -> None:
    """Stage: moments, quantiles and convergence of every parameter.

    `block` is the block of the config that sets the chains' lengths.
    """
    summaries = {
        spec: summarise_parameters(read_groups(path)["posterior"])
        for spec, path in zip(specs, draws, strict=True)
    }
    for spec, summary in summaries.items():
        if problem := convergence_problem(summary):
            warnings.warn(
                f"In {spec}, {problem}. Lengthen the chains under `{block}`.", stacklevel=2
            )
    joined = pd.concat(summaries, names=["spec"]).reset_index("spec")
    write_table(joined, table, Caption("Posterior summary", notes=notes))
