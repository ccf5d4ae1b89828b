"""Series made from the baseline's: other transformations of them, and placebos."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from textdsge.inference.factors import principal_components
from textdsge.sources.series import read_series, write_series
from textdsge.text.shares import centred_log_ratios

FLOOR = 0.1  # of the average share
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


def log_ratios(series: pd.DataFrame) -> pd.DataFrame:
    """K - 1 coordinates: each topic against the steadiest, which adds least noise to the rest."""
    steadiest = series.std().idxmin()
    return series.drop(columns=steadiest).sub(series[steadiest], axis=0)


def floored(series: pd.DataFrame) -> pd.DataFrame:
    shares = np.exp(series).div(np.exp(series).sum(axis=1), axis=0)
    return centred_log_ratios(shares.clip(lower=FLOOR / series.shape[1]))


def decorrelated(series: pd.DataFrame) -> pd.DataFrame:
    """The same news, rotated so that the equation's independent errors are no approximation."""
    news = fit_autoregressions(series).innovations
    scores = principal_components((news / news.std()).to_numpy()).scores
    names = [f"component {number}" for number in range(1, scores.shape[1] + 1)]
    return pd.DataFrame(scores, news.index, names).reindex(series.index)


TRANSFORMS: dict[str, Callable[[pd.DataFrame], pd.DataFrame]] = {
    "log_ratios": log_ratios,
    "floor": floored,
    "decorrelated": decorrelated,
    "next_text": lambda series: series.shift(-1),
    "last_text": lambda series: series.shift(1),
    "early_text": lambda series: series.iloc[: 2 * len(series) // 3].reindex(series.index),
}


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


def transform_series(*, baseline: Path, noncore: list[Path]) -> None:
    """Stage: each file of `noncore` is named after its transformation."""
    series = read_series(baseline)
    for path in noncore:
        write_series(TRANSFORMS[path.stem](series), path)


def make_placebos(*, baseline: Path, noncore: list[Path], each: int, seed: int) -> None:
    """Stage: each file of `noncore` is named after its kind and number."""
    series = read_series(baseline)
    for path in noncore:
        kind, number = path.stem.split("_")
        if kind == "shifted":
            placebo = rotated(series, int(number), each)
        else:
            rng = np.random.default_rng([seed, int(number), *kind.encode()])
            placebo = simulate_noise(series, kind == "correlated", rng)
        write_series(placebo, path)


def make_time_trends(*, baseline: Path, noncore: Path, seed: int) -> None:
    """Stage: series that keep nothing of the baseline's but their trends."""
    rng = np.random.default_rng([seed, *b"time trend"])
    write_series(bare_trends(read_series(baseline), rng), noncore)


def recentre_hours(*, observables: Path, recentred: Path, origin: str) -> None:
    """Stage: the observables, with hours less their mean up to `origin`."""
    table = read_series(observables)
    table["hours"] -= table["hours"].loc[: pd.Period(origin, "Q")].mean()
    write_series(table, recentred)
