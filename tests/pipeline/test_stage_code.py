"""The real rules' stages depend on the code that they should, and on no more."""

import re
from pathlib import Path

import pytest

from textdsge.pipeline.provenance.stage_code import code_hashes

RULES = Path(__file__).parents[2] / "workflow" / "rules"


def code_of(part):
    stages = re.findall(r'stage\("(.+?)"\)', (RULES / f"{part}.smk").read_text())
    return {name for stage in stages for name in code_hashes(stage)}


@pytest.mark.parametrize("part", ["data", "corpus", "topics", "posterior"])
def test_plotting_code_reruns_no_estimation(part):
    assert code_of(part)
    assert not {"report/figures.py", "report/plots/style.py"} & code_of(part)


@pytest.mark.parametrize("part", ["corpus", "topics"])
def test_the_model_reruns_no_text_stage(part):
    assert not [name for name in code_of(part) if name.startswith(("model/", "inference/"))]


def test_kernels_and_templates_count_as_code():
    assert "kernels/kalman/filter.py" in code_of("posterior")
    assert any(name.startswith("report/templates/") for name in code_of("report"))


@pytest.mark.parametrize("rules", sorted(RULES.glob("*.smk")), ids=lambda path: path.stem)
def test_every_stage_states_its_resources(rules):
    for rule in re.split(r"^\s*(?:use )?rule ", rules.read_text(), flags=re.MULTILINE):
        if "stage(" in rule:
            assert "mem_mb=" in rule
            assert "runtime=" in rule
