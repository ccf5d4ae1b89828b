from dataclasses import replace

import pandas as pd
import pytest

from textdsge.stages.settings.data import STAND_IN_NOTE
from textdsge.storage import resource_path
from textdsge.studies.text_dsge.exhibits.published import read_published
from textdsge.studies.text_dsge.findings.caveats import list_caveats
from textdsge.studies.text_dsge.findings.claims import judge_claims
from textdsge.studies.text_dsge.findings.headlines import write_headlines
from textdsge.studies.text_dsge.findings.results import Results

PUBLISHED = read_published(resource_path("published", "text_dsge_densities.csv"))
STEMS = ["inflat wage price", "gradual path", "purchas program", "zero target", "oil price"]
PEAKS = {  # without text, with text
    ("e_phi", "inflation"): (0.2, 0.1),
    ("e_a", "inflation"): (-0.2, -0.1),
    ("e_m", "inflation"): (-0.2, -0.1),
    ("e_m", "y"): (-0.2, -0.3),
    ("e_m", "interest_rate"): (0.6, 0.6),
}


@pytest.fixture
def results():
    """Results that agree with the paper in everything."""
    responses = [
        {"spec": spec, "shock": shock, "variable": variable, "mean": mean}
        for (shock, variable), peaks in PEAKS.items()
        for spec, peak in zip(["none", "k40_both"], peaks, strict=True)
        for mean in (-peak / 2, peak, 0)
    ]
    loadings = [
        {"series": f"{number} stems", "shock": shock, "median": size, "median_per_sd": size}
        for number, on_policy in enumerate([0.1, 0.1, -0.1, -0.1, 0], 1)
        for shock, size in (("e_m", on_policy), ("e_d", 0))
    ]
    convergence = {"converged": True, "max_rhat": 1.0, "min_ess_bulk": 900}
    return Results(
        spec="k40_both",
        notes=[],
        published=PUBLISHED,
        estimates=PUBLISHED.fillna(1e-3).assign(label=PUBLISHED.index.get_level_values(1)),
        convergence=pd.DataFrame(convergence, index=["none", "k40_both"]),
        responses=pd.DataFrame(responses),
        loadings=pd.DataFrame(loadings),
        topics=pd.DataFrame({"topic": range(1, 6), "top_stems": STEMS}),
    )


def judged(results, verdict):
    return [claim.claim for claim in judge_claims(results) if claim.verdict == verdict]


def test_the_papers_own_results_reproduce_every_claim(results):
    assert not judged(results, "differs")
    assert not judged(results, "not run")


@pytest.mark.parametrize(("share", "failures"), [(-1, 2), (0.2, 1), (1.2, 0), (3, 1)])
def test_a_shifts_direction_and_size_are_judged_apart(results, share, failures):
    before, after = results.published_shift("theta_p")
    results.estimates.loc[("k40_both", "theta_p"), "mean"] = before + share * (after - before)
    assert (
        sum("raises price stickiness" in claim for claim in judged(results, "differs")) == failures
    )


def test_only_a_stand_in_excuses_the_parameters_it_moves(results):
    for name in ("lambda_mu_pct", "lambda_a_pct", "stderr_e_mu"):
        results.estimates.loc[("none", name), "mean"] = 0.9
    assert judged(results, "differs") == ["The posterior means without text are as published"]
    assert not judged(replace(results, notes=[STAND_IN_NOTE]), "differs")


def test_opposite_responses_and_loadings_differ(results):
    swapped = results.responses["spec"].map({"none": "k40_both", "k40_both": "none"})
    opposite = results.responses.assign(spec=swapped, mean=-results.responses["mean"])
    assert len(judged(replace(results, responses=opposite), "differs")) == 5
    sizes = 0.01 - results.loadings["median"]
    dense = results.loadings.assign(median=sizes, median_per_sd=sizes)
    assert len(judged(replace(results, loadings=dense), "differs")) == 6


def test_simulated_or_absent_results_settle_nothing(results):
    for unsettled in (
        replace(results, notes=["simulated data"]),
        Results(spec="none", notes=[], published=PUBLISHED),
    ):
        claims = judge_claims(unsettled)
        assert {claim.verdict for claim in claims} == {"not run"}
        assert "paper:" not in " ".join(write_headlines([unsettled], claims))


def test_another_specification_does_not_test_the_papers(results):
    other = replace(
        results,
        spec="k20_both",
        estimates=results.estimates.rename({"k40_both": "k20_both"}),
        responses=results.responses.replace("k40_both", "k20_both"),
    )
    assert judged(other, "reproduced") == ["The posterior means without text are as published"]


def test_the_recovered_equation_has_verdicts_of_its_own(results):
    spec = "k40_both_recovered"
    recovered = replace(
        results,
        spec=spec,
        responses=results.responses.replace("k40_both", spec),
        loadings=results.loadings.replace("e_m", "log(z)").assign(shock_label="Trend growth"),
    )
    results.estimates.loc[("k40_both", "theta_p"), "mean"] = 0.7
    claims = judge_claims(recovered)
    assert {(c.spec, c.verdict) for c in claims} == {("none", "reproduced"), (spec, "reproduced")}
    assert sum("that column is trend growth and no shock" in c.ours for c in claims) == 4
    headlines = write_headlines([results, recovered], judge_claims(results) + claims)
    assert headlines[1].startswith("With text and the printed equation, 23 of the 24")
    assert "With text and the recovered equation, 24 of the 24" in headlines[1]
    assert "by searching for agreement" in headlines[1]
    assert "not seen the authors' code" in headlines[2]


def test_an_unconverged_estimate_is_flagged_wherever_it_shows(results):
    results.convergence.loc["k40_both", "converged"] = False
    claims = judge_claims(results)
    unflagged = [c.claim for c in claims if "not converged" not in c.ours or c.verdict != "not run"]
    assert unflagged == ["The posterior means without text are as published"]
    for headline in write_headlines([results], claims):
        assert ("not converged" in headline) != headline.startswith("Without text")
    caveats = dict(list_caveats(results, ("1990Q1", "2019Q4"), "medium_nk"))
    assert {"Not converged", "Another sample", "Look-ahead"} <= set(caveats)
