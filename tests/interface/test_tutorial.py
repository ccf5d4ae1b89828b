"""Follow docs/tutorial.md, as a reader would."""

import re
from pathlib import Path

import pytest

from textdsge.studies.own.starter import write_project

PAGE = (Path(__file__).parents[2] / "docs/tutorial.md").read_text(encoding="utf-8")


@pytest.mark.filterwarnings("error:.*have not converged")
def test_every_block_runs(tmp_path, monkeypatch):
    first, *later = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
    assert len(first.splitlines()) <= 25
    monkeypatch.chdir(write_project(tmp_path).parent)
    names = {}
    exec(first, names)
    held = names["forecast"].query("variable == 'interest_rate'")
    assert held[["mean", "q05", "q95"]][:4].nunique(axis=1).eq(1).all()
    assert held["q05"].iloc[4] < held["q95"].iloc[4]
    assert (tmp_path / "decomposition.png").stat().st_size > 20_000
    for block in later:
        exec(block, names)
