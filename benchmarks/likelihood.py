"""Time a likelihood, a gradient and a whole posterior beside Dynare, statsmodels and other peers.

    python benchmarks/likelihood.py [--smets-wouters FILE.mod] [--posterior] [--peer NAME=PYTHON]...

Run it on an idle machine. Everything uses one core. Times are medians; read the ratios. A peer is
timed by `peers.py`, under the interpreter of an environment in which it is installed.
"""

import os

# These are read once, when numpy loads.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import json
import runpy
import subprocess
import tempfile
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

import textdsge
from textdsge.inference.convergence import summarise_parameters
from textdsge.inference.target import core_problem
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.core_gradient import posterior_gradient
from textdsge.model.model import Model, starting_points
from textdsge.model.panel import regressions_without_loadings
from textdsge.model.solution import Solution

TESTS = Path(__file__).parents[1] / "tests"
DRAWS, ROUNDS = 128, 60
Timed = tuple[float, float]  # seconds, and the log likelihood


def median_seconds(functions: dict[str, Callable[[], object]]) -> dict[str, float]:
    """They take turns, so that a slow spell of the machine falls on all of them."""
    times: dict[str, list[float]] = {name: [] for name in functions}
    for _ in range(ROUNDS):
        for name, function in functions.items():
            times[name] += timeit.repeat(function, number=1, repeat=3)[1:]
    return {name: float(np.median(own)) for name, own in times.items()}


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


def time_dynare(model: Model, data: pd.DataFrame, parameters: dict[str, float]) -> Timed | None:
    """`dsge_likelihood` with Dynare's default filter and the file's options, if it is installed."""
    oracle, options = (
        runpy.run_path(str(TESTS / "support/dynare_oracle.py")),
        model._definition.options,
    )
    if not oracle["INSTALLED"]:
        return None
    text = Path(model.origin).read_text("latin-1").partition("\nestimation(")[0]
    text += f"\noptions_.presample = {options.presample}; options_.lik_init = {options.lik_init};\n"
    declared = [name for name in parameters if name in model._definition.symbols]
    text += "".join(f"{name} = {parameters[name]!r};\n" for name in declared)
    with tempfile.TemporaryDirectory() as folder:
        points = pd.DataFrame([parameters])
        reply = oracle["ask_dynare"](Path(folder), text, data=data, points=points, repeats=100)
    return float(np.median(reply["seconds"])), float(reply["log_likelihood"])


def ask_peer(
    peer: str, model: Model, data: pd.DataFrame, parameters: dict[str, float], seconds: float
) -> dict[str, Any]:
    name, _, python = peer.partition("=")
    with tempfile.TemporaryDirectory() as temporary:
        table, draws, file = (Path(temporary, n) for n in ("data.csv", "draws.npy", "request.json"))
        data.to_csv(table, index=False)
        request = {"data": str(table), "parameters": parameters, "draws_file": str(draws)}
        file.write_text(json.dumps(request | {"seconds": seconds}))
        command = [python, str(Path(__file__).with_name("peers.py")), name, model.origin, str(file)]
        try:
            limit = 60 + 3 * seconds
            done = subprocess.run(
                command, capture_output=True, text=True, timeout=limit, check=True
            )
        except subprocess.TimeoutExpired:
            return {"remark": f"It gave no answer in {limit:.0f} s."}
        except subprocess.CalledProcessError as error:
            return {"remark": f"It failed: {error.stderr.strip()[-200:]}"}
        reply = json.loads(done.stdout.splitlines()[-1])
        return reply | ({"draws": np.load(draws)} if draws.exists() else {})


def mixing(posterior: xr.Dataset) -> str:
    summary = summarise_parameters(posterior)
    return f"R-hat {summary['rhat'].max():.3f}, ESS {summary['ess_bulk'].min():.0f}"


