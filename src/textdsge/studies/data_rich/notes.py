"""The warnings that are stamped on every exhibit."""

import pandas as pd

from textdsge.studies.data_rich.names import SPEC_LABELS, STAND_IN


def notes_on(posterior: pd.DataFrame) -> list[str]:
    """Given tables/posterior.csv."""
    converged = posterior.groupby("spec", sort=False)["converged"].all()
    doubts = [SPEC_LABELS[str(spec)].lower() for spec in converged.index[~converged]]
    return [STAND_IN, *(f"not converged ({label} model)" for label in doubts)]
