"""The paper's results, to set beside ours."""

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


def comparable_posterior(path: Path | None, notes: Sequence[str]) -> pd.DataFrame:
    """Empty for simulated data and for a user's own study, which has no `path`."""
    if path and SIMULATED not in notes:
        return read_published(path)
    index = pd.MultiIndex.from_tuples([], names=["spec", "parameter"])
    return pd.DataFrame(index=index, columns=["mean", "sd"], dtype=float)


def comparable_scores(path: Path | None, notes: Sequence[str]) -> pd.DataFrame:
    """Likewise for the log scores."""
    if path and SIMULATED not in notes:
        return pd.read_csv(path)
    kinds = {"spec": str, "horizon": int, "score": float, "origins": int}
    return pd.DataFrame(columns=list(kinds)).astype(kinds)
