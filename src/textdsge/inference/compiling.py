"""Compile the samplers' kernels on a spare core, while the mode search compiles its own.

Each kernel is compiled by whichever process needs it first. So this one begins with the parts that
the search reaches last, or never.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout
from numba import typeof, types

from textdsge.inference.mixture_fit import make_mixture
from textdsge.kernels.jit import cache_folder
from textdsge.kernels.kalman.filter import draw_smoothed, log_likelihood, target_paths
from textdsge.kernels.kalman.gains import find_gains
from textdsge.kernels.kalman.smoothed_shocks import smooth_shocks
from textdsge.kernels.linalg.lanes import LanesType
from textdsge.kernels.mcmc.hamiltonian import Dynamics, begin_move, end_move, leapfrog
from textdsge.kernels.mcmc.mixture import propose
from textdsge.kernels.mcmc.posterior import Problem
from textdsge.kernels.mcmc.sampler import Plan, sweep
from textdsge.kernels.measurement.collapse import Collapsed
from textdsge.kernels.measurement.levels import draw_levels
from textdsge.kernels.measurement.noncore import draw_regressions, summarise
from textdsge.kernels.measurement.tempered import draw_factors
from textdsge.kernels.solve.program_gradient import parameter_gradient
from textdsge.kernels.solve.solver import System
from textdsge.kernels.solve.solver_gradient import SystemGradient, register_gradient
from textdsge.model.compile.compiler import compile_model
from textdsge.model.dynare.reader import read_definition
from textdsge.model.load import model_path
from textdsge.model.panel import empty_panel, regressions_without_loadings
from textdsge.model.sample import as_sample

_DONE = "compiled-ahead"
_STARTED: list[subprocess.Popen[bytes]] = []  # Python warns if it drops a running one.


@cache
def compile_ahead() -> None:
    """Start that process, unless it has run before. It ends by itself, and nothing waits for it."""
    if (os.cpu_count() or 1) > 1 and not (cache_folder(sweep) / _DONE).exists():
        package = str(Path(__file__).parents[2])
        paths = os.pathsep.join(filter(None, [package, os.environ.get("PYTHONPATH")]))
        quiet: dict[str, Any] = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        with suppress(OSError):
            command = [sys.executable, "-P", "-m", __name__]
            _STARTED.append(
                subprocess.Popen(command, env=os.environ | {"PYTHONPATH": paths}, **quiet)
            )


def signatures() -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Kernels with the types of their arguments. Each must be compiled before the next is asked."""
    example, panel = compile_model(read_definition(model_path("medium_nk"))), empty_panel(1, 1)
    problem = typeof(Problem(example.program, np.zeros((1, 1)), as_sample(np.zeros((1, 1))), panel))
    program, matrix, sample, panel_type = problem
    block, rng = typeof(regressions_without_loadings(panel)), typeof(np.random.default_rng(0))
    mixture = typeof(make_mixture(np.ones(1), np.zeros((1, 1)), np.ones((1, 1, 1))))
    vector, indices, flag = types.float64[::1], types.int64[::1], types.boolean
    number, whole = types.float64, types.int64
    dynamics = types.NamedTuple([matrix, matrix, vector, types.float64[:, :, ::1]], Dynamics)
    row, lanes = (types.Array(LanesType(), dimensions, "C") for dimensions in (1, 2))
    system = types.NamedTuple([lanes] * 6 + [row], System)
    collapsed = types.NamedTuple([indices, lanes, lanes], Collapsed)

    yield (
        register_gradient,
        (program, system, collapsed, types.NamedUniTuple(lanes, 5, SystemGradient)),
    )
    yield parameter_gradient, (program, row, row)
    yield draw_regressions, (panel_type, block, lanes, lanes, rng)
    yield propose, (mixture, vector, number, flag, vector, rng)
    yield begin_move, (dynamics, number, number, rng)
    yield leapfrog, (dynamics, matrix, matrix, matrix, vector, whole, whole)
    yield end_move, (dynamics, matrix, vector, vector)
    yield summarise, (arguments := (panel_type, block, flag))
    evidence = summarise.overloads[arguments].signature.return_type  # type: ignore[attr-defined]
    yield draw_factors, (evidence, vector, lanes, rng)
    yield find_gains, (given := (system, sample, evidence, flag))
    gains = find_gains.overloads[given].signature.return_type  # type: ignore[attr-defined]
    yield draw_smoothed, (gains, sample, rng)
    yield target_paths, (gains, indices, lanes, lanes)
    yield log_likelihood, (gains, sample)
    yield draw_levels, (gains, sample, lanes, block, rng)
    yield smooth_shocks, (program, sample, panel_type, block, matrix, flag, rng)
    plan = typeof(Plan(0, 0.0, 0, 0.0, 0.0))
    yield sweep, (problem, matrix, block, mixture, dynamics, plan, whole, rng)


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(5)
    folder = cache_folder(sweep)
    folder.mkdir(parents=True, exist_ok=True)
    with suppress(Timeout), FileLock(folder / f"{_DONE}.lock", timeout=0):
        for kernel, signature in signatures():
            kernel.compile(signature)
        (folder / _DONE).touch()


if __name__ == "__main__":
    main()
