from dataclasses import replace

import pandas as pd
import pytest

from textdsge.stages.findings.forecast_results import ForecastResults
from textdsge.stages.findings.forecast_summary import forecast_caveats
from textdsge.storage import resource_path
from textdsge.studies.text_dsge.findings.caveats import topic_caveats
from textdsge.studies.text_dsge.findings.forecast_claims import judge_forecast_claims
from textdsge.studies.text_dsge.findings.forecast_headlines import forecast_headlines

PUBLISHED = pd.read_csv(resource_path("published", "text_dsge_log_scores.csv"), index_col=[0, 1])
RATIOS = {("interest_rate", 8): 0.88, ("hours", 8): 0.88, ("output_growth", 4): 0.9}
RATIOS["inflation", 1] = 1.05
LEVELS = "The log scores without text are as published"
GAINS = "Text improves forecasts 4 and 8 quarters ahead"
EVERY = "Every topic model beats no text 8 quarters ahead"


@pytest.fixture
def results():
    """The paper's own."""
    ratios = pd.Series({("k40_both", *key): ratio for key, ratio in RATIOS.items()})
    accuracy = pd.DataFrame({"relative_rmse": ratios, "relative_rmse_mc_se": 0.005})
    return ForecastResults([], PUBLISHED, PUBLISHED.assign(mc_se=0.5, imprecise=False), accuracy)


def verdicts(results):
    return {claim.claim: claim.verdict for claim in judge_forecast_claims(results)}


def test_the_papers_results_reproduce_its_claims(results):
    assert set(verdicts(results).values()) == {"reproduced"}
    assert "9 beat no text 8 quarters ahead, 0 lose" in list(forecast_headlines(results))[-1]


def test_opposite_results_differ(results):
    none = results.scores.loc["none", "score"]
    results.scores["score"] = -5 * results.scores["score"].sub(none, level="horizon")
    results.accuracy["relative_rmse"] = 1 / results.accuracy["relative_rmse"]
    assert set(verdicts(results).values()) == {"differs"}


@pytest.mark.parametrize(("gap", "verdict"), [(0.24, "reproduced"), (-0.26, "differs")])
def test_levels_must_be_close_over_the_same_origins(results, gap, verdict):
    results.scores.loc[("none", 8), "score"] += gap * results.scores.loc[("none", 8), "origins"]
    assert verdicts(results)[LEVELS] == verdict
    results.scores["origins"] -= 1
    assert verdicts(results)[LEVELS] == "not run"


def test_an_imprecise_score_is_flagged_and_gets_no_verdict(results):
    results.scores.loc[("k40_both", 4), ["mc_se", "imprecise"]] = 12.0, True
    (claim,) = (claim for claim in judge_forecast_claims(results) if claim.claim == GAINS)
    assert claim.verdict == "not run" and "above 3 points" in claim.ours


def test_some_specifications_can_refute_a_claim_about_all_but_not_confirm_it(results):
    some = replace(results, scores=results.scores.loc[["none", "k20_both"]].copy())
    assert verdicts(some)[EVERY] == "not run"
    some.scores.loc[("k20_both", 8), "score"] = 1300
    assert verdicts(some)[EVERY] == "differs"


def test_simulated_or_absent_forecasts_settle_nothing(results):
    absent, simulated = ForecastResults([], PUBLISHED), replace(results, notes=["simulated data"])
    assert {*verdicts(absent).values(), *verdicts(simulated).values()} == {"not run"}
    assert not [*forecast_headlines(absent), *forecast_caveats(absent)]
    assert "paper" not in " ".join(forecast_headlines(simulated))


def test_the_papers_own_topic_settings_need_no_excuse():
    ((_, text),) = topic_caveats("gibbs", 300, staff_outlook=True, simulated=False)
    assert "short Gibbs run" not in text
