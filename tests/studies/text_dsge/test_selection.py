from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import textdsge
from textdsge.inference.target import core_problem, find_targets
from textdsge.kernels.kalman.likelihood import log_likelihoods
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.model.model import extend_model
from textdsge.model.panel import build_panel, fixed_regressions
from textdsge.report.findings import read_findings
from textdsge.report.tables import read_csv, write_csv
from textdsge.sources.tables.series import write_series
from textdsge.storage import resource_path
from textdsge.studies.text_dsge.exhibits.published import read_published
from textdsge.studies.text_dsge.selection import held_out
from textdsge.studies.text_dsge.selection.candidates import LISTS, POSITIONS, STATES
from textdsge.studies.text_dsge.selection.factors import implied_factors
from textdsge.studies.text_dsge.selection.findings import state_selection
from textdsge.studies.text_dsge.selection.matching import match_topics
from textdsge.studies.text_dsge.selection.scan import Scanner
from textdsge.studies.text_dsge.selection.simulation import simulate
from textdsge.studies.text_dsge.selection.stage import ranked, recovery, scan_states
from textdsge.text.lexicon import Lexicon
from textdsge.text.topics import Topics, write_topics

PRINTED, RECOVERED = LISTS.values()
MODEL = extend_model(textdsge.load_model("medium_nk"), STATES)
QUARTERS = pd.period_range("1990Q1", periods=100, freq="Q", name="quarter")


def published(name):
    return resource_path("published", f"text_dsge_{name}.csv")


PAPER = read_published(published("densities"))
MEANS = PAPER.loc["k40_both", "mean"][MODEL.estimated]
PATTERN = pd.read_csv(published("loadings"))[list(PRINTED)].to_numpy()


def simulated(states, pattern=PATTERN):
    rng = np.random.default_rng(0)
    inputs = simulate(MODEL, MEANS.to_dict(), states, pattern, QUARTERS, rng)
    return Scanner(MODEL, MEANS.to_numpy(), *inputs)


def test_the_lists_stand_where_equation_10_has_them():
    assert [POSITIONS[state] for state in PRINTED] == [16, 25, 26, 19, 20, 27]
    assert [POSITIONS[state] for state in RECOVERED] == [11, 22, 23, 14, 15, 24]


def test_topics_are_paired_one_to_one_or_not_at_all():
    ours = [list("abcdefghi"), list("abcdeqrst"), list("abcdwxyzv")]
    assert match_topics(ours, [list("abcdefg"), list("mnop"), list("efghi")]) == {0: 2, 1: 0}


def test_em_reaches_the_maximum_that_a_general_optimiser_finds():
    scanner = simulated(["log(w(-1))"], np.array([[1.0], [-2.0]]))
    values = np.vstack([[np.nan] * 2, scanner.series])
    panel = build_panel(values, np.ones(1), targets=find_targets(MODEL, ["log(w(-1))"]))
    sample, theta = core_problem(MODEL, scanner.data).sample, np.tile(MEANS, (WIDTH, 1))

    def cost(x):
        block = fixed_regressions(np.hstack([x[:4].reshape(2, 2), scanner.loadings]), np.exp(x[4:]))
        return -log_likelihoods(MODEL.program, sample, panel, block, theta, True)[0]

    direct = -minimize(cost, np.zeros(6)).fun
    assert direct - 0.1 < scanner.log_likelihood(["log(w(-1))"]) < direct + 1e-4


def test_the_scan_finds_the_printed_list_from_the_recovered_one():
    found = recovery(ranked(simulated(PRINTED), RECOVERED), PRINTED)
    assert found["found"].tolist() == list(PRINTED)
    assert (found["margin"] > 0).all()


def test_factors_are_recovered_with_no_model():
    rng = np.random.default_rng(0)
    factors, loadings = rng.normal(size=(200, 2)), rng.normal(size=(30, 2))
    series = 3 + factors @ loadings.T + rng.normal(size=(200, 30)) * rng.uniform(0.3, 1, 30)
    own_lag = rng.uniform(0, 0.8, 30)
    for t in range(1, 200):
        series[t] += own_lag * series[t - 1]
    errors = implied_factors(pd.DataFrame(series), loadings) - factors
    assert errors.std().max() < 0.15


