import os
import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

import textdsge

ROOT = Path(__file__).parents[2]
PINS = (ROOT / "requirements.lock").read_text().splitlines()


def python(*arguments, **options):
    command = [sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout


def test_the_lock_pins_every_dependency_by_name_and_version_alone():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["dev"]
    assert all(re.fullmatch(r"[a-z0-9-]+==[\w.]+", pin) for pin in PINS)
    assert {re.split("[<>=]", name)[0] for name in wanted} <= {pin.split("==")[0] for pin in PINS}


def test_the_conda_environment_follows_the_lock():
    pins = re.findall(r"\S+==\S+", (ROOT / "workflow/envs/textdsge.yaml").read_text())
    assert pins
    assert set(pins) <= set(PINS)


def test_the_wheel_plans_the_demo_in_an_empty_folder(tmp_path):
    site, empty = tmp_path / "site", tmp_path / "empty"
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    empty.mkdir()
    environment = os.environ | {"PYTHONPATH": str(site)}
    plan = python("-m", "textdsge", "run", "--dry-run", cwd=empty, env=environment)
    assert re.search(r"\n[1-9]\d+ jobs to run\n$", plan)
    assert not list(empty.iterdir())
    assert (site / "textdsge/bundled/workflow/profiles/slurm/config.yaml").is_file()


def test_the_exact_preset_plans_one_job_a_chain_and_origin(checkout, tmp_path):
    settings = ("demo.simulate=true", "forecast.first_origin=2019Q1", "forecast.specs=none,spf")
    arguments = [f"--set={setting}" for setting in settings]
    words = ("paper-exact", "forecast", *arguments)
    plan = checkout.textdsge("run", *words, "--out", tmp_path, "--dry-run")
    origins, specs, chains = 4, 2, 4
    assert plan.stdout.count("forecast_cold_origin (") == origins * specs * chains


def test_every_stage_tells_a_cluster_what_it_needs():
    for path in (ROOT / "workflow/rules").rglob("*.smk"):
        text = path.read_text()
        assert min(text.count("mem_mb="), text.count("runtime=")) >= text.count(" stage("), path


def test_the_runner_starts_without_heavy_libraries():
    loaded = python("-c", "import sys, textdsge.pipeline.runner; print(*sys.modules)").split()
    assert not {"numpy", "pydantic", "snakemake", "typer"} & set(loaded)


def test_the_public_names():
    documented = re.findall(r"^::: textdsge\.(\w+)", (ROOT / "docs/api.md").read_text(), re.M)
    assert dir(textdsge) == sorted(["__version__", *documented])
    assert all(callable(getattr(textdsge, name)) for name in documented)
    with pytest.raises(AttributeError):
        textdsge.solve  # noqa: B018
