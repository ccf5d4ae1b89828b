"""What the study's own variants rule out as the cause of a difference from the paper."""

import pandas as pd

from textdsge.report.wording import listed
from textdsge.studies.stars.results import Results
from textdsge.studies.stars.settings import BASE, variant_label

UNTESTED = "Our surveys are stand-ins, and without the paper's we cannot test their part."
LATER_DATA = "Our forecasts also use final-vintage data, where the paper's are real-time."
OTHER_RIVAL = (
    "The rival is not the paper's: it is anchored by our stand-in surveys, which include the CBO's "
    f"later estimates. {LATER_DATA}"
)


def parameter_cause(results: Results, paper: pd.Series) -> str:
    """`paper` holds the published means that lie outside Base's intervals, as it prints them."""
    paper = paper.where(~paper.index.str.startswith("var_"), paper**2)
    tried, mending = 0, []
    for variant in results.paths:
        own = results.posterior.loc[variant].reindex(paper.index)
        if variant != BASE and results.converged(variant) and own["mean"].notna().all():
            tried += 1
            if paper.between(own["q05"], own["q95"]).all():
                mending.append(f"“{variant_label(variant)}”")
    what = "the paper's mean" if len(paper) == 1 else f"all {len(paper)} of the missed means"
    if not tried:
        return UNTESTED
    if not mending:
        return (
            f"None of {tried} converged variants of the model holds {what} in its intervals, so "
            f"the choices that they vary are ruled out, one by one. {UNTESTED}"
        )
    return (
        f"Of {tried} converged variants of the model, only {listed(mending)} "
        f"{'holds' if len(mending) == 1 else 'hold'} {what} in the intervals. {UNTESTED}"
    )


def benchmark_cause(variants: pd.DataFrame, series: str) -> str:
    """`variants` is Table 4."""
    ratios = variants["ours"][(variants["rival"] == "no_surveys") & (variants["series"] == series)]
    if ratios.isna().all():
        return f"{UNTESTED} {LATER_DATA}"
    return (
        "Dropping our stand-in surveys changes Base's errors for this series by at most "
        f"{(1 / ratios - 1).abs().max():.0%} up to 12 quarters ahead. {LATER_DATA}"
    )
