"""The rest of OA.1's evidence: autocorrelations, roots, rolling windows and local projections."""

import numpy as np
import pandas as pd
from arch.unitroot import ADF, PhillipsPerron
from scipy.stats import norm
from statsmodels.tsa.ar_model import AutoReg
from statsmodels.tsa.stattools import acf

from textdsge.studies.noisy_information.data import YEAR
from textdsge.studies.noisy_information.estimators import (
    AFTER,
    CHANGE,
    design,
    lagged,
    least_squares,
)
from textdsge.studies.noisy_information.settings import BREAK

AUTOCORRELATIONS = 20
ORDERS = (2, 4, 8)  # of the autoregressions, since the paper does not give its own
HORIZONS = range(13)
BAND = norm.ppf(0.975)


def periods(inflation: pd.DataFrame) -> dict[tuple[str, str], pd.Series]:
    """Each column over each period, under (period, measure)."""
    is_before = inflation.index < BREAK
    parts = {
        "full": inflation,
        "before_1985": inflation[is_before],
        "from_1985": inflation[~is_before],
    }
    return {(period, name): part[name] for period, part in parts.items() for name in part}


def autocorrelations(inflation: pd.DataFrame) -> pd.DataFrame:
    """`band` is the half-width of Bartlett's 95 percent band around zero."""
    rows = {}
    for key, series in periods(inflation).items():
        values = acf(series, nlags=AUTOCORRELATIONS)
        band = BAND * np.sqrt((2 * np.cumsum(values[:-1] ** 2) - 1) / len(series))
        columns = {"autocorrelation": values[1:], "band": band}
        rows[key] = pd.DataFrame(columns, range(1, AUTOCORRELATIONS + 1))
    return pd.concat(rows, names=["period", "measure", "lag"]).reset_index()


def unit_roots(inflation: pd.DataFrame) -> pd.DataFrame:
    """P-values of a unit root, with a constant and no trend; and the dominant roots."""
    rows = []
    for (period, measure), series in periods(inflation).items():
        values = series.to_numpy()
        dickey_fuller = ADF(values, method="aic")
        rows.append(
            {
                "period": period,
                "measure": measure,
                "dickey_fuller": dickey_fuller.pvalue,
                "dickey_fuller_lags": dickey_fuller.lags,
                "phillips_perron": PhillipsPerron(values).pvalue,
                **{f"dominant_root_{order}": dominant_root(values, order) for order in ORDERS},
            }
        )
    return pd.DataFrame(rows)


def dominant_root(values: np.ndarray, order: int) -> float:
    return float(1 / np.abs(AutoReg(values, order).fit().roots).min())


def rolling_slopes(outcome: pd.Series, regressor: pd.Series, years: int, lags: int) -> pd.DataFrame:
    """The slope in each window of consecutive quarters, dated by the window's last."""
    last = outcome.last_valid_index()
    terms, length, rows = design(regressor.to_frame("slope")), years * YEAR, {}
    for end in outcome[:last].index[length - 1 :]:
        window = slice(end - (length - 1), end)
        rows[str(end)] = least_squares(outcome[window], terms[window], lags).table().loc[["slope"]]
    return _with_bands(pd.concat(rows, names=["quarter"]).droplevel("term"))


def local_projections(outcome: pd.Series, shock: pd.Series, lags: int) -> pd.DataFrame:
    """Responses to a unit shock before the break and after it, and the change between them.

    The controls are a year of lags of both series. The errors overlap by `horizon` more quarters.
    """
    controls = lagged(pd.DataFrame({"shock": shock, "outcome": outcome}), YEAR)
    terms = design(controls.assign(shock=shock), ["shock"])
    names = {"shock": "before_1985", "shock" + AFTER: "from_1985", "shock" + CHANGE: "change"}
    rows = {}
    for horizon in HORIZONS:
        fit = least_squares(outcome.shift(-horizon), terms, lags + horizon).with_sum("shock")
        rows[horizon] = fit.table().loc[list(names)].rename(names)
    return _with_bands(pd.concat(rows, names=["horizon", "period"]))


def _with_bands(table: pd.DataFrame) -> pd.DataFrame:
    estimate, reach = table["estimate"], BAND * table["se"]
    return (
        table[["estimate", "se", "n"]]
        .assign(low=estimate - reach, high=estimate + reach)
        .reset_index()
    )
