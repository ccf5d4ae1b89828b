import numpy as np
import pytest
import Stemmer
import xarray as xr

from textdsge.model.load import load_model
from textdsge.studies.text_dsge.demo.recovery import (
    loading_recovery,
    match_topics,
    parameter_recovery,
)
from textdsge.studies.text_dsge.demo.truth import PARAMETERS, TOPIC_WORDS, true_loadings
from textdsge.studies.text_dsge.exhibits.estimates import Estimate
from textdsge.text.lexicon import Lexicon
from textdsge.text.topics import Topics

ORDER = np.random.default_rng(0).permutation(list(TOPIC_WORDS))


@pytest.fixture(scope="module")
def topics():
    """The true topics in another order, each with a tenth of its words from the next."""
    stems = [Stemmer.Stemmer("english").stemWords(TOPIC_WORDS[name].split()) for name in ORDER]
    vocabulary = sorted(np.ravel(stems).tolist())
    pure = np.array([np.isin(vocabulary, own) / len(own) for own in stems])
    return Topics(0.9 * pure + 0.1 * np.roll(pure, 1, axis=0), Lexicon(vocabulary), "gibbs", 1, 0.0)


@pytest.fixture(scope="module")
def estimate(topics):
    """Draws within 1% of the truth, but for habit, which is 0.1 too high."""
    model = load_model("medium_nk")
    scale = xr.DataArray(np.linspace(0.99, 1.01, 100).reshape(2, 50), dims=("chain", "draw"))
    posterior = xr.Dataset({name: value * scale for name, value in PARAMETERS.items()})
    posterior["h"] += 0.1
    per_sd = true_loadings().loc[ORDER, model.shocks]
    own_units = per_sd.to_numpy() / [PARAMETERS[f"stderr_{shock}"] for shock in model.shocks]
    coordinates = {"series": topics.names(), "shock": model.shocks}
    posterior["loading"] = scale * xr.DataArray(own_units, coordinates)
    return Estimate("k8_both", model, posterior, converged=False)


def test_topics_are_matched_by_their_words(topics):
    matches = match_topics(topics).set_index("true_topic")
    assert matches.loc[ORDER, "topic"].tolist() == topics.names()
    np.testing.assert_allclose(matches["word_overlap"], 0.9)


def test_a_missed_parameter_shows(estimate):
    table = parameter_recovery([estimate])
    assert len(table) == 30
    assert table.loc[~table["covered"], "parameter"].tolist() == ["h"]
    assert not table["converged"].any()


def test_loadings_are_compared_per_standard_deviation(estimate, topics):
    table = loading_recovery(estimate, topics)
    assert len(table) == 48
    np.testing.assert_allclose(table["mean"], table["true"], atol=1e-4)
    assert table["included"].tolist() == (table["true"] != 0).tolist()
