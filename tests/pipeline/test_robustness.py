"""When the robustness target is built, and what it plans."""

import re
from collections import Counter

import pytest

from textdsge.errors import InputError
from textdsge.pipeline.config.request import requested_config


def test_the_paper_builds_it_by_default_and_the_demo_does_not():
    paper = requested_config(["paper"], None, None, [])
    assert "robustness" in paper.targets
    assert not paper.robustness_lacks
    assert "robustness" not in requested_config(["demo"], None, None, []).targets


@pytest.mark.parametrize(
    ("change", "cause"),
    [("posterior.specs=none", "a topic specification"), ("data.end=2006Q4", "shadow rate")],
)
def test_a_run_that_it_does_not_fit_is_refused_only_when_it_is_named(change, cause):
    assert requested_config(["paper"], None, None, [change]).robustness_lacks
    with pytest.raises(InputError, match=cause):
        requested_config(["paper", "robustness"], None, None, [change])


def test_a_data_folder_needs_the_shadow_rate_only_for_robustness(tmp_path):
    assert "WuXia" in requested_config(["paper"], tmp_path, None, []).robustness_lacks
    (tmp_path / "shadow").mkdir()
    (tmp_path / "shadow" / "WuXiaShadowRate_2022.csv").touch()
    assert not requested_config(["paper", "robustness"], tmp_path, None, []).robustness_lacks


def test_it_reuses_the_posterior_targets_chains(checkout, tmp_path):
    specs = "--set=posterior.specs=[none, k8_both, greenbook]"
    done = checkout.textdsge("run", "demo", "robustness", specs, "--out", tmp_path, "--dry-run")
    assert done.returncode == 0, done.stderr
    rules = Counter(re.split("[ :]", line)[0] for line in done.stdout.splitlines())
    sampled = set(re.findall(r"^sample_\w*variant .*variant=(\w+)", done.stdout, re.MULTILINE))
    assert {"trend", "wu_xia", "shifted_3"} < sampled
    assert not {"none", "baseline", "greenbook"} & sampled
    assert rules["draw_supplement_k8_both_wu_xia"] == rules["state_robustness"] == 1
    assert not rules["draw_supplement_greenbook"] + rules["evaluate_forecasts"]


def test_both_equations_get_the_usual_readings_and_the_rest_are_on_request(checkout, tmp_path):
    def planned(*changes):
        specs = "--set=posterior.specs=[none, k8_both, k8_both_recovered]"
        words = "run", "demo", "robustness", "selection", specs, *changes
        done = checkout.textdsge(*words, "--out", tmp_path, "--dry-run")
        assert done.returncode == 0, done.stderr
        assert "show_recovered_modes" in done.stdout and "state_selection" in done.stdout
        jobs = re.findall(r"^sample_\w*variant .*", done.stdout, re.MULTILINE)
        return {(re.search(r"variant=(\w+)", job)[1], "_recovered" in job) for job in jobs}

    usual = planned()
    assert {(name, True) for name in ("shifted_1", "time_trend", "no_look_ahead")} < usual
    further = planned("--set=robustness.all_readings=true") - usual
    assert ("seed_2", True) in usual
    assert {("processes", False), ("seed_2", False)} < further
    assert not any(is_recovered for _, is_recovered in further)


@pytest.mark.parametrize(
    ("changes", "longest", "sweeps"),
    [([], 10, 3800), (["sweeps=15000"], 1, 15_000), (["sweeps=8000", "longest=3"], 3, 2000)],
)
def test_variants_run_until_they_converge_unless_given_a_length(changes, longest, sweeps):
    own = requested_config(["paper"], None, None, [f"robustness.{c}" for c in changes]).robustness
    schedule = own.schedule(has_block=True)
    assert (own.longest, schedule["draws"] * schedule["thin"]) == (longest, sweeps)
    own = own.model_copy(update={"longer": {"gibbs": 40}})
    assert (own.longest_of("trend"), own.longest_of("gibbs")) == (longest, 40 if longest > 1 else 1)


def test_a_run_that_does_not_exist_cannot_be_lengthened():
    with pytest.raises(InputError, match="gibs is not a robustness run"):
        requested_config(["paper"], None, None, ["robustness.longer={gibs: 20}"])


def test_released_configs_keep_working(tmp_path):
    targets = "corpus topics posterior forecast robustness data_rich chicago_fed stars"
    whole = ["paper", *targets.split(), "noisy_information", "report"]
    assert not requested_config(whole, tmp_path, None, []).runs("stars")  # as a run of all does
    other = requested_config(["paper"], None, None, ["model=money_in_utility"])
    assert other.posterior.specs == ("none", "k40_both")
    assert not any(spec.endswith("_recovered") for spec in other.forecast.specs)
    with pytest.raises(InputError, match="selection needs the model medium_nk"):
        requested_config(["paper", "selection"], None, None, ["model=money_in_utility"])


def test_only_checked_loadings_on_shocks_restart_by_tempering(checkout, tmp_path):
    specs = "[none, k8_both, k8_both_recovered]"
    changes = f"specs={specs}", f"cold_specs={specs}", "restart_every=5"
    options = [f"--set=forecast.{change}" for change in changes]
    done = checkout.textdsge("run", "demo", "forecast", *options, "--out", tmp_path, "--dry-run")
    spans = re.findall(r"^forecast_span \(number=1, origin=(\w+), spec=(\w+)", done.stdout, re.M)
    assert sorted(spans) == [(origin, "k8_both") for origin in ("2017Q1", "2018Q2", "2019Q3")]


def test_only_the_named_specifications_and_variants_get_more_replicates(checkout, tmp_path):
    options = "--set=forecast.more_replicates={K8_both: 3, trend: 4}", "--out", tmp_path
    done = checkout.textdsge("run", "demo", "forecast", "robustness", *options, "--dry-run")
    jobs = re.findall(r"^forecast_(?:origins|variant) \(number=\d+, spec=(\w+)", done.stdout, re.M)
    counts = {name: jobs.count(name) for name in ("none", "k8_both", "trend", "no_look_ahead")}
    assert counts == {"none": 2, "k8_both": 3, "trend": 4, "no_look_ahead": 2}


def test_a_number_of_replicates_that_is_set_holds_for_every_specification():
    def replicates(*changes):
        return requested_config(["paper"], None, None, list(changes)).forecast.replicates_of

    assert replicates()("k40_both") > replicates()("none")
    assert replicates("forecast.replicates=3")("k40_both") == 3
    with pytest.raises(InputError, match="more_replicates"):
        replicates("forecast.more_replicates={k40_both: 1}")
