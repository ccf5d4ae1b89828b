"""Least squares and instrumental variables by quarter, with Newey-West standard errors.

A gap keeps its place on the calendar, so that a lag of the errors is always so many quarters.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from linearmodels.iv import IVGMM
from statsmodels.regression.linear_model import OLS

from textdsge.studies.noisy_information.settings import BREAK

CONSTANT = "constant"
# Suffixes of a term: its change at the break, and its value from then on
CHANGE, AFTER = "_change", "_after"


@dataclass(frozen=True)
class Fit:
    estimates: pd.Series
    covariance: pd.DataFrame
    n: int
    first_stage_f: float = np.nan  # the weakest of the instrumented regressors'

    def with_sum(self, term: str) -> Self:
        """Add the term's value after the break, if it has one."""
        if term + CHANGE not in self.estimates:
            return self
        names = self.estimates.index
        weights = pd.DataFrame(np.eye(len(names)), names, names)
        weights[term + AFTER] = weights[term] + weights[term + CHANGE]
        covariance = weights.T @ self.covariance @ weights
        return type(self)(self.estimates @ weights, covariance, self.n, self.first_stage_f)

    def table(self) -> pd.DataFrame:
        columns = {"estimate": self.estimates, "se": np.sqrt(np.diag(self.covariance)), "n": self.n}
        return pd.DataFrame(columns).rename_axis("term").assign(first_stage_f=self.first_stage_f)


def design(regressors: pd.DataFrame, breaking: Sequence[str] = ()) -> pd.DataFrame:
    """Add a constant, and a change at the break in each of the `breaking` terms."""
    terms, is_after = regressors.assign(**{CONSTANT: 1.0}), regressors.index >= BREAK
    return terms.assign(**{name + CHANGE: terms[name] * is_after for name in breaking})


def lagged(frame: pd.DataFrame, lags: int) -> pd.DataFrame:
    shifts = [frame.shift(lag).add_suffix(f"_lag{lag}") for lag in range(1, lags + 1)]
    return pd.concat(shifts, axis=1)


def least_squares(outcome: pd.Series, terms: pd.DataFrame, lags: int) -> Fit:
    """Rows that share a quarter are summed first, as Driscoll and Kraay do for a panel."""
    complete = outcome.notna().to_numpy() & terms.notna().all(axis=1).to_numpy()
    time = outcome.index[complete].asi8
    options = {"time": time - time.min(), "maxlags": lags, "use_correction": False}
    model = OLS(outcome[complete].to_numpy(), terms[complete].reset_index(drop=True))
    fit = model.fit(cov_type="hac-groupsum", cov_kwds=options)
    return Fit(fit.params, fit.cov_params(), len(time))


def instrumented(
    outcome: pd.Series, regressors: pd.DataFrame, instruments: pd.DataFrame, lags: int
) -> Fit:
    """Two-step GMM with a constant, on consecutive quarters. It is 2SLS if just identified."""
    complete = pd.concat([outcome, regressors, instruments], axis=1).notna().all(axis=1)
    # A row of zeros adds to no moment, and keeps its neighbours apart.
    parts = outcome, complete.rename(CONSTANT).astype(float), regressors, instruments
    filled = [part[complete].reindex(complete.index, fill_value=0.0) for part in parts]
    kernel: dict[str, Any] = {"kernel": "bartlett", "bandwidth": lags}
    fit = IVGMM(*filled, weight_type="kernel", **kernel).fit(cov_type="kernel", **kernel)
    strengths = [
        _strength(regressors[name].where(complete), instruments, lags) for name in regressors
    ]
    order = [*regressors, CONSTANT]
    return Fit(fit.params[order], fit.cov.loc[order, order], int(complete.sum()), min(strengths))


def _strength(regressor: pd.Series, instruments: pd.DataFrame, lags: int) -> float:
    """The F statistic of the instruments in the regressor's first stage."""
    fit, names = least_squares(regressor, design(instruments), lags), instruments.columns
    slopes = fit.estimates[names]
    return float(slopes @ np.linalg.solve(fit.covariance.loc[names, names], slopes) / len(names))
