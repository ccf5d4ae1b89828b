"""Impulse responses, over the posterior."""

import numpy as np
import pandas as pd

from textdsge.analysis.draws import Draws
from textdsge.analysis.tables import by_draw


def response_table(draws: Draws, variables: list[str], horizon: int) -> pd.DataFrame:
    responses = np.transpose(draws.rules(variables).responses(horizon), (0, 3, 2, 1))
    axes = {"shock": draws.model.shocks, "variable": variables, "horizon": range(horizon + 1)}
    return by_draw(responses, axes)
