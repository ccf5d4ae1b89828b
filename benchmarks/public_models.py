"""Count how many public Dynare files solve, and compare them with Dynare.

    python benchmarks/public_models.py FOLDER [FOLDER ...] [--dynare [PATTERN]] [--likelihoods]

A file counts as a stochastic model if its text, outside comments, has a `stoch_simul` or
`estimation` command and no statement of optimal policy or occasionally binding constraints.
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import loadmat

import textdsge
from textdsge.errors import InputError
from textdsge.model.inputs import in_dynares_order
from textdsge.model.model import Model

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from dynare_oracle import DYNARE

COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*|%[^\n]*", re.S)
COMMAND = re.compile(r"\b(stoch_simul|estimation)\b")
OUT_OF_SCOPE = re.compile(r"\b(planner_objective|osr|occbin_constraints|mcp)\b")
SECONDS = 120  # for one run of Dynare
HORIZON = 20

# These take the place of Dynare's commands, so that the file runs as it is up to the first one.
RESPONSES = f"""function varargout = NAME(varargin)
global M_ options_ oo_
options_.order = 1;
options_.qz_criterium = 1 + 1e-6;
if ~options_.steadystate_flag
  options_.solve_tolf = 1e-11;
end
oo_.dr = set_state_space(oo_.dr, M_, options_);
[dr, info, M_, oo_] = resol(0, M_, options_, oo_);
if info(1)
  error(get_error_message(info, options_));
end
live = find(diag(M_.Sigma_e) > 0);
factor = zeros(M_.exo_nbr);
factor(live, live) = chol(M_.Sigma_e(live, live), 'lower');
for shock = 1:M_.exo_nbr
  paths = irf(M_, options_, dr, factor(:, shock), {HORIZON + 1}, 0, 1, 1);
  responses(shock, :, :) = paths(1:M_.orig_endo_nbr, :)';
end
save('-v7', 'reply.mat', 'responses');
exit(0);
"""
LIKELIHOOD = """function varargout = dynare_estimation(varargin)
global M_ options_ oo_ estim_params_ bayestopt_
options_.riccati_tol = 0;  % no early switch to the steady-state filter
options_.plot_priors = 0;
options_.prior_trunc = 0;
[data, about, start, ~, M_, options_, oo_, estim_params_, b, bounds] = ...
  dynare_estimation_init({}, M_.dname, [], M_, options_, oo_, estim_params_, bayestopt_);
value = -dsge_likelihood(start, data, about, options_, M_, estim_params_, b, bounds, oo_);
value = value - priordens(start, b.pshape, b.p6, b.p7, b.p3, b.p4);
values = data.data;
save('-v7', 'reply.mat', 'value', 'start', 'values');
exit(0);
"""
# For what MATLAB has and Octave lacks. They bear only on the options of solvers.
STAND_INS = {
    "optimoptions": "function o = optimoptions(varargin)\no = optimset('TolFun', 1e-10);",
    "matlab_ver_less_than": "function is_older = matlab_ver_less_than(~)\nis_older = false;",
}
# Some files draw figures before they estimate.
DRAWING = (
    *("figure", "subplot", "plot", "hold", "axis", "title", "legend", "xlabel", "ylabel"),
    *("xlim", "ylim", "ksdensity", "gcf", "gca", "text", "line", "print", "orient", "box"),
)
STAND_INS |= {
    name: f"function varargout = {name}(varargin)\nvarargout = num2cell(zeros(1, nargout));"
    for name in DRAWING
}


def code_of(path: Path) -> str:
    return COMMENT.sub("", path.read_text("latin-1"))


def is_stochastic(path: Path) -> bool:
    code = code_of(path)
    return bool(COMMAND.search(code)) and not OUT_OF_SCOPE.search(code)


def solved(path: Path) -> Model | None:
    """Prints any refusal or warning. Any other exception is a crash, and ends the run."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            model = textdsge.load_model(path)
            model.impulse_responses()
    except InputError as error:
        print(f"refused{'' if is_stochastic(path) else ' (not counted)'}: {error}")
        return None
    for warning in caught:
        print(f"warning: {warning.message}")
    return model


