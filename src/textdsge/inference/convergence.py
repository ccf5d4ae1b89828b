"""The convergence rule: ArviZ's rank-normalised R-hat and bulk effective sample size."""

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.inference.draws import import_arviz
from textdsge.inference.limits import MAX_RHAT, MIN_ESS


def summarise_parameters(posterior: xr.Dataset) -> pd.DataFrame:
    """A row for each scalar variable."""
    arviz = import_arviz()
    rows = []
    for name, variable in posterior.data_vars.items():
        if variable.ndim == 2:
            draws = variable.to_numpy()
            low, high = np.quantile(draws, [0.05, 0.95])
            mixing = float(arviz.rhat(draws)), float(arviz.ess(draws, method="bulk"))
            rows.append((name, draws.mean(), draws.std(ddof=1), low, high, *mixing))
    columns = ["parameter", "mean", "sd", "q05", "q95", "rhat", "ess_bulk"]
    table = pd.DataFrame(rows, columns=columns)
    return table.assign(converged=(table["rhat"] <= MAX_RHAT) & (table["ess_bulk"] >= MIN_ESS))


def convergence_problem(summary: pd.DataFrame) -> str | None:
    """What falls short, in words, if anything does."""
    if summary["converged"].all():
        return None
    doubtful = summary[~summary["converged"]]
    return (
        f"{len(doubtful)} of {len(summary)} parameters have not converged: R-hat reaches "
        f"{doubtful['rhat'].max():.3f} (limit {MAX_RHAT}) and bulk ESS falls to "
        f"{doubtful['ess_bulk'].min():.0f} (limit {MIN_ESS})"
    )
