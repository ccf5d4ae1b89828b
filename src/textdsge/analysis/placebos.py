"""Series that look like a non-core block but carry no news, and how far they move estimates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

KINDS = ("shifted", "correlated", "independent")
LEAST_SHIFT = 8  # quarters
MAX_PERSISTENCE = 0.99  # a placebo starts from its stationary distribution


class Autoregressions(NamedTuple):
    """Each series' least-squares AR(1)."""

    persistence: np.ndarray
    innovations: pd.DataFrame  # in the periods where every series has one


def fit_autoregressions(series: pd.DataFrame) -> Autoregressions:
    usable = (series + series.shift()).notna().all(axis=1)
    now, before = (part[usable] - part[usable].mean() for part in (series, series.shift()))
    persistence = (now * before).sum() / (before**2).sum()
    return Autoregressions(persistence.to_numpy(), now - before * persistence)


def simulate_noise(
    series: pd.DataFrame, correlated: bool, rng: np.random.Generator
) -> pd.DataFrame:
    """Gaussian AR(1) series with the persistence, innovations' variance and gaps of `series`."""
    persistence, news = fit_autoregressions(series)
    persistence = persistence.clip(-MAX_PERSISTENCE, MAX_PERSISTENCE)
    covariance = news.cov().to_numpy() if correlated else np.diag(news.var())
    stationary = covariance / (1 - np.outer(persistence, persistence))
    zero = np.zeros(len(persistence))
    values = rng.multivariate_normal(zero, covariance, len(series), method="eigh")
    values[0] = rng.multivariate_normal(zero, stationary, method="eigh")
    for period in range(1, len(values)):
        values[period] += persistence * values[period - 1]
    return pd.DataFrame(values, series.index, series.columns).where(series.notna())


def rotated(series: pd.DataFrame, number: int, count: int) -> pd.DataFrame:
    """The `number`-th, from 1, of `count` evenly spaced rotations in time."""
    least = min(LEAST_SHIFT, len(series) // 4)
    shift = least + round((len(series) - 2 * least) * (number - 0.5) / count)
    values = np.roll(series.to_numpy(float), shift, axis=0)
    values[shift] = np.nan  # or the jump from the last quarter to the first would be a huge shock
    return pd.DataFrame(values, series.index, series.columns)


def bare_trends(series: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Each series' least-squares line in time, plus white noise as large as what the line omits."""
    time, trends = np.arange(len(series)), {}
    for name, column in series.items():
        seen = column.notna().to_numpy()
        line = np.polynomial.Polynomial.fit(time[seen], column[seen], 1)(time)
        trends[name] = line + rng.normal(0, (column - line).std(), len(series))
    return pd.DataFrame(trends, series.index).where(series.notna())


def make_placebo(
    series: pd.DataFrame, kind: str, number: int, count: int, seed: int
) -> pd.DataFrame:
    """The `number`-th, from 1, of `count` placebos of one of the `KINDS`."""
    if kind == "shifted":
        return rotated(series, number, count)
    rng = np.random.default_rng([seed, number, *kind.encode()])
    return simulate_noise(series, kind == "correlated", rng)


def overall_shift(shifts: pd.DataFrame) -> pd.Series:
    """The root mean square of each row, whose columns are the parameters' standardised shifts."""
    return np.sqrt((shifts**2).mean(axis=1))


def shift_between(before: pd.DataFrame, after: pd.DataFrame, parameters: Sequence[str]) -> float:
    """The overall shift between two posterior summaries. Without `parameters`, all count."""
    before, after = (table.set_index("parameter") for table in (before, after))
    shifts = ((after["mean"] - before["mean"]) / before["sd"])[list(parameters) or before.index]
    return float(overall_shift(shifts.to_frame().T).iloc[0])
