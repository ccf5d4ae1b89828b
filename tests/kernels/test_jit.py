"""Compiled code must not outlive an edit to a kernel that it calls."""

import ast
from pathlib import Path

import pytest

from textdsge.kernels import jit

KERNELS = Path(jit.__file__).parent


@pytest.mark.parametrize("module", sorted(KERNELS.rglob("[!_]*.py")), ids=lambda path: path.stem)
def test_the_cache_sees_every_import_of_a_kernel(module):
    source = module.read_text(encoding="utf-8")
    nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.ImportFrom)]
    own = [node.module for node in nodes if node.module.startswith("textdsge")]
    assert own == [f"textdsge.kernels.{name}" for name in jit._KERNEL_IMPORT.findall(source)]
    assert len(jit._source_hash(module)) == 64
