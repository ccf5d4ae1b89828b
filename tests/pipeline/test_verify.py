import json

import pytest

from textdsge.pipeline.provenance.places import Places


def flip(path):
    path.write_bytes(path.read_bytes() + b" ")


@pytest.mark.parametrize(
    ("damage", "lines"),
    [
        (lambda p: flip(p.out / "chain1.txt"), ["chain1.txt: edited", "shown: stale, input"]),
        (lambda p: (p.out / "chain2.txt").unlink(), ["chain2.txt: missing"]),
        (lambda p: flip(p.raw), ["input changed: raw:number.txt", "shown: stale, made from"]),
        (lambda p: flip(p.code / "arithmetic.py"), ["code changed: studies/toy/arithmetic.py"]),
        (lambda p: (p.out / "provenance/number.txt.json").unlink(), ["number.txt: has no record"]),
        (lambda p: (p.out / "provenance/shown.json").write_text("[]"), ["record is damaged"]),
    ],
)
def test_verify_names_each_fault(project, damage, lines):
    Places(project.out, project.raw.parent).save()
    damage(project)
    done = project.textdsge("verify", project.out)
    assert done.returncode == 1
    assert all(line in done.stdout for line in lines), done.stdout


def test_a_stray_file_is_only_a_remark(project):
    Places(project.out, project.raw.parent).save()
    for name in (".DS_Store", "my notes.txt", "shown/Thumbs.db", "provenance/.DS_Store"):
        (project.out / name).write_text("stray")
    done = project.textdsge("verify", project.out)
    assert done.returncode == 0
    assert "Not checked, as no run made them: .DS_Store, my notes.txt." in done.stdout


def test_results_verify_without_their_raw_data_and_say_so(project):
    (project.out / ".textdsge/places.json").unlink()
    done = project.textdsge("verify", project.out)
    assert done.returncode == 0
    assert "Not checked, as they are no longer in place: raw:number.txt" in done.stdout


def test_why_reaches_the_raw_file_and_gives_the_id_that_the_stage_saw(built_project):
    shown = built_project.out / "shown/id.txt"
    trail = json.loads(built_project.textdsge("why", shown, "--json").stdout)
    assert trail["record"]["id"] == shown.read_text()
    first, second = trail["inputs"]
    assert first["record"]["params"]["seed"] == 1
    assert first["inputs"][0]["inputs"][0]["file"] == "raw:number.txt"
    assert second["inputs"][0]["repeated"]
    assert "raw:number.txt" in built_project.textdsge("why", shown).stdout


def test_why_does_not_vouch_for_an_edited_file(project):
    flip(project.out / "chain1.txt")
    done = project.textdsge("why", project.out / "chain1.txt")
    assert done.returncode == 1
    assert "edited" in done.stderr
