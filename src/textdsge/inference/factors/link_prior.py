"""The prior of the links between a block and the shocks; see `kernels.factors.links`."""

from functools import cache
from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.factors.links import draw_row, is_admissible, link_shares

SIMULATIONS = 20_000  # which leave an error of under 1% in the prior odds


class LinkPrior(NamedTuple):
    shock_odds: float
    link_odds: float  # makes "no link at all" as likely as all the alternatives together
    shock_probability: float  # that a given shock has a link


def try_prior_draw(
    shocks: int, factors: int, series: int, odds: float, rng: np.random.Generator
) -> Floats | None:
    """A draw of the prior given some link, or None if the prior rules the proposal out."""
    links, chosen = np.zeros((shocks, factors + series)), np.zeros(shocks, bool)
    while not chosen.any():
        chosen = rng.random(shocks) < odds / (1 + odds)
    shares = link_shares(factors, series)
    if not all(draw_row(links[i], shares, rng) for i in np.flatnonzero(chosen)):
        return None
    return links if is_admissible(links) else None


@cache
def link_prior(shocks: int, factors: int, series: int) -> LinkPrior:
    if not shocks:
        return LinkPrior(0.0, 1.0, 0.0)
    odds, rng = 2 / shocks, np.random.default_rng(0)
    proposals = (try_prior_draw(shocks, factors, series, odds, rng) for _ in range(SIMULATIONS))
    counts = [links.any(axis=1).sum() for links in proposals if links is not None]
    weight = ((1 + odds) ** shocks - 1) * len(counts) / SIMULATIONS
    return LinkPrior(odds, 1 / weight, float(np.mean(counts)) / shocks / 2)