@pytest.mark.parametrize("count", [40, 5])
def test_the_stage_on_series_that_load_as_figure_5_says(tmp_path, monkeypatch, count, recwarn):
    """Our topics are the paper's in reverse, so a wrong pairing would find nothing."""
    monkeypatch.chdir(tmp_path)
    scanner = simulated(RECOVERED)
    loadings = pd.DataFrame(scanner.loadings, pd.RangeIndex(1, 41, name="topic"), PRINTED)
    loadings.to_csv("loadings.csv")
    stems = pd.read_csv(published("topics"))["top_stems"].str.split()[::-1][:count]
    weights = pd.DataFrame([dict(zip(own, range(15, 0, -1), strict=False)) for own in stems])
    topics = Topics(weights.fillna(0).to_numpy(), Lexicon(list(weights)), "gensim", 1, 0.0)
    write_topics(topics, Path("topics.parquet"))
    names = [f"{number} stems" for number in range(1, count + 1)]
    write_series(
        scanner.series.iloc[:, ::-1].iloc[:, :count].set_axis(names, axis=1), Path("x.csv")
    )
    write_series(scanner.data, Path("data.csv"))
    scan_states(
        model=resource_path("models", "medium_nk.mod"),
        observables=Path("data.csv"),
        noncore=Path("x.csv"),
        topics=Path("topics.parquet"),
        published=published("densities"),
        published_topics=published("topics"),
        published_loadings=Path("loadings.csv"),
        matches=Path("matches.csv"),
        table=[Path("scan.csv"), Path("scan.tex")],
        figure=[Path("factors.csv")],
        notes=[],
    )
    write_csv(pd.DataFrame({"list": "a", "true": [1, 2], "found": [1, 3]}), Path("simulated.csv"))
    files = {name: Path(f"{name}.csv") for name in ("scan", "factors", "simulated", "matches")}
    state_selection(**files, held_out=[], loadings=[], findings=Path("found.json"), notes=[])
    ranks, (headline,) = read_csv(Path("scan.csv")), read_findings([Path("found.json")]).headlines
    assert list(ranks)[:5] == ["column", "position", "candidate", "log_likelihood", "rank"]
    assert "finds 1 of the 2 states" in headline
    if count == 40:
        assert len(ranks) == 6 * 27
        assert ranks.query("rank == 1")["position"].tolist() == [11, 22, 23, 14, 15, 24]
        assert "fits best in 6 of the 6 columns, and the printed shock in none" in headline
    else:
        assert ranks.empty and "too few" in headline
        assert "Only 5 topics match" in str(recwarn[0].message)


def test_a_held_out_result_favours_the_nearer_equation_only_if_it_beats_no_effect():
    paper = pd.read_csv(published("log_scores"))
    wide = paper.pivot(index="horizon", columns="spec", values="score")
    ours = {"none": wide["none"] + 7, "k40_both": wide["none"] - 9}
    ours["k40_both_recovered"] = wide["k40_both"] + 7 + 2
    ours |= dict.fromkeys(["greenbook", "greenbook_recovered"], wide["none"] + 20)
    scores = pd.concat(ours, names=["spec"]).rename("score").reset_index()
    topics, greenbook = held_out.score_tests(scores.eval("imprecise = spec == 'greenbook'"), paper)
    assert (topics.numbers, topics.recovered, topics.reliable) == (3, pytest.approx(2), True)
    assert [held_out.favoured(test) for test in (topics, greenbook)] == ["recovered", "no verdict"]
    assert held_out.favoured(greenbook._replace(reliable=True)) == "neither"


def test_the_supplements_favour_the_equation_that_gives_their_means():
    def estimates(**specs):
        means = {name: PAPER.loc[spec, "mean"] for name, spec in specs.items()}
        return pd.concat(means, names=["variant"]).reset_index().assign(converged=True)

    references = {"none": "none", "none_wu_xia": "none_wu_xia"}
    printed = estimates(**references, baseline="none", wu_xia="greenbook", greenbook="greenbook")
    recovered = estimates(baseline="k40_both", wu_xia="k40_both_wu_xia", greenbook="k40_both")
    tests = list(held_out.posterior_tests([printed, recovered], PAPER))
    assert list(map(held_out.favoured, tests)) == ["recovered", "recovered", "printed"]
    assert (tests[2].numbers, tests[0].recovered, tests[1].recovered) == (21, 0, 0)
