"""Draw the links C given the shocks g and the innovations z; see `block` for the model.

The prior has a spike at each level. A shock has links with its `shock_odds`, and their number is
then geometric with mean two. Each is as likely to be with a factor as with a series' own noise, and
is uniform on (-1, 1). Links come and go by reversible jumps (Green 1995).
"""

import math

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.factors.block import (
    FactorPanel,
    FactorState,
    add_multiple,
    find_pull,
    invert_remainder,
    linked_shocks,
)
from textdsge.kernels.jit import kernel, subkernel

# Of any combination of the shocks. Nearer to one, draws of g and z would pin each other down.
MOST_EXPLAINED = 0.95
ANOTHER_LINK = 0.5  # the probability that a shock with some links has one more
SLAB_DENSITY = 0.5
LARGEST_FIRST_GUESS = 0.7


@kernel
def link_shares(factors: int, series: int) -> Floats:
    """The prior probability that a link is with each innovation."""
    out = np.full(factors + series, (0.5 if factors else 1.0) / series)
    for j in range(factors):
        out[j] = 0.5 / factors
    return out


@kernel
def is_admissible(links: Floats) -> bool:
    return invert_remainder(links, linked_shocks(links, -1), MOST_EXPLAINED)[1]


@subkernel
def _log_density(periods: float, squares: float, variance: float) -> float:
    return -0.5 * (periods * math.log(variance) + squares / variance) if variance > 0 else -np.inf


@subkernel
def draw_links(
    panel: FactorPanel, state: FactorState, shocks: Floats, i: int, rng: np.random.Generator
) -> None:
    """Those of shock i, one at a time: a birth or a death, and then a random-walk step.

    Given z and the other shocks, g_i is normal with mean c' w, where c is row i of C and w is z
    less what those shocks explain. Its variance is 1 - c' H c, with H = I + C' S^-1 C of the rest.
    """
    pull, row, covered = find_pull(panel, state, shocks, i), state.links[i], panel.covered
    shares, periods = link_shares(len(state.factors), len(panel.values)), covered.sum()
    w, error = state.innovations * covered, shocks[i] * covered
    weighted, diagonal, count = row.copy(), np.ones(len(row)), 0  # H c, and the diagonal of H
    for a in range(len(pull.links)):
        add_multiple(weighted, np.dot(pull.links[a], row), pull.weights[a])
        for m in range(len(row)):
            add_multiple(w[m], -pull.links[a, m], pull.errors[a])
            diagonal[m] += pull.links[a, m] * pull.weights[a, m]
    for m in range(len(row)):
        add_multiple(error, -row[m], w[m])
        count += row[m] != 0.0
    squares, variance = np.dot(error, error), 1.0 - np.dot(row, weighted)
    first_odds = panel.shock_odds[i] * (1.0 if len(pull.links) else panel.link_odds)

    for step in range(2 * len(row)):
        m, is_jump = step // 2, step % 2 == 0
        now = row[m]
        if not is_jump and now == 0.0:
            continue
        size, cross, log_ratio = np.dot(w[m], w[m]), np.dot(w[m], error), 0.0
        if is_jump:
            # The proposal is fitted with this link off, so a birth and its death share it.
            guess = min(max(now + cross / size, -LARGEST_FIRST_GUESS), LARGEST_FIRST_GUESS)
            spread = math.sqrt((variance + now * (2.0 * weighted[m] - now * diagonal[m])) / size)
            born = now if now else guess + spread * rng.standard_normal()
            others = count - (now != 0.0)
            odds = (others + 1) * ANOTHER_LINK if others else first_odds * (1.0 - ANOTHER_LINK)
            odds *= shares[m] * SLAB_DENSITY * spread * math.sqrt(2.0 * math.pi)
            log_ratio = math.log(odds) + 0.5 * ((born - guess) / spread) ** 2
            change, log_ratio = (-now, -log_ratio) if now else (born, log_ratio)
        else:
            change = rng.standard_normal() * 10.0 ** (0.4 - 1.2 * rng.random()) / math.sqrt(size)
        new_squares = squares - change * (2.0 * cross - change * size)
        new_variance = variance - change * (2.0 * weighted[m] + change * diagonal[m])
        log_ratio += _log_density(periods, new_squares, new_variance)
        if log_ratio - _log_density(periods, squares, variance) > -rng.standard_exponential():
            row[m] = now + change
            if not is_admissible(state.links):
                row[m] = now
                continue
            squares, variance = new_squares, new_variance
            count += int(row[m] != 0.0) - int(now != 0.0)
            add_multiple(error, -change, w[m])
            weighted[m] += change
            for a in range(len(pull.links)):
                add_multiple(weighted, change * pull.links[a, m], pull.weights[a])


@subkernel
def draw_index(probabilities: Floats, rng: np.random.Generator) -> int:
    index, left = 0, rng.random() - probabilities[0]
    while left > 0.0 and index < len(probabilities) - 1:
        index += 1
        left -= probabilities[index]
    return index


@kernel
def draw_row(row: Floats, shares: Floats, rng: np.random.Generator) -> bool:
    """Fill an empty row from the prior of a shock with links. False if one was drawn twice."""
    while True:
        m = draw_index(shares, rng)
        if row[m] != 0.0:
            return False
        row[m] = 2.0 * rng.random() - 1.0
        if rng.random() >= ANOTHER_LINK:
            return True
