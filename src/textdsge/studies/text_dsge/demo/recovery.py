"""The demo's true values beside those that the run recovered."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import Stemmer
from scipy.optimize import linear_sum_assignment

from textdsge.inference.summaries import summarise
from textdsge.studies.text_dsge.demo.truth import PARAMETERS, TOPIC_WORDS, true_loadings
from textdsge.studies.text_dsge.exhibits.estimates import Estimate
from textdsge.text.topics import Topics


def parameter_recovery(estimates: Sequence[Estimate]) -> pd.DataFrame:
    """A row for each spec and each estimated parameter that has a true value."""
    return pd.DataFrame(
        {
            "spec": estimate.spec,
            "parameter": name,
            "label": estimate.model.labels.get(name, name),
            **_compare(true, estimate.values(name)),
            "converged": estimate.converged,
        }
        for estimate in estimates
        for name, true in PARAMETERS.items()
        if name in estimate.posterior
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


def loading_recovery(estimate: Estimate, topics: Topics) -> pd.DataFrame:
    """A row for each matched topic and shock, in log-ratio points per sd of the shock."""
    truth = true_loadings()
    loadings = estimate.values("loading", "series", "shock")
    rows = []
    for match in match_topics(topics).to_dict("records"):
        series = estimate.names("series").index(match["topic"])
        for position, shock in enumerate(estimate.names("shock")):
            if shock not in truth:
                continue
            own, true = loadings[:, series, position], truth.loc[match["true_topic"], shock]
            draws = own * estimate.values(f"stderr_{shock}")
            in_own_units = _compare(true, own * PARAMETERS[f"stderr_{shock}"])
            rows.append(
                {
                    "spec": estimate.spec,
                    **match,
                    "shock": shock,
                    "label": estimate.model.labels.get(shock, shock),
                    **_compare(true, draws),
                    "included": np.mean(draws != 0),
                    "converged": estimate.converged,
                    "covered_in_own_units": in_own_units["covered"],
                }
            )
    return pd.DataFrame(rows)


def share_error(estimated: pd.DataFrame, true: pd.DataFrame, topics: Topics) -> float:
    """The largest share of a true log ratio's variance that its estimate leaves unexplained."""
    pairs = match_topics(topics)[["true_topic", "topic"]].itertuples(index=False)
    return max(1 - true[own].corr(estimated[fitted]) ** 2 for own, fitted in pairs)


def _compare(true: float, draws: np.ndarray) -> dict[str, object]:
    summary = summarise(draws)
    covered = bool(summary["q05"] <= true <= summary["q95"])
    return {"true": true, **summary, "sd": draws.std(ddof=1), "covered": covered}
