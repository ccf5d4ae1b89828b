"""Effective draws a second on the main model: each of our samplers, and that of Dynare.

Run `python benchmarks/samplers.py OBSERVABLES.csv [NONCORE.csv]` on an idle machine. Everything
uses one core, and the mode search and warm-up are not timed. It also says how far apart the
default's posterior means and the paper's sampler's are, in Monte Carlo errors.
"""

import os

# These are read once, when numpy loads.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import runpy
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.io import loadmat, savemat

import textdsge
from textdsge.inference.chain import Chain, Schedule
from textdsge.inference.coordinates import derivatives, to_parameters
from textdsge.inference.draws import import_arviz
from textdsge.inference.estimation import Estimation
from textdsge.inference.mode import Mode
from textdsge.inference.walkers import SAMPLERS
from textdsge.model.load import model_path

ORACLE = runpy.run_path(str(Path(__file__).parents[1] / "tests/support/dynare_oracle.py"))
Timed = tuple[np.ndarray, float]  # draws (chains, draws, parameters), and seconds

# Dynare gets our mode and curvature, and the textbook scale, in its own order of parameters.
DYNARE_COMMANDS = """
options_.prior_trunc = 0;
estimation(datafile='data.mat', mode_compute=0, mh_replic=0, smoother,
           plot_priors=0, nograph) hours;
load('start.mat');
[~, order] = ismember(regexprep(bayestopt_.name, '^SE_(EOBS_)?', ''), cellstr(names));
xparam1 = theta(order)'; hh = inv(covariance(order, order)); parameter_names = bayestopt_.name;
save('-v6', 'given_mode.mat', 'xparam1', 'hh', 'parameter_names');
options_.smoother = false; started = cputime;
estimation(datafile='data.mat', mode_compute=0, mode_file=given_mode, mh_replic={draws},
           mh_nblocks=1, mh_jscale={scale}, mh_drop=0, plot_priors=0, nograph, nodiagnostic) hours;
seconds = cputime - started;
load('model/metropolis/model_mh1_blck1.mat', 'x2'); draws(:, order) = x2;
save('-v6', 'reply.mat', 'draws', 'seconds');
"""


def run_ours(estimation: Estimation, modes: list[Mode], sampler: str, sweeps: int) -> Timed:
    problem, rng = estimation.problem(modes[0]), np.random.default_rng(1)
    walkers = SAMPLERS[sampler].dispersed(estimation.model, problem, modes, rng)
    Chain(problem, walkers, Schedule(sweeps // 2, 0, 1), rng, lambda *_: {}).run()
    started = time.process_time()
    kept = Chain(problem, walkers, Schedule(0, sweeps // 2, 2), rng, lambda *_: {}).run()
    return to_parameters(problem.priors, kept["unconstrained"]), time.process_time() - started


def run_dynare(estimation: Estimation, mode: Mode, draws: int) -> Timed:
    model, slope = estimation.model, derivatives(estimation.core.priors, mode.location)
    start = {
        "names": np.array([name.removeprefix("stderr_") for name in model.estimated]),
        "theta": to_parameters(model.prior_table, mode.location),
        "covariance": mode.covariance * np.outer(slope, slope),
    }
    commands = DYNARE_COMMANDS.format(draws=draws, scale=2.38 / np.sqrt(len(model.estimated)))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "model.mod").write_text(model_path("medium_nk").read_text() + commands)
        savemat(folder / "data.mat", {c: estimation.data[[c]].to_numpy() for c in estimation.data})
        savemat(folder / "start.mat", start)
        octave = ["octave", "--no-gui", "--norc", "--quiet", "--path", ORACLE["DYNARE"]]
        run = subprocess.run(
            [*octave, "--eval", "dynare model"], cwd=folder, capture_output=True, text=True
        )
        if not (folder / "reply.mat").exists():
            raise RuntimeError(f"Dynare failed:\n{run.stdout[-2000:]}\n{run.stderr[-2000:]}")
        reply = loadmat(folder / "reply.mat", squeeze_me=True)
    return reply["draws"][None], float(reply["seconds"])


def report(results: dict[str, Timed]) -> None:
    arviz = import_arviz()
    print(
        f"{'':14}{'seconds':>9}{'ESS: least':>12}{'median':>8}{'a second: least':>17}{'median':>8}"
    )
    means, errors = {}, {}
    for name, (draws, seconds) in results.items():
        dataset = arviz.convert_to_dataset(draws)
        ess = arviz.ess(dataset)["x"].to_numpy()
        means[name], errors[name] = draws.mean(axis=(0, 1)), arviz.mcse(dataset)["x"].to_numpy()
        least, median = ess.min(), np.median(ess)
        rates = f"{least / seconds:17.3g}{median / seconds:8.3g}"
        print(f"{name:14}{seconds:9.1f}{least:12.0f}{median:8.0f}{rates}")
    ours, papers = "hamiltonian", "random_block"
    gaps = (means[ours] - means[papers]) / np.hypot(errors[ours], errors[papers])
    print(
        f"{ours} less {papers}, in Monte Carlo errors: largest {abs(gaps).max():.1f}, "
        f"root mean square {np.sqrt((gaps**2).mean()):.1f}",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("observables")
    parser.add_argument("noncore", nargs="?")
    parser.add_argument("--sweeps", type=int, default=8000)
    parser.add_argument("--dynare-draws", type=int, default=4000)
    options = parser.parse_args()
    series = textdsge.read_series(options.noncore) if options.noncore else None
    data = textdsge.read_series(options.observables)
    estimation = Estimation.checked(textdsge.load_model("medium_nk"), data, series)
    modes = estimation.find_modes(8, np.random.default_rng(0))
    results = {name: run_ours(estimation, modes, name, options.sweeps) for name in SAMPLERS}
    if series is None and ORACLE["INSTALLED"] and options.dynare_draws:
        results["Dynare"] = run_dynare(estimation, modes[0], options.dynare_draws)
    report(results)


if __name__ == "__main__":
    main()
