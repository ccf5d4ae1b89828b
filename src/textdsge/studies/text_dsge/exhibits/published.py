"""The paper's results, to set beside ours."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from textdsge.stages.evaluation.published import under_both_equations
from textdsge.stages.names import SIMULATED
from textdsge.studies.text_dsge.exhibits.slopes import phillips_slopes

PAPER_CALIBRATION = {"eta": 10.0, "vartheta": 1.0}  # section 3.3
MOVED_BY_STAND_IN = ("lambda_mu_pct", "lambda_a_pct", "stderr_e_mu")
MEASUREMENT_ERRORS = tuple(
    f"stderr_{name}"
    for name in [
        "inflation",
        "interest_rate",
        "wage_growth",
        "output_growth",
        "hours",
        "investment_price_growth",
    ]
)
LEVEL_TOLERANCE = 0.6  # of the paper's posterior standard deviation


def read_published(path: Path) -> pd.DataFrame:
    """`mean` and `sd` by (spec, parameter). The Phillips slopes are taken at the means."""
    parts = []
    for spec, rows in pd.read_csv(path).groupby("spec", sort=False):
        means = dict(zip(rows["parameter"], rows["mean"], strict=True)) | PAPER_CALIBRATION
        slopes = phillips_slopes(means.__getitem__, means)
        parts += [
            rows,
            pd.DataFrame({"spec": spec, "parameter": [*slopes], "mean": slopes.values()}),
        ]
    return under_both_equations(pd.concat(parts)).set_index(["spec", "parameter"])


def comparable_means(published: pd.DataFrame, spec: str, stand_in: bool) -> pd.DataFrame:
    """The parameters of Figures 7 and D.1 that have a published sd and that no stand-in moves."""
    left_out = [*MEASUREMENT_ERRORS, *(MOVED_BY_STAND_IN if stand_in else ())]
    return published.loc[spec].dropna().drop(left_out, errors="ignore")


def comparable_posterior(path: Path | None, notes: Sequence[str]) -> pd.DataFrame:
    """Empty for simulated data and for a user's own study, which has no `path`."""
    if path and SIMULATED not in notes:
        return read_published(path)
    index = pd.MultiIndex.from_tuples([], names=["spec", "parameter"])
    return pd.DataFrame(index=index, columns=["mean", "sd"], dtype=float)
