"""Series made from the baseline's: other transformations of them, and placebos."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

from textdsge.analysis.placebos import bare_trends, fit_autoregressions, make_placebo
from textdsge.inference.principal_components import principal_components
from textdsge.sources.tables.series import read_series, write_series
from textdsge.text.shares import centred_log_ratios

FLOOR = 0.1  # of the average share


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
        write_series(make_placebo(series, kind, int(number), each, seed), path)


def make_time_trends(*, baseline: Path, noncore: Path, seed: int) -> None:
    """Stage: series that keep nothing of the baseline's but their trends."""
    rng = np.random.default_rng([seed, *b"time trend"])
    write_series(bare_trends(read_series(baseline), rng), noncore)


def recentre_hours(*, observables: Path, recentred: Path, origin: str) -> None:
    """Stage: the observables, with hours less their mean up to `origin`."""
    table = read_series(observables)
    table["hours"] -= table["hours"].loc[: pd.Period(origin, "Q")].mean()
    write_series(table, recentred)
