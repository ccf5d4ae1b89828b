"""Time the likelihood and its gradient on several kinds of model, with and without the steady gain.

Run `python benchmarks/kinds_of_model.py` on an idle machine. The models are random, and the data
are simulated from them. A ratio near 1 would mean that the filter fell back to the usual recursion.
"""

import os

# These are read once, when numpy loads.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import textdsge
from textdsge.inference.target import core_problem
from textdsge.kernels.kalman.likelihood import log_likelihoods
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.core_gradient import posterior_gradient
from textdsge.model.model import Model
from textdsge.model.panel import regressions_without_loadings

PERIODS, OBSERVABLES = 230, 7
ERRORS = "".join(f"var y{i}; stderr 0.1;" for i in range(OBSERVABLES))
CHANGES = "heteroskedastic_shocks; var e0; periods 200:203; scales 5; end;"
KINDS: dict[str, dict[str, object]] = {
    "Measurement errors": {"errors": ERRORS},
    "None": {},
    "None, growth rates": {"lag": 1},
    "None, not invertible": {"lag": 1.5},
    "None, a presample": {"command": "estimation(presample=4, lik_init=2);"},
    "None, three gaps": {"gaps": [60, 120, 229]},
    "None, larger shocks for a year": {"command": f"{CHANGES} estimation(heteroskedastic_filter);"},
    "None, a unit root": {"root": 1, "command": "estimation(diffuse_filter);"},
    "None, 100 states": {"states": 100},
    "Measurement errors, 100 states": {"states": 100, "errors": ERRORS},
}


def random_model(folder: Path, kind: dict[str, object]) -> Model:
    """Each state follows its own lag and two earlier states. Every fourth also looks ahead."""
    rng, count = np.random.default_rng(0), int(str(kind.get("states", 20)))
    equations = [f"x0 = {kind.get('root', 0.9)} * x0(-1) + e0;"]
    for i in range(1, count):
        terms = [f"{rng.uniform(-0.15, 0.15):.3f} * x{j}" for j in rng.integers(i, size=2)]
        terms += [f"e{i}"] * (i < OBSERVABLES) + [f"0.1 * x{i}(+1)"] * (i % 4 == 0)
        equations.append(
            f"x{i} = {rng.uniform(0.3, 1):.3f} * rho * x{i}(-1) + {' + '.join(terms)};"
        )
    for i in range(OBSERVABLES):
        level = f"(x{i}{{0}} + 0.3 * x{count - 1 - i}{{0}})"
        equations.append(
            f"y{i} = {level.format('')} - {kind.get('lag', 0)} * {level.format('(-1)')};"
        )
    x, y, e = (
        " ".join(f"{letter}{i}" for i in range(number))
        for letter, number in (("x", count), ("y", OBSERVABLES), ("e", OBSERVABLES))
    )
    (folder / "random.mod").write_text(
        f"var {x} {y}; varexo {e}; parameters rho; rho = 0.8;"
        f"model(linear); {''.join(equations)} end;"
        f"shocks; {''.join(f'var {own} = 1;' for own in e.split())} {kind.get('errors', '')} end;"
        f"varobs {y}; estimated_params; rho, beta_pdf, 0.8, 0.05; end; {kind.get('command', '')}"
    )
    return textdsge.load_model(folder / "random.mod")


def simulate(model: Model) -> pd.DataFrame:
    solution, rng = model.solve(), np.random.default_rng(1)
    state, rows = np.zeros(len(solution.states)), []
    for shocks in rng.standard_normal((PERIODS, OBSERVABLES)):
        rows.append(solution.measurement @ state + solution.direct @ shocks)
        state = solution.transition @ state + solution.impact @ shocks
    return pd.DataFrame(rows, columns=model.observables)


def microseconds(function: Callable[[], object]) -> float:
    function()
    return float(np.median(timeit.repeat(function, number=1, repeat=15))) / WIDTH * 1e6


def measure(kind: dict[str, object]) -> tuple[float, float, float, float]:
    """The likelihood, the gradient, the usual recursion, and the gap between the likelihoods."""
    with tempfile.TemporaryDirectory() as folder:
        model = random_model(Path(folder), kind)
    data = simulate(model)
    data.iloc[kind.get("gaps", []), 0] = np.nan
    core, theta = core_problem(model, data), np.linspace(0.78, 0.82, WIDTH)[:, None].copy()
    block = regressions_without_loadings(core.panel)

    def values(with_runs: bool) -> np.ndarray:
        return log_likelihoods(core.program, core.sample, core.panel, block, theta, with_runs)

    gradient = microseconds(lambda: posterior_gradient(core, block, theta))
    fast, usual = microseconds(lambda: values(True)), microseconds(lambda: values(False))
    return fast, gradient, usual, float(np.abs(values(True) - values(False)).max())


def main() -> None:
    print(f"{'microseconds':34}{'likelihood':>11}{'gradient':>10}{'usual / ours':>14}{'gap':>8}")
    for name, kind in KINDS.items():
        fast, gradient, usual, gap = measure(kind)
        print(f"{name:34}{fast:11.0f}{gradient:10.0f}{usual / fast:14.1f}{gap:8.0e}", flush=True)


if __name__ == "__main__":
    main()