def run_dynare(path: Path, command: str, code: str) -> dict[str, np.ndarray]:
    """From a copy of the file's folder. Unlike textdsge, this runs the file's MATLAB."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = shutil.copytree(path.parent, Path(temporary) / "model")
        # A driver left by an old Dynare would hide the new one.
        (folder / f"{path.stem}.m").unlink(missing_ok=True)
        for file in [folder / path.name, *folder.glob("*.m")]:
            file.write_text(for_dynare_5(file.read_text("latin-1")), "utf-8")
        (folder / f"{command}.m").write_text(code.replace("NAME", command))
        for name, text in STAND_INS.items():
            (folder / f"{name}.m").write_text(text)
        script = "pkg load statistics; try, pkg load io; end; "
        script += f"dynare {path.stem} noclearall nolog nograph nostrict"
        octave = ["octave", "--no-gui", "--norc", "--quiet", "--path", DYNARE, "--eval", script]
        run = subprocess.run(
            octave, cwd=folder, capture_output=True, text=True, errors="replace", timeout=SECONDS
        )
        if not (folder / "reply.mat").exists():
            errors = re.findall(r"^(?:ERROR|error): .*", run.stdout + run.stderr, re.M)
            raise RuntimeError(next(iter(errors), "it never reached the command"))
        return loadmat(folder / "reply.mat")


def for_dynare_5(text: str) -> str:
    """Update Dynare 4's options, ranges, names as rows of letters and steady-state functions."""
    text = re.sub(r"(stoch_simul\s*\()\s*linear\s*,", r"\1", text)
    text = re.sub(r"(@#define \w+ *= *)\[(\d+:\d+)\]", r"\1\2", text)
    text = re.sub(r"(M_\.\w+_names)\((\w+), *:\)", r"\1{\2}", text)
    old = r"^\s*function\s*\[\s*(\w+)[ ,]+(\w+)\s*\]\s*=\s*(\w+_steadystate)\s*\(([^)]*)\)"
    if not (header := re.search(old, text, re.M)):
        return text
    inputs = ", ".join(["ys", "exo"][: len(header[4].split(","))])
    return (
        f"function [ys, params, check] = {header[3]}(ys, exo, M, ~)\n"
        f"global M_\nM_.params = M.params;\n[ys, check] = older({inputs});\nparams = M_.params;\n"
        + text.replace(header[3], "older")
    )


def compare(path: Path, model: Model) -> float | None:
    """The largest gap between the responses, as a share of Dynare's largest response."""
    command = "dynare_estimation" if model._definition.options.place else "stoch_simul"
    try:
        theirs = np.atleast_3d(run_dynare(path, command, RESPONSES)["responses"])
    except (RuntimeError, subprocess.TimeoutExpired) as error:
        print(f"Dynare fails: {path}: {str(error)[-200:]}", flush=True)
        return None
    ours = model.solve().responses(HORIZON)
    gap = float(np.abs(ours - theirs).max() / (np.abs(theirs).max() or 1))
    print(
        f"gap {gap:.0e}: {path}{'' if theirs.any() else ' (no shock has a variance)'}", flush=True
    )
    return gap


def compare_likelihood(path: Path, model: Model) -> None:
    """At Dynare's starting point. If only MATLAB can read the data, they come from Dynare."""
    try:
        reply, source = run_dynare(path, "dynare_estimation", LIKELIHOOD), "its datafile"
    except (RuntimeError, subprocess.TimeoutExpired) as error:
        print(f"Dynare fails: {path}: {str(error)[-200:]}", flush=True)
        return
    try:
        data = model.read_data()
    except InputError:
        data, source = pd.DataFrame(reply["values"], columns=model.observables), "Dynare's data"
    start = zip(in_dynares_order(model._definition), reply["start"].ravel(), strict=True)
    ours, theirs = model.likelihood(data)(dict(start)), reply["value"].item()
    print(f"log likelihood {theirs:.6f}, gap {abs(ours - theirs):.0e}, on {source}: {path}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument(
        "--dynare",
        nargs="?",
        const=".",
        metavar="PATTERN",
        help="also run Dynare on the files that solve, or on those whose paths match this regular "
        "expression. Dynare runs their MATLAB code, so give only files that you trust",
    )
    parser.add_argument(
        "--likelihoods", action="store_true", help="also run Dynare on the files that estimate"
    )
    arguments = parser.parse_args()
    paths = sorted(path for folder in arguments.folders for path in folder.rglob("*.mod"))
    models = {path: model for path in paths if (model := solved(path))}
    counted = list(filter(is_stochastic, paths))
    for what, among in (("files", paths), ("stochastic models", counted)):
        count = sum(path in models for path in among)
        print(f"{count} of {len(among)} {what} solve ({count / max(len(among), 1):.1%}).")
    if arguments.dynare:
        chosen = [p for p in counted if p in models and re.search(arguments.dynare, str(p))]
        gaps = [gap for path in chosen if (gap := compare(path, models[path])) is not None]
        close = sum(gap < 1e-6 for gap in gaps)
        print(f"Dynare solves {len(gaps)} of {len(chosen)}, and {close} agree to 1e-6.")
    for path, model in models.items() if arguments.likelihoods else ():
        if model._definition.options.datafile:
            compare_likelihood(path, model)


if __name__ == "__main__":
    main()
