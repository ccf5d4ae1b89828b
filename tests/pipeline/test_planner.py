"""What reruns, tested through the real command and the real Snakemake."""

import os
import time

from filelock import FileLock

CHAINS = ["draw (chain=1)", "draw (chain=2)"]


def test_stages_get_their_arguments_as_written(built_project):
    shown = (built_project.out / "shown/all.txt").read_text()
    assert shown == "16 it's {a} $(title) fresh 1\n17 it's {a} $(title) fresh 1"


def test_a_dry_run_says_why_and_changes_nothing(project):
    with (project.code / "arithmetic.py").open("a") as source:
        source.write("# edited\n")
    before = {path: path.read_bytes() for path in project.out.rglob("*.json")}
    lines = project.run("--dry-run", "--set", "seed=2").stdout.splitlines()
    lines = [line for line in lines if not line.startswith("Leaving out")]
    why = "setting changed: seed; code changed: studies/toy/arithmetic.py"
    assert sorted(lines[:2]) == [f"{chain}: {why}" for chain in CHAINS]
    assert lines[2:] == ["show: input may change: chain1.txt, chain2.txt", "3 jobs to run"]
    assert before == {path: path.read_bytes() for path in project.out.rglob("*.json")}


def test_an_edit_that_keeps_the_timestamp_reaches_the_last_result(project):
    stamp = project.raw.stat().st_mtime_ns
    project.raw.write_text("8")
    os.utime(project.raw, ns=(stamp, stamp))
    assert project.rebuilt() == [*CHAINS, "read", "show"]
    assert (project.out / "shown/all.txt").read_text().startswith("18 ")


def test_a_newer_timestamp_alone_runs_nothing(project):
    for path, lead in ((project.raw, 9999), (project.out / "number.txt", 999)):
        os.utime(path, (time.time() + lead,) * 2)
    # Without this, Snakemake's checksums of small files would hide the timestamps.
    plan = project.run("--dry-run", "--", "--max-checksum-file-size", "0")
    assert plan.stdout.splitlines()[-1] == "0 jobs to run"


def test_a_rebuilt_file_with_the_same_content_stops_the_cascade(project):
    project.raw.write_text("07")
    os.utime(project.raw, (time.time() + 9999,) * 2)
    assert project.rebuilt() == ["read"]
    assert project.textdsge("verify", project.out).returncode == 0
    record = (project.out / "provenance/number.txt.json").read_text()
    assert "number.txt: a leading zero" in record
    assert str(project.root) not in record


def test_plain_snakemake_rebuilds_an_edited_result_and_obeys_force(project):
    (project.out / "chain1.txt").write_text("tampered")
    config = ("preset=paper", f"data_dir={project.raw.parent}", f"out_dir={project.out}")
    done = project.python("-m", "snakemake", "-c", "all", "-R", "read", "--config", *config)
    assert done.returncode == 0, done.stderr
    for line in ("read: done", "draw (chain=1): done", "draw (chain=2): kept", "show: kept"):
        assert line in done.stderr


def test_a_mistake_inside_a_stage_is_one_message_and_loses_nothing(project):
    project.raw.write_text("seven")
    done = project.run()
    assert done.returncode == 1
    assert done.stderr == f"Error: {project.raw}, line 1: seven is not a number. Write one.\n"
    assert (project.out / "number.txt").read_text() == "7"


def test_a_missing_raw_file_is_one_message(project):
    project.raw.unlink()
    done = project.run()
    assert done.returncode == 1
    assert done.stderr.startswith(f"Error: {project.raw}: raw data not found.")
    assert done.stderr.count("\n") == 1


def test_a_second_live_run_is_refused(project):
    with FileLock(project.out / ".textdsge/run.lock"):
        done = project.run()
    assert done.returncode == 1
    assert "another run is writing to this folder" in done.stderr
