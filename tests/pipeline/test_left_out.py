"""A data folder made for the main study alone still serves a run of every target."""

from textdsge.pipeline.request import requested_config
from textdsge.pipeline.schema import STUDIES


def studies_run(folder, *targets):
    return list(filter(requested_config(["paper", *targets], folder, None, []).runs, STUDIES))


def test_a_study_runs_if_the_folder_has_its_data_or_it_is_named(tmp_path):
    assert studies_run(None) == list(STUDIES)
    assert studies_run(tmp_path) == []
    assert studies_run(tmp_path, "stars") == ["stars"]
    (tmp_path / "other").mkdir()
    (tmp_path / "other/hendry_data.xls").touch()
    assert studies_run(tmp_path) == ["data_rich"]


def test_the_run_says_what_it_leaves_out(checkout, tmp_path):
    (data := tmp_path / "data").mkdir()
    done = checkout.textdsge("run", "paper", "--data", data, "--out", tmp_path / "out", "--dry-run")
    for target in ("robustness", *STUDIES):
        assert f"Leaving out {target}, which needs " in done.stdout
