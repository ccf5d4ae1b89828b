"""How often the data-rich model's 90% intervals hold the true parameters.

Run `python benchmarks/data_rich_recovery.py [--until-converged]`. The panels are simulated, at the
paper's size: 89 series over 88 quarters. Each goes through `textdsge.estimate`, as a user's would.
"""

import runpy
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import textdsge
from textdsge.inference.convergence import summarise_parameters
from textdsge.model.model import Model

SIMULATED = runpy.run_path(str(Path(__file__).parents[1] / "tests/support/simulated_panel.py"))
PANELS, DRAWS = 10, 100


def recover(model: Model, seed: int) -> pd.DataFrame:
    panel = SIMULATED["simulate_panel"](model, 88, np.random.default_rng(seed))
    options = {
        "draws": DRAWS,
        "until_converged": "--until-converged" in sys.argv,
        "progress": False,
    }
    drawn = SIMULATED["estimate_panel"](model, panel, **options)
    table = summarise_parameters(drawn.posterior[model.estimated])
    truth = pd.Series(model.values | SIMULATED["TRUTH"])[model.estimated].to_numpy()
    return table.assign(
        covered=(table["q05"] <= truth) & (truth <= table["q95"]),
        error_in_sd=(table["mean"] - truth) / table["sd"],
    )


def main() -> None:
    model, tables = textdsge.load_model("money_in_utility"), []
    for seed in range(PANELS):
        tables.append(table := recover(model, seed))
        print(
            f"simulated panel {seed}: {table['covered'].sum()} of {len(table)} covered, largest "
            f"error {table['error_in_sd'].abs().max():.1f} sd, R-hat {table['rhat'].max():.3f}"
            + ("" if table["converged"].all() else ", not converged"),
            flush=True,
        )
    every = pd.concat(tables)
    print(every.groupby("parameter", sort=False)[["covered", "error_in_sd"]].mean().round(2))
    print(f"The intervals cover {every['covered'].mean():.0%} of {len(every)} true values.")


if __name__ == "__main__":
    main()
