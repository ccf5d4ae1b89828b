"""A user's own observables and blocks, from the config to the plan of jobs."""

import shlex

import pytest

from textdsge.errors import InputError
from textdsge.pipeline.config.request import requested_config
from textdsge.pipeline.config.resolve import (
    repeating_command,
    user_files,
    validate_snakemake_config,
)
from textdsge.pipeline.provenance.places import Places
from textdsge.studies.own.starter import write_project


@pytest.fixture(scope="module")
def starter(tmp_path_factory):
    return write_project(tmp_path_factory.mktemp("own") / "it's $(mine)")


def configured(starter, *assignments):
    return requested_config([str(starter)], None, None, list(assignments))


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "model.mod").write_text("mine")
    with pytest.raises(InputError, match=r"already holds model\.mod"):
        write_project(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_defaults_follow_the_users_data(starter):
    config = configured(starter, "preset=demo", "data.end=2019Q4", "blocks.reports.topics=3")
    assert (config.data.start, config.forecast.first_origin) == ("2000Q1", "2016Q4")
    specs = ("none", "reports_factors", "survey_factors")
    assert config.posterior.specs == config.forecast.specs == specs
    released = configured(starter, "posterior.factors=null")
    assert released.posterior.specs == ("none", "reports", "survey")
    assert config.blocks["reports"].topics == 3
    assert config.is_own
    assert not config.demo.simulate
    assert validate_snakemake_config(config.model_dump(mode="json")) == config


def test_the_repeating_command_gives_the_same_config(starter, monkeypatch):
    config = configured(starter, "data.end=2019Q4", "blocks.talk.documents=fomc_minutes")
    words = shlex.split(repeating_command(config))
    monkeypatch.chdir(starter.parent)
    assert requested_config(words[1:2], None, config.out_dir, words[3::2]) == config


def test_a_block_beside_the_papers_specifications_leaves_its_study_in_place():
    block = "blocks.talk.documents=fomc_minutes"
    assert requested_config(["paper"], None, None, [block]).is_own
    beside = [block, "posterior.specs=none,k40_both,talk_wu_xia"]
    assert not requested_config(["paper"], None, None, beside).is_own


@pytest.mark.parametrize(
    ("assignment", "message"),
    [
        ("posterior.specs=none,reprots", "reprots is not a specification"),
        ("posterior.specs=none_wu_xia", "put the shadow rate in the table"),
        ("blocks.reports.topic=3", r"Did you mean blocks\.reports\.topics"),
        ("blocks.reports.topics=1", r"blocks\.reports\.topics: 1 will not do"),
        ("blocks.reports.documents=absent", "there is no folder or file"),
        ("blocks.survey.delay=3", "`delay` applies to documents"),
        ("blocks.more.topics=3", "either `documents` or `series`"),
        *[(f"blocks.{name}.topics=3", "cannot name a block") for name in ("spf", "ar", "a/b")],
        ("data.end=soon", "is not a quarter"),
    ],
)
def test_mistakes_are_named(starter, assignment, message):
    with pytest.raises(InputError, match=message) as raised:
        configured(starter, assignment)
    assert f"--set {assignment}" in str(raised.value)


def test_files_of_one_name_are_told_apart(starter, tmp_path):
    other = tmp_path / "simulated_documents"
    other.mkdir()
    files = user_files(configured(starter, f"blocks.more.documents={other}"))
    places = Places(tmp_path, None, files)
    assert tuple(places.locate(places.name(str(file))) for file in files) == files
    assert places.name(str(starter.with_name("model.mod"))) == "user:model.mod"


def test_the_plan_needs_nothing_of_the_paper(checkout, starter):
    plan = checkout.textdsge("run", starter, "--dry-run")
    assert plan.returncode == 0, plan.stderr
    for job in ("take_observables", "take_series", "draw_reports", "state_own_findings"):
        assert job in plan.stdout
    assert "download" not in plan.stderr
    assert "transcripts" not in plan.stdout


def test_documents_are_traced_and_an_added_one_is_noticed(checkout, tmp_path):
    config = write_project(tmp_path)
    assert checkout.textdsge("run", config, "corpus").returncode == 0
    why = checkout.textdsge("why", tmp_path / "results/blocks/reports/documents.parquet")
    assert "user:simulated_documents" in why.stdout
    (tmp_path / "simulated_documents/2010-01-01.md").write_text("News.")
    verdict = checkout.textdsge("verify", tmp_path / "results")
    assert "stale, input changed: user:simulated_documents" in verdict.stdout


@pytest.mark.parametrize(
    ("assignments", "runs_on", "thin"),
    [
        ([], True, 24),
        (["posterior.draws=100"], False, 80),  # as it was before chains could run on
        (["posterior.draws=100", "posterior.until_converged=true"], True, 24),
    ],
)
def test_chains_run_until_they_converge_unless_given_a_length(starter, assignments, runs_on, thin):
    own, paper = (
        configured(starter, *assignments),
        requested_config(["paper"], None, None, assignments),
    )
    assert (own.posterior.until_converged, own.posterior.thin) == (runs_on, thin)
    assert (paper.posterior.until_converged, paper.posterior.thin) == (runs_on, 80)
    words = shlex.split(repeating_command(paper))
    assert requested_config(words[1:2], None, None, words[3::2]) == paper


def test_a_block_may_be_named_like_the_factor_equation(checkout, starter):
    survey = starter.parent / "simulated_survey.csv"
    changes = "posterior.factors=null", f"blocks.price_factors.series={survey}"
    done = checkout.textdsge("run", starter, *(f"--set={own}" for own in changes), "--dry-run")
    assert done.returncode == 0, done.stderr
    assert "draw_price_factors" in done.stdout
    assert "show_links" not in done.stdout
