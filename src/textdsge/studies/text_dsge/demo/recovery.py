"""The demo's true values beside those that the run recovered."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import Stemmer
import xarray as xr
from scipy.optimize import linear_sum_assignment

from textdsge.studies.text_dsge.demo.truth import PARAMETERS, TOPIC_WORDS, true_loadings
from textdsge.text.topics import Topics


def parameter_recovery(posteriors: Mapping[str, xr.Dataset]) -> pd.DataFrame:
    """A row for each spec and each estimated parameter that has a true value."""
    return pd.DataFrame(
        {"spec": spec, "parameter": name, **_compare(true, posterior[name].to_numpy())}
        for spec, posterior in posteriors.items()
        for name, true in PARAMETERS.items()
        if name in posterior
    )


def match_topics(topics: Topics) -> pd.DataFrame:
    """Pair true and fitted topics one to one, to put most probability on the true words."""
    stems = Stemmer.Stemmer("english").stemWords
    is_own = [np.isin(topics.vocabulary, stems(words.split())) for words in TOPIC_WORDS.values()]
    overlap = np.array(is_own) @ topics.probabilities.T
    true, fitted = linear_sum_assignment(overlap, maximize=True)
    return pd.DataFrame(
        {
            "true_topic": np.array(list(TOPIC_WORDS))[true],
            "topic": np.array(topics.names())[fitted],
            "word_overlap": overlap[true, fitted],
        }
    )


def loading_recovery(posterior: xr.Dataset, matches: pd.DataFrame) -> pd.DataFrame:
    """A row for each matched topic and shock, in log-ratio points per sd of the shock."""
    rows = []
    for match in matches.to_dict("records"):
        for shock, true in true_loadings().loc[match["true_topic"]].items():
            loading = posterior["loading"].sel(series=match["topic"], shock=shock)
            draws = (loading * posterior[f"stderr_{shock}"]).to_numpy()
            inclusion = float(np.mean(draws != 0))
            rows.append({**match, "shock": shock, **_compare(true, draws), "included": inclusion})
    return pd.DataFrame(rows)


def _compare(true: float, draws: np.ndarray) -> dict[str, float | bool]:
    low, high = np.quantile(draws, [0.05, 0.95])
    return {
        "true": true,
        "mean": draws.mean(),
        "sd": draws.std(ddof=1),
        "q05": low,
        "q95": high,
        "covered": bool(low <= true <= high),
    }
