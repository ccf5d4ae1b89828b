"""Ask Dynare, on Octave, about a model file. The tests and the benchmark share this."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
from scipy.io import loadmat, savemat

DYNARE = Path(os.environ.get("DYNARE_PATH", "/usr/lib/dynare/matlab"))
INSTALLED = bool(shutil.which("octave")) and (DYNARE / "dynare.m").exists()


def ask_dynare(folder, text, *, data=None, points=None, loglinear=False, repeats=0, source=None):
    """Run the model `text` in `folder`. `data` and `points` are frames with named columns.

    `source` is the file that the text came from, beside which are those that it needs.
    """
    for path in source.parent.glob("*") if source else []:
        if path.name == f"{source.stem}_steadystate.m":
            shutil.copy(path, folder / "model_steadystate.m")
        elif path.suffix in (".m", ".inc"):
            shutil.copy(path, folder)
    (folder / "model.mod").write_text(text)
    request = {"loglinear": float(loglinear), "repeats": float(repeats)}
    if data is not None:
        savemat(folder / "data.mat", {name: data[[name]].to_numpy() for name in data})
        request |= {"names": np.array(list(points)), "points": points.to_numpy()}
    savemat(folder / "request.mat", request)
    script = Path(__file__).resolve().with_suffix(".m")
    command = ["octave", "--no-gui", "--norc", "--quiet", "--path", DYNARE, script]
    one_core = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run(command, cwd=folder, env=one_core, capture_output=True, text=True)
    if not (folder / "reply.mat").exists():
        raise RuntimeError(f"Dynare failed:\n{run.stdout[-3000:]}\n{run.stderr[-3000:]}")
    return loadmat(folder / "reply.mat", squeeze_me=True)


def dynares_first_density(path):
    """Run the file as it is. Returns its log posterior, or likelihood, at the starting values."""
    code = (
        f"dynare {path.stem} noclearall nolog nograph nointeractive; "
        "[data, about, start, ~, M_, options_, oo_, estim_params_, bayestopt_, bounds] = "
        "dynare_estimation_init({}, M_.dname, [], M_, options_, oo_, estim_params_, bayestopt_); "
        "printf('\\nANSWER %.12f\\n', -dsge_likelihood(start, data, about, options_, M_, "
        "estim_params_, bayestopt_, bounds, oo_));"
    )
    command = ["octave", "--no-gui", "--norc", "--quiet", "--path", DYNARE, "--eval", code]
    run = subprocess.run(command, cwd=path.parent, capture_output=True, text=True)
    if "ANSWER" not in run.stdout:
        raise RuntimeError(f"Dynare failed:\n{run.stdout[-3000:]}\n{run.stderr[-3000:]}")
    return float(run.stdout.rpartition("ANSWER")[2])
