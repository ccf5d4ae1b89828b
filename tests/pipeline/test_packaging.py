import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

import textdsge
from textdsge.pipeline.cli import main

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


def test_a_run_needs_no_home(tmp_path):
    (tmp_path / "home").touch()  # Not even root can make a folder inside a file.
    environment = {name: value for name, value in os.environ.items() if "XDG_" not in name}
    environment |= {"HOME": str(tmp_path / "home"), "TMPDIR": str(tmp_path)}
    words = "-m", "textdsge", "run", "--dry-run"
    assert python(*words, cwd=tmp_path, env=environment).endswith("jobs to run\n")


def test_windows_is_told_what_to_use(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(sys, "argv", ["textdsge", "run"])
    with pytest.raises(SystemExit, match="WSL"):
        main()


def test_a_python_that_gensim_cannot_use_is_refused(tmp_path):
    for name in "run", "requirements.lock", "pyproject.toml":
        shutil.copy(ROOT / name, tmp_path)
    later = tmp_path / "python3.14"
    pretend = "import sys; sys.version_info = (3, 14, 0); exec(sys.argv[2])"
    later.write_text(f'#!/bin/sh\nexec {shlex.join([sys.executable, "-c", pretend])} "$@"\n')
    later.chmod(0o755)
    environment = os.environ | {"PYTHON": str(later)}
    done = subprocess.run([tmp_path / "run"], env=environment, capture_output=True, text=True)
    assert done.returncode == 1 and "Install Python 3.13" in done.stderr
