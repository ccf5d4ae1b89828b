"""Summaries of every variant's draws, and the diagnostics of A8."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.inference.convergence import convergence_problem, summarise_parameters
from textdsge.inference.draws import import_arviz, read_groups
from textdsge.report.captions import Caption
from textdsge.report.tables import write_table
from textdsge.studies.stars.settings import BASE, STAND_IN_NOTE


def summarise_chains(
    *,
    draws: list[Path],
    posterior: list[Path],
    diagnostics: Path,
    variants: list[str],
    thin: int,
) -> None:
    """Stage: a star in a stored quarter counts as a parameter, named like u_star[2023Q3]."""
    summaries, caption = {}, Caption("Posterior summary", notes=[STAND_IN_NOTE])
    for variant, path in zip(variants, draws, strict=True):
        own = read_groups(path, ["posterior"])["posterior"]
        stars = own["stars"].to_numpy().astype(float)
        scalars = {
            f"{series}[{quarter}]": (("chain", "draw"), stars[:, :, i, j])
            for i, series in enumerate(own["series"].to_numpy())
            for j, quarter in enumerate(own["quarter"].to_numpy())
        }
        summary = summaries[variant] = summarise_parameters(own.assign(scalars))
        if variant == BASE:
            table = mixing(own.drop_vars("stars"), own.attrs.get("thin", thin))
            write_table(table, [diagnostics], caption)
            if problem := convergence_problem(summary):
                warnings.warn(f"In the Base model, {problem}. Raise stars.longest.", stacklevel=2)
    write_table(pd.concat(summaries, names=["spec"]).reset_index("spec"), posterior, caption)


def mixing(parameters: xr.Dataset, thin: int) -> pd.DataFrame:
    """Autocorrelations of the kept draws, sweeps for each effective draw, and Geweke's (1992) z."""
    arviz, rows = import_arviz(), []
    for name, variable in parameters.data_vars.items():
        draws = variable.to_numpy()
        count = draws.shape[1]
        lags = arviz.autocorr(draws).mean(axis=0)
        early, late = draws[:, : max(count // 10, 4)], draws[:, count // 2 :]
        error = np.hypot(arviz.mcse(early), arviz.mcse(late)).item()
        rows.append(
            {
                "parameter": name,
                **{f"lag_{lag}": lags[lag] if lag < count else np.nan for lag in (10, 50)},
                "inefficiency": thin * draws.size / float(arviz.ess(draws, method="mean")),
                "geweke": (early.mean() - late.mean()) / error,
            }
        )
    return pd.DataFrame(rows)