def time_posterior(model: Model, data: pd.DataFrame, dynare: Timed | None) -> float:
    """Processor seconds from the file to converged chains, with the mode search and warm-up."""
    started = time.process_time()
    draws = textdsge.estimate(model, data, draws=250, until_converged=True, cores=1, progress=False)
    seconds = time.process_time() - started
    cost = f", or {seconds / dynare[0]:.0f} of Dynare's likelihoods" if dynare else ""
    print(f"textdsge, a posterior: {seconds:.0f} s{cost}; {mixing(draws.posterior)}")
    return seconds


def compare(
    model: Model, data: pd.DataFrame, at: dict[str, float], asked: argparse.Namespace
) -> None:
    loglik, core = model.likelihood(data), core_problem(model, data)
    centre, block = (
        np.array([at[n] for n in model.estimated]),
        regressions_without_loadings(core.panel),
    )
    draws = centre * np.random.default_rng(0).uniform(0.99, 1.01, (DRAWS, len(centre)))
    draws[0] = centre
    assert np.isfinite(loglik(draws)).all(), "a rejected draw would flatter the time"
    system = statsmodels_filter(model.solve(at), data)
    functions = {
        "statsmodels": system.loglike,
        "single": lambda: loglik(at),
        "batch": lambda: loglik(draws),
        "gradient": lambda: posterior_gradient(core, block, draws[:WIDTH]),
    }
    dynare, seconds = time_dynare(model, data, at), median_seconds(functions)
    batched = seconds["batch"] / DRAWS
    results = {
        "Dynare, dsge_likelihood": dynare,
        "statsmodels, filter alone": (seconds["statsmodels"], system.loglike()),
        "textdsge, a single draw": (seconds["single"], loglik(at)),
        "textdsge, each draw of a batch": (batched, loglik(draws)[0]),
        "textdsge, each of four gradients": (seconds["gradient"] / WIDTH, np.nan),
    }
    print(
        f"\n{Path(model.origin).stem:34}{'microseconds':>13}{'/ batch':>10}{'log likelihood':>17}"
    )

    def show(name: str, result: Timed | None) -> None:
        cells = result and f"{result[0] * 1e6:13.1f}{result[0] / batched:10.1f}{result[1]:17.6f}"
        print(f"{name:34}{cells or 'not installed'}".removesuffix("nan"), flush=True)

    for name, result in results.items():
        show(name, result)
    allowed = time_posterior(model, data, dynare) if asked.posterior else 0.0
    for peer in asked.peer:
        name, reply = peer.partition("=")[0], ask_peer(peer, model, data, at, allowed)
        if reply.get("draw_seconds"):
            show(
                f"{name} {reply['version']}, a draw",
                (reply["draw_seconds"], reply["log_likelihood"]),
            )
        if reply.get("gradient_seconds"):
            show(f"{name}, a gradient", (reply["gradient_seconds"], np.nan))
        if allowed and reply.get("draw_seconds"):
            chains = np.moveaxis(reply["draws"], 2, 0) if "draws" in reply else []
            found = xr.Dataset({i: (("chain", "draw"), own) for i, own in enumerate(chains)})
            print(f"{name}, in as much time: {mixing(found) if found else 'no draws'}")
        print(f"{name}: {reply['remark']}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--smets-wouters", type=Path, help="with its data and mode file beside it")
    parser.add_argument("--posterior", action="store_true", help="also time whole posteriors")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=PYTHON")
    asked, model = parser.parse_args(), textdsge.load_model("medium_nk")
    data = textdsge.read_series(TESTS / "data/likelihood/observables.csv")[model.observables]
    cases = json.loads((TESTS / "data/likelihood/cases.json").read_text())["cases"]
    if asked.posterior:  # so that compiling is not timed
        textdsge.estimate(model, data, progress=False)
    compare(model, data, cases[0]["parameters"], asked)
    if asked.smets_wouters:
        model = textdsge.load_model(asked.smets_wouters)
        compare(model, model.read_data(), starting_points(model)[0], asked)


if __name__ == "__main__":
    main()
