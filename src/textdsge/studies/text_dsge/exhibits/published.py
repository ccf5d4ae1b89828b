"""The paper's posterior, to set beside ours."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from textdsge.studies.text_dsge.exhibits.catalogue import SIMULATED
from textdsge.studies.text_dsge.exhibits.slopes import phillips_slopes

PAPER_CALIBRATION = {"eta": 10.0, "vartheta": 1.0}  # section 3.3


def read_published(path: Path) -> pd.DataFrame:
    """`mean` and `sd` by (spec, parameter). The Phillips slopes are taken at the means."""
    wide = pd.read_csv(path, index_col="parameter")
    specs = {}
    for spec in [column.removesuffix("_mean") for column in wide if column.endswith("_mean")]:
        means = {**wide[f"{spec}_mean"], **PAPER_CALIBRATION}
        slopes = pd.Series(phillips_slopes(means.__getitem__, means))
        specs[spec] = pd.DataFrame(
            {"mean": pd.concat([wide[f"{spec}_mean"], slopes]), "sd": wide[f"{spec}_sd"]}
        )
    return pd.concat(specs, names=["spec", "parameter"])


def comparable(published: pd.DataFrame, notes: Sequence[str]) -> pd.DataFrame:
    """Estimates from simulated data have nothing in the paper to be compared with."""
    return published.iloc[:0] if SIMULATED in notes else published
