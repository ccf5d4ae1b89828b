"""Bold proposals for the links, to be tested with the shocks integrated out.

Given g, a link that the observables say little about can only creep. So these proposals draw or
remove all of one shock's links at once, or exchange those of two shocks.
"""

import math

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.factors.block import FactorPanel, linked_shocks
from textdsge.kernels.factors.links import (
    ANOTHER_LINK,
    draw_index,
    draw_row,
    is_admissible,
    link_shares,
)
from textdsge.kernels.jit import subkernel

EXCHANGE = 0.15  # the share of proposals that exchange links
GUIDED = 0.75  # the share of births that are one promising link, and not a draw of the prior
BINS = 16  # of a link's size


@subkernel
def _promise(guide: Floats, covered: Floats, innovations: Floats, shares: Floats) -> Floats:
    """An approximate posterior of a single link, over (innovation, bin), flattened."""
    out, seen = np.empty(len(shares) * BINS), guide * covered
    squares, top = np.dot(seen, seen), -np.inf
    for m in range(len(shares)):
        cross = np.dot(seen, innovations[m])
        for b in range(BINS):
            size = (2 * b + 1) / BINS - 1.0
            out[m * BINS + b] = size * (cross - 0.5 * size * squares)
            top = max(top, out[m * BINS + b])
    for cell in range(len(out)):
        out[cell] = shares[cell // BINS] * math.exp(out[cell] - top)
    return out / out.sum()


@subkernel
def _proposal_over_prior(row: Floats, promise: Floats, shares: Floats) -> float:
    guided, count = 0.0, 0
    for m in range(len(row)):
        if row[m] != 0.0:
            cell, count = m * BINS + int(0.5 * (row[m] + 1.0) * BINS), count + 1
            guided = promise[cell] * BINS / (shares[m] * (1.0 - ANOTHER_LINK))
    return 1.0 - GUIDED + GUIDED * guided * (count == 1)


@subkernel
def propose_links(
    panel: FactorPanel, links: Floats, innovations: Floats, rng: np.random.Generator
) -> float:
    """Change `links` in place, and return the log of the prior's ratio over the proposal's."""
    shocks, size = links.shape
    i, j = int(rng.random() * shocks), int(rng.random() * shocks)
    if not panel.shock_odds[i]:
        return -np.inf
    if rng.random() < EXCHANGE and panel.shock_odds[j] == panel.shock_odds[i]:
        sign = -1.0 if i == j or rng.random() < 0.5 else 1.0
        for m in range(size):
            links[i, m], links[j, m] = sign * links[j, m], sign * links[i, m]
        return 0.0
    row, shares = links[i], link_shares(size - len(panel.values), len(panel.values))
    odds = panel.shock_odds[i] * (1.0 if len(linked_shocks(links, i)) else panel.link_odds)
    promise = _promise(panel.guide[i], panel.covered, innovations, shares)
    if np.dot(row, row) > 0.0:
        log_ratio = math.log(_proposal_over_prior(row, promise, shares) / odds)
        row.fill(0.0)
        return log_ratio
    if rng.random() < GUIDED:
        cell = draw_index(promise, rng)
        row[cell // BINS] = 2.0 * (cell % BINS + rng.random()) / BINS - 1.0
    elif not draw_row(row, shares, rng):
        return -np.inf
    if not is_admissible(links):
        return -np.inf
    return math.log(odds / _proposal_over_prior(row, promise, shares))
