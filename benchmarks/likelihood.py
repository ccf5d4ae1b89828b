"""Time one likelihood of the main model against Dynare and statsmodels, on one core each.

Run `python benchmarks/likelihood.py` on an idle machine. Times are medians; read the ratios.
"""

import os

# These are read once, when numpy loads.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import json
import runpy
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

import textdsge
from textdsge.model.load import model_path
from textdsge.model.solution import Solution

TESTS = Path(__file__).parents[1] / "tests"
DRAWS = 1024


def median_seconds(function: Callable[[], object], repeats: int) -> float:
    function()  # compile, and warm the caches
    return float(np.median(timeit.repeat(function, number=1, repeat=repeats)))


def statsmodels_filter(solution: Solution, data: pd.DataFrame) -> KalmanFilter:
    """The solved model, with last quarter's states and this quarter's shocks as its state."""
    states, shocks = solution.impact.shape
    system = KalmanFilter(k_endog=data.shape[1], k_states=states + shocks, k_posdef=shocks)
    system.bind(np.ascontiguousarray(data))
    system["obs_intercept"] = solution.mean
    system["design"] = np.hstack([solution.measurement, solution.direct])
    system["obs_cov"] = solution.error_covariance
    system["transition"] = np.block(
        [[solution.transition, solution.impact], [np.zeros((shocks, states + shocks))]]
    )
    system["selection"] = np.eye(states + shocks, shocks, -states)
    system["state_cov"] = solution.shock_covariance
    system.initialize_stationary()
    return system


def time_dynare(data: pd.DataFrame, parameters: dict[str, float]) -> tuple[float, float] | None:
    """Seconds and value of `dsge_likelihood` with Dynare's default filter, if it is installed."""
    oracle = runpy.run_path(str(TESTS / "support/dynare_oracle.py"))
    if not oracle["INSTALLED"]:
        return None
    text, points = model_path("medium_nk").read_text(), pd.DataFrame([parameters])
    with tempfile.TemporaryDirectory() as folder:
        reply = oracle["ask_dynare"](Path(folder), text, data=data, points=points, repeats=100)
    return float(np.median(reply["seconds"])), float(reply["log_likelihood"])


def main() -> None:
    model = textdsge.load_model("medium_nk")
    data = textdsge.read_series(TESTS / "data/likelihood/observables.csv")[model.observables]
    cases = json.loads((TESTS / "data/likelihood/cases.json").read_text())["cases"]
    parameters = cases[0]["parameters"]
    loglik = model.likelihood(data)
    centre = np.array([parameters[name] for name in model.estimated])
    draws = centre * np.random.default_rng(0).uniform(0.99, 1.01, (DRAWS, len(centre)))
    draws[0] = centre
    assert np.isfinite(loglik(draws)).all(), "a rejected draw would flatter the time"

    single = median_seconds(lambda: loglik(parameters), 1000)
    batched = median_seconds(lambda: loglik(draws), 20) / DRAWS
    system = statsmodels_filter(model.solve(parameters), data)
    results = {
        "Dynare, dsge_likelihood": time_dynare(data, parameters),
        "statsmodels, filter alone": (median_seconds(system.loglike, 200), system.loglike()),
        "textdsge, loglik({...})": (single, loglik(parameters)),
        "textdsge, loglik(draws), per draw": (batched, loglik(draws)[0]),
    }
    print(f"{'':34}{'microseconds':>13}{'/ single':>10}{'/ batched':>11}{'log likelihood':>17}")
    for name, result in results.items():
        if result is None:
            print(f"{name:34}{'not installed':>13}")
            continue
        seconds, value = result
        ratios = f"{seconds / single:10.1f}{seconds / batched:11.1f}"
        print(f"{name:34}{seconds * 1e6:13.1f}{ratios}{value:17.6f}")


if __name__ == "__main__":
    main()
