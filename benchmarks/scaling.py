"""Time and memory of the likelihood and of a whole sweep, at ten times the quarters and the series.

Run `python benchmarks/scaling.py` on an idle machine. The data are random numbers: only their
size matters. Each size runs in a process of its own, so that its peak memory can be read.
"""

import os

# These are read once, when numpy loads.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import json
import resource
import timeit
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import textdsge
from textdsge.inference.coordinates import to_unconstrained
from textdsge.inference.mixture_fit import make_mixture
from textdsge.inference.walkers import HamiltonianWalkers
from textdsge.kernels.kalman.likelihood import log_likelihoods
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.posterior import Problem
from textdsge.model.panel import build_panel, fixed_regressions
from textdsge.model.sample import as_sample

REFERENCE = Path(__file__).parents[1] / "tests/data/likelihood"
SIZES = [(130, 40), (130, 400), (1300, 40)]
DRAWS, SWEEPS = 256, 10


def measure(quarters: int, series: int) -> tuple[float, float, float, float]:
    """Microseconds a draw for a batch of draws and for one vector of them, a sweep, and MB."""
    rng, model = np.random.default_rng(0), textdsge.load_model("medium_nk")
    truth = json.loads((REFERENCE / "cases.json").read_text())["cases"][0]["parameters"]
    draws = [truth[name] for name in model.estimated] * rng.uniform(0.99, 1.01, (DRAWS, 30))
    observables = textdsge.read_series(REFERENCE / "observables.csv")[model.observables]
    sample = as_sample(np.tile(observables, (quarters // len(observables), 1)))
    values = np.vstack([np.full(series, np.nan), rng.normal(size=(quarters, series))])
    panel = build_panel(values, np.ones(6), own_units=False)
    block = fixed_regressions(rng.normal(scale=0.1, size=(series, 8)), np.ones(series))
    unconstrained = to_unconstrained(model.prior_table, draws[:WIDTH])
    proposal = make_mixture(np.ones(1), unconstrained[:1], 1e-3 * np.eye(30)[None])
    walkers = HamiltonianWalkers(unconstrained, block, proposal, rng)
    problem = Problem(model.program, model.prior_table, sample, panel)

    def likelihoods(count: int) -> None:
        values = log_likelihoods(model.program, sample, panel, block, draws[:count], True)
        assert np.isfinite(values).all(), "a rejected draw would flatter the time"

    timings = [
        np.median(timeit.repeat(function, number=1, repeat=15)) / count * 1e6
        for function, count in [
            (lambda: likelihoods(DRAWS), DRAWS),
            (lambda: likelihoods(WIDTH), WIDTH),
            (lambda: walkers.advance(problem, SWEEPS, rng), SWEEPS * WIDTH),
        ]
    ]
    return *timings, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    with ProcessPoolExecutor(max_workers=1, max_tasks_per_child=1) as pool:
        pool.submit(measure, *SIZES[0]).result()  # compiling would count towards memory
        results = np.array([pool.submit(measure, *size).result() for size in SIZES])
    titles = ("likelihood, us", "with a new block", "sweep, us", "peak MB")
    print(f"{'quarters':>9}{'series':>7}" + "".join(f"{title:>19}" for title in titles))
    for (quarters, series), row in zip(SIZES, results, strict=True):
        cells = (
            f"{x:11.0f} (x{ratio:4.2f})" for x, ratio in zip(row, row / results[0], strict=True)
        )
        print(f"{quarters:9}{series:7}" + "".join(cells))


if __name__ == "__main__":
    main()
