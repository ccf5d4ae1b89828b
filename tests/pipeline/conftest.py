import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

STAGES = {
    "arithmetic": "def double(number):\n    return 2 * number\n",
    "reading": """
import warnings
from textdsge.errors import InputError

def read(*, raw, number):
    text = raw.read_text().strip()
    if not text.isdecimal():
        raise InputError(f"{raw}, line 1: {text} is not a number. Write one.")
    if text.startswith("0"):
        warnings.warn(f"{raw}: a leading zero", stacklevel=1)
    number.write_text(str(int(text)))
""",
    "drawing": """
import errno, os, signal, time
from textdsge.studies.toy.arithmetic import double

def draw(*, number, draws, chain, seed, title, checkpoint):
    if "TOY_ACCIDENT" in os.environ:
        checkpoint.write_text("resumed")
        exec(os.environ["TOY_ACCIDENT"])
        time.sleep(900)
    note = checkpoint.read_text() if checkpoint.exists() else "fresh"
    value = double(int(number.read_text())) + seed + int(chain)
    draws.write_text(f"{value} {title} {note} {os.environ['OPENBLAS_NUM_THREADS']}")
""",
    "showing": """
import os

def show(*, chains, folder):
    folder.mkdir()
    (folder / "all.txt").write_text("\\n".join(path.read_text() for path in chains))
    (folder / "id.txt").write_text(os.environ["TEXTDSGE_RECORD"])
""",
}

RULES = """
rule read_first:
    input: raw=raw("number.txt"),
    output: number="first.txt",
    shell: stage("toy.reading:read")

use rule read_first as read with:
    output: number="number.txt",

rule unused:
    input: number="other.txt",
    output: draws="unused{chain}.txt",
    params: seed=settings.seed, title="it's {a} $(title)",
    shell: stage("toy.drawing:draw")

# A derived rule gets none of Snakemake's default flags, yet must behave like the others.
use rule unused as draw with:
    input: number=lambda wildcards: "number.txt",
    output: draws="chain{chain}.txt",

rule show:
    input: chains=["chain1.txt", "chain2.txt"],
    output: folder=directory("shown"),
    shell: stage("toy.showing:show")

target("corpus", "number.txt")
target("posterior", "shown")
"""


class Checkout:
    def __init__(self, root):
        self.root = root

    def python(self, *arguments, **environment):
        return subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=self.root,
            env=os.environ | {"PYTHONPATH": str(self.root / "src")} | environment,
            capture_output=True,
            text=True,
            start_new_session=True,
            # Tests started in the background would hand down an ignored Ctrl-C.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            timeout=400,
        )

    def textdsge(self, *arguments, **environment):
        return self.python("-m", "textdsge", *arguments, **environment)


class Project(Checkout):
    """A copy of textdsge whose only study is four trivial jobs, so tests may edit its code."""

    def __init__(self, root):
        self.root, self.out, self.raw = root, root / "my results", root / "raw data/number.txt"
        self.code = root / "src/textdsge/studies/toy"

    def run(self, *arguments, **environment):
        places = ("--data", self.raw.parent, "--out", self.out)
        return self.textdsge("run", "paper", *places, *arguments, **environment)

    def rebuilt(self, *arguments):
        """Run, and name the jobs whose stage was really called."""
        done = self.run(*arguments)
        assert done.returncode == 0, done.stderr
        return sorted(re.findall(r"^  (.*): done in", done.stderr, re.MULTILINE))


def copy_sources(root):
    for folder in ("src", "workflow", "config", "resources"):
        shutil.copytree(ROOT / folder, root / folder)
    shutil.copy(ROOT / "Snakefile", root)
    return root


@pytest.fixture(scope="session")
def checkout():
    return Checkout(ROOT)


@pytest.fixture
def clone(tmp_path):
    """Code that a test may edit. Running a kernel from it would compile that kernel again."""
    return Checkout(copy_sources(tmp_path / "clone"))


@pytest.fixture(scope="session")
def built_project(tmp_path_factory):
    project = Project(copy_sources(tmp_path_factory.mktemp("built")))
    for rules in (project.root / "workflow/rules").glob("*.smk"):
        if rules.stem != "common":
            rules.write_text(RULES if rules.stem == "data" else "\n")
    project.code.mkdir()
    for name, source in {"__init__": "", **STAGES}.items():
        (project.code / f"{name}.py").write_text(source)
    project.raw.parent.mkdir()
    project.raw.write_text("7")
    assert len(project.rebuilt()) == 4
    return project


@pytest.fixture
def project(built_project, tmp_path):
    """A finished project, moved to another folder."""
    return Project(shutil.copytree(built_project.root, tmp_path / "project"))
