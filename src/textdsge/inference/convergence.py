"""The convergence rule: ArviZ's rank-normalised R-hat and bulk effective sample size."""

import numpy as np
import pandas as pd
import xarray as xr

from textdsge.inference.draws import import_arviz
from textdsge.inference.limits import MAX_RHAT, MIN_ESS

# The attributes of each parameter's draws after maximum likelihood.
ESTIMATE, STANDARD_ERROR, HAS_CONVERGED = "estimate", "standard_error", "converged"
_NORMAL_95 = 1.6448536269514722
_COLUMNS = ["parameter", "mean", "sd", "q05", "q95", "rhat", "ess_bulk"]


def is_maximum_likelihood(posterior: xr.Dataset) -> bool:
    return any(ESTIMATE in variable.attrs for variable in posterior.data_vars.values())


def _summarise_maximum(posterior: xr.Dataset) -> pd.DataFrame:
    own = pd.DataFrame([variable.attrs for variable in posterior.data_vars.values()])
    value, error = own[ESTIMATE], own[STANDARD_ERROR]
    columns = [
        list(posterior),
        value,
        error,
        value - _NORMAL_95 * error,
        value + _NORMAL_95 * error,
    ]
    table = pd.DataFrame(dict(zip(_COLUMNS, columns, strict=False))).reindex(columns=_COLUMNS)
    return table.assign(converged=own[HAS_CONVERGED].astype(bool))


def summarise_parameters(posterior: xr.Dataset) -> pd.DataFrame:
    """A row for each scalar variable. After maximum likelihood, `sd` is the standard error."""
    if is_maximum_likelihood(posterior):
        return _summarise_maximum(posterior)
    arviz = import_arviz()
    rows = []
    for name, variable in posterior.data_vars.items():
        if variable.ndim == 2:
            draws = variable.to_numpy()
            low, high = np.quantile(draws, [0.05, 0.95])
            mixing = float(arviz.rhat(draws)), float(arviz.ess(draws, method="bulk"))
            rows.append((name, draws.mean(), draws.std(ddof=1), low, high, *mixing))
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return table.assign(converged=(table["rhat"] <= MAX_RHAT) & (table["ess_bulk"] >= MIN_ESS))


def convergence_problem(summary: pd.DataFrame) -> str | None:
    """What falls short, in words, if anything does."""
    if summary["converged"].all():
        return None
    if summary["ess_bulk"].isna().all():
        return "The estimate has not converged"
    doubtful = summary[~summary["converged"]]
    return (
        f"{len(doubtful)} of {len(summary)} parameters have not converged: R-hat reaches "
        f"{doubtful['rhat'].max():.3f} (limit {MAX_RHAT}) and bulk ESS falls to "
        f"{doubtful['ess_bulk'].min():.0f} (limit {MIN_ESS})"
    )
