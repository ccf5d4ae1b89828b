"""Time a sweep of the data-rich sampler with and without the Jungbacker-Koopman collapse.

Run `python benchmarks/collapse.py`. The panel is simulated, at the paper's size: 89 series over 88
quarters. Times are the processor's, for four walkers; read the ratios.
"""

import os

# These are read once, when numpy loads.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import runpy
import tempfile
import time
from pathlib import Path

import numpy as np

import textdsge
from textdsge.inference.blocks.indicator_search import search
from textdsge.inference.blocks.indicator_walkers import MOVES, RichWalkers
from textdsge.model.load import model_path
from textdsge.sources.tables.series import write_series
from textdsge.studies.data_rich.chains import load_estimation

SIMULATED = runpy.run_path(str(Path(__file__).parents[1] / "tests/support/simulated_panel.py"))
SWEEPS = 10


def compare(panel: Path, errors: str) -> None:
    rng = np.random.default_rng(0)
    estimation = load_estimation(model_path("money_in_utility"), panel, errors)
    regular = estimation.regular.find_modes(1, rng)[0]
    (end,) = search(estimation, regular, 1, 240, rng)
    walkers = RichWalkers.around(estimation, regular, end, rng)
    for walkers.moves in (1, MOVES):  # the paper's sweep has one Metropolis step
        seconds = []
        for collapsed in (True, False):
            walkers.rich = walkers.rich._replace(collapsed=collapsed)
            start = time.process_time()
            walkers.advance(estimation.regular.core, SWEEPS, rng)
            seconds.append((time.process_time() - start) / SWEEPS)
        print(
            f"{errors} errors, {walkers.moves:2} Metropolis steps: collapsed "
            f"{1e3 * seconds[0]:.2f} ms, uncollapsed {1e3 * seconds[1]:.1f} ms, "
            f"ratio {seconds[1] / seconds[0]:.1f}"
        )


def main() -> None:
    model = textdsge.load_model("money_in_utility")
    with tempfile.TemporaryDirectory() as folder:
        panel = Path(folder, "panel.csv")
        write_series(SIMULATED["simulate_panel"](model, 88, np.random.default_rng(0)), panel)
        for errors in ("iid", "ar1"):
            compare(panel, errors)


if __name__ == "__main__":
    main()
