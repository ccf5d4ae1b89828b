"""Words that the exhibits and the findings share."""

import pandas as pd

from textdsge.studies.data_rich.names import SPEC_LABELS, STAND_IN

# The kinds of row in the table of modes.
PLAIN, GRADUAL, HELD = "Plain", "Gradual", "Held at the paper's"


def notes_on(posterior: pd.DataFrame) -> list[str]:
    """The warnings stamped on every exhibit, given tables/posterior.csv."""
    converged = posterior.groupby("spec", sort=False)["converged"].all()
    doubts = [SPEC_LABELS[str(spec)].lower() for spec in converged.index[~converged]]
    return [STAND_IN, *(f"not converged ({label} model)" for label in doubts)]
