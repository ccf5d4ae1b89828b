"""Compiled code must not outlive an edit to a kernel that it calls."""

import ast
import os
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import textdsge
from textdsge.inference.compiling import signatures
from textdsge.kernels import jit

KERNELS = Path(jit.__file__).parent


@pytest.mark.parametrize("module", sorted(KERNELS.rglob("[!_]*.py")), ids=lambda path: path.stem)
def test_the_cache_sees_every_import_of_a_kernel(module):
    source = module.read_text(encoding="utf-8")
    nodes = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.ImportFrom)]
    own = [node.module for node in nodes if node.module.startswith("textdsge")]
    assert own == [f"textdsge.kernels.{name}" for name in jit._KERNEL_IMPORT.findall(source)]
    assert len(jit._source_hash(module)) == 64


def test_what_is_compiled_ahead_is_what_an_estimate_uses(two_shocks, small_sample):
    with warnings.catch_warnings(action="ignore"):
        textdsge.estimate(two_shocks[0], *small_sample, draws=10, chains=4, progress=False)
    for kernel, signature in signatures():
        assert signature in kernel.overloads, kernel.__name__


def test_a_caller_still_loads_when_its_callees_cache_is_lost(tmp_path):
    code = (
        "import numpy as np; from textdsge.kernels.mcmc.hamiltonian import Dynamics, leapfrog;"
        "one = np.ones((4, 1)); own = Dynamics(one[:1], one, one[:, 0], one[..., None].copy());"
        "at = 0 * one; leapfrog(own, at, one.copy(), one, one[:, 0], 0, 1); print(at[0, 0])"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    for _ in range(2):
        done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
        assert done.stdout == b"1.5\n", done.stderr
        lost = list(tmp_path.rglob("*._push-*"))
        assert lost
        for file in lost:
            file.unlink()
