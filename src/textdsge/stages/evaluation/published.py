"""Published scores, to set beside ours."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from textdsge.stages.names import SIMULATED
from textdsge.stages.settings.specs import RECOVERED, parse_spec


def under_both_equations(published: pd.DataFrame) -> pd.DataFrame:
    """The paper has one result for each block, and both of our equations are set beside it."""
    with_block = published.loc[[parse_spec(spec).block is not None for spec in published["spec"]]]
    recovered = with_block.assign(spec=with_block["spec"] + RECOVERED)
    return pd.concat([published, recovered], ignore_index=True)


def comparable_scores(path: Path | None, notes: Sequence[str]) -> pd.DataFrame:
    """Empty for simulated data and for a user's own study, which has no `path`."""
    if path and SIMULATED not in notes:
        return pd.read_csv(path)
    kinds = {"spec": str, "horizon": int, "score": float, "origins": int}
    return pd.DataFrame(columns=list(kinds)).astype(kinds)
