"""Whether a block under the factor equation carries information about the shocks."""

import numpy as np
import pandas as pd

from textdsge.analysis.draws import Draws
from textdsge.inference.summaries import summarise

ANY_SHOCK = "any"


def link_table(draws: Draws) -> pd.DataFrame:
    """A row for a link with any shock, and then one for each shock.

    The priors of the series' own parameters are the same with and without a link, so a Bayes factor
    is the posterior odds over the prior odds. It is infinite if every draw has the link.
    """
    shocks, shares = draws.names("shock"), draws.values("explained_share", "shock")
    linked = np.column_stack([(shares > 0).any(axis=1), shares > 0])
    by_chain = linked.reshape(draws.posterior.sizes["chain"], -1, linked.shape[1]).mean(axis=1)
    prior = draws.posterior["prior_link_probability"].to_numpy()
    table = pd.DataFrame(
        {
            "shock": [ANY_SHOCK, *shocks],
            "shock_label": ["Any shock", *map(draws.label, shocks)],
            "prior_probability": [0.5, *prior],
            "probability": by_chain.mean(axis=0),
            "mc_se": pd.DataFrame(by_chain).sem(),
        }
    )
    odds = table[["probability", "prior_probability"]].transform(lambda p: p / (1 - p))
    table["bayes_factor"] = odds["probability"] / odds["prior_probability"]
    explained = pd.DataFrame(summarise(shares), index=table.index[1:])
    return table.join(explained.add_prefix("explained_"))


def sorted_persistence(draws: Draws) -> list[float]:
    """The factors' mean persistence, from the lowest up, as their order differs between chains."""
    if "factor" not in draws.posterior.dims:
        return []
    return np.sort(draws.values("factor_persistence", "factor"), axis=1).mean(axis=0).tolist()
