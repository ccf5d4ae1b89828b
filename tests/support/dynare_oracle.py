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
