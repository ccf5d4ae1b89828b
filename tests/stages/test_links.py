"""The report's answer on links, and the table of placebos."""

import math

import pandas as pd
import pytest

from textdsge.report.findings import read_findings
from textdsge.report.tables import write_csv
from textdsge.stages.findings.links import state_links
from textdsge.stages.settings.specs import parse_spec


def answer(folder, bayes_factor, converged=True, placebos=(), equations=("", "_factors")):
    means = {"none": 0.0, "talk": 0.6, "talk_factors": 0.1}
    rows = [(spec, "kappa", mean, 0.2, converged) for spec, mean in means.items()]
    columns = ["spec", "parameter", "mean", "sd", "converged"]
    write_csv(pd.DataFrame(rows, columns=columns), folder / "posterior.csv")
    probability = 1 / (1 + 1 / bayes_factor)
    links = pd.DataFrame(
        {
            "spec": "talk_factors",
            "shock_label": ["Any", "Demand", "Supply"],
            "probability": [probability, 0.1 * probability, 0.9 * probability],
            "mc_se": 0.01,
            "bayes_factor": bayes_factor,
            "explained_mean": [math.nan, 0.01, 0.4],
            "converged": converged,
        }
    )
    write_csv(links, folder / "links.csv")
    others = pd.DataFrame({"spec": "talk_factors", "bayes_factor": placebos, "shift": 0.07})
    write_csv(others.assign(converged=True), folder / "placebos.csv")
    state_links(
        posterior=folder / "posterior.csv",
        links=[folder / "links.csv"] * ("_factors" in equations),
        placebos=[folder / "placebos.csv"] * bool(placebos),
        findings=folder / "links.json",
        specs=[["talk" + equation, "talk", equation] for equation in equations],
        parameters=[],
        notes=[],
    )
    (paragraph,) = read_findings([folder / "links.json"]).headlines
    return paragraph


@pytest.mark.parametrize(
    ("bayes_factor", "words"),
    [
        (
            math.inf,
            "Yes, the evidence is strong. The Bayes factor for a link against none is above",
        ),
        (5.0, "the evidence is weak"),
        (1.0, "no evidence"),
        (0.2, "Probably not"),
    ],
)
def test_the_answer_follows_the_bayes_factor(tmp_path, bayes_factor, words):
    paragraph = answer(tmp_path, bayes_factor)
    assert words in paragraph
    assert ("more likely than not with “Supply”" in paragraph) == (bayes_factor > 2)
    assert "0.50 under the factor equation and 3.00 under the printed" in paragraph


def test_unconverged_chains_give_no_answer(tmp_path):
    paragraph = answer(tmp_path, math.inf, converged=False)
    assert "Yes" not in paragraph
    assert "not converged" in paragraph


def test_placebos_with_as_much_evidence_are_counted(tmp_path):
    paragraph = answer(tmp_path, 4.0, placebos=[0.5, 4.5, 2.0])
    assert "Of 3 placebos under the factor equation, 1 had as large" in paragraph


def test_the_printed_equation_alone_cannot_answer(tmp_path):
    assert "add talk_factors to posterior.specs" in answer(tmp_path, 1.0, equations=("",))


def test_the_suffix_follows_a_shadow_rate_and_yields_to_a_blocks_name():
    assert parse_spec("k40_both_wu_xia_factors") == ("k40_both", "_wu_xia", "_factors")
    assert parse_spec("price_factors", ["price_factors"]) == ("price_factors", "", "")
