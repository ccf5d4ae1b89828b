"""The Gibbs sampler of a bilinear system: its blocks in turn, and then its variances.

A block is drawn from its banded precision matrix, as in Chan and Jeliazkov (2009).
"""

import math

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import inlined, kernel, subkernel
from textdsge.kernels.linalg.banded import Band, factor, solve_lower, solve_upper
from textdsge.kernels.mcmc.bilinear import System, assemble, evaluate, weigh
from textdsge.kernels.mcmc.collapsed_variances import draw_collapsed_variances
from textdsge.kernels.mcmc.volatility import draw_log_variances

TRIES = 8  # independent draws, before an elliptical slice takes over
MOST_SHRINKS = 60
STRIDE = 3.0  # of a log variance's random walk, in standard deviations of its untruncated law
FAR = 6.0  # erfc of this is below rounding


@kernel
def advance(
    system: System, band: Band, values: Floats, sweeps: int, rng: np.random.Generator
) -> None:
    """Update `values` in place. `band` is workspace."""
    periods, widest = values.shape[1], 0
    for link in range(len(system.links)):
        widest = max(widest, system.links[link, 2] - system.links[link, 1])
    scratch, vectors = np.empty((widest + 2, periods)), np.empty((4, len(system.unknowns)))
    weights = np.empty((len(system.equations), periods))
    for equation in range(len(weights)):
        weigh(system, values, equation, weights)
    score, residuals = vectors[0], scratch[-1]
    for _ in range(sweeps):
        for block in range(len(system.blocks)):
            row = system.blocks[block]
            low, high, window, scaled = row[2], row[3], row[4], row[5]
            if row[6] >= 0 and len(system.variances):
                draw_collapsed_variances(system, values, weights, block, band, score, scratch, rng)
            assemble(system, values, weights, block, band, score, scratch)
            if scaled >= 0:
                evaluate(system, values, system.equations[scaled], scaled, residuals)
                path, present = values[system.unknowns[low, 0]], system.precisions[scaled]
                draw_log_variances(path, residuals, present, band, low, score, rng)
                weigh(system, values, scaled, weights)
                continue
            # The windows' edges move at random, so that no period is always at one.
            stop = high if window < 0 else low + 1 + int(rng.random() * window)
            while low < high:
                _draw_window(system, values, band, low, min(stop, high), vectors, rng)
                low, stop = stop, stop + window
        for variance in range(len(system.variances)):
            _draw_variance(system, values, variance, residuals, rng)
            weigh(system, values, system.variances[variance, 0], weights)


@subkernel
def _draw_window(
    system: System,
    values: Floats,
    band: Band,
    low: int,
    high: int,
    vectors: Floats,
    rng: np.random.Generator,
) -> None:
    """An accept-reject Metropolis step for the unknowns `low` to `high` of an assembled block.

    The candidate is normal, within the bounds. Whether all TRIES miss does not depend on the
    window's current values, so falling back on an elliptical slice (Murray, Adams and MacKay 2010)
    keeps the step reversible. The Metropolis test then weighs what is not normal.
    """
    mean, noise, candidate, moved = vectors[0], vectors[1], vectors[2], vectors[3]
    unknowns = system.unknowns
    for i in range(low, high):
        moved[i] = 0.0
        for j in range(band.first[i], np.uint64(low)):
            mean[i] -= band.entries[band.offsets[i] + j] * moved[j]
    factor(band, low, high)
    solve_lower(band, low, high, mean)
    solve_upper(band, low, high, mean)

    angle, left, right, inside = math.pi / 2, 0.0, 0.0, False
    for attempt in range(TRIES + MOST_SHRINKS):
        if attempt <= TRIES:
            for i in range(low, high):
                noise[i] = rng.standard_normal()
            solve_upper(band, low, high, noise)
        if attempt == TRIES:
            angle = 2 * math.pi * rng.random()
            left, right = angle - 2 * math.pi, angle
        elif attempt > TRIES:
            left, right = (angle, right) if angle < 0 else (left, angle)
            angle = left + (right - left) * rng.random()
        pull, push = 1 - math.cos(angle), math.sin(angle)
        for i in range(low, high):
            candidate[i] = values[unknowns[i, 0], unknowns[i, 1]] + pull * mean[i] + push * noise[i]
        inside = _is_admissible(system, candidate, low, high)
        if inside:
            break
    if inside and math.log(rng.random()) < _log_gain(system, values, candidate, low, high):
        for i in range(low, high):
            moved[i] = candidate[i] - values[unknowns[i, 0], unknowns[i, 1]]
            for t in range(unknowns[i, 1], unknowns[i, 2]):
                values[unknowns[i, 0], t] = candidate[i]


@subkernel
def _is_admissible(system: System, candidate: Floats, low: int, high: int) -> bool:
    for i in range(low, high):
        variable, x = system.unknowns[i, 0], candidate[i]
        if not system.bounds[variable, 0] < x < system.bounds[variable, 1]:
            return False
        if system.roles[variable, 3] > 0 and not -1 < x < 1 - abs(candidate[i - 1]):
            return False
    return True


@subkernel
def _log_gain(system: System, values: Floats, candidate: Floats, low: int, high: int) -> float:
    """The change in the part of the log density that the equations leave out."""
    gain, unknowns, roles = 0.0, system.unknowns, system.roles
    for i in range(low, high):
        variable, start, stop = unknowns[i, 0], unknowns[i, 1], unknowns[i, 2]
        steps, partner = roles[variable, 0], roles[variable, 1]
        old, new = values[variable, start], candidate[i]
        if steps >= 0 and stop < values.shape[1]:
            lower, upper = system.bounds[variable, 0], system.bounds[variable, 1]
            scale = 1 / math.sqrt(2 * values[steps, 0])
            gain += _log_mass(old, lower, upper, scale) - _log_mass(new, lower, upper, scale)
        if partner >= 0:
            for t in range(max(start, roles[variable, 2]), stop):
                # The Jacobian log|1 - ab|, less the equation 1 + ab that stands in for it.
                before, after = old * values[partner, t], new * values[partner, t]
                gain += math.log(abs((1 - after) / (1 - before)))
                gain += 0.5 * ((1 + after) ** 2 - (1 + before) ** 2)
    return gain


@inlined
def _log_mass(x: float, lower: float, upper: float, scale: float) -> float:
    """The log chance that a normal step from x, of variance 1 / (2 scale^2), stays in bounds."""
    below, above = (x - lower) * scale, (upper - x) * scale
    outside = (math.erfc(below) if below < FAR else 0.0) + (
        math.erfc(above) if above < FAR else 0.0
    )
    return math.log(1 - 0.5 * outside) if outside else 0.0


@subkernel
def _log_masses(path: Floats, bounds: Floats, variance: float) -> float:
    total, scale = 0.0, 1 / math.sqrt(2 * variance)
    for t in range(len(path) - 1):
        total += _log_mass(path[t], bounds[0], bounds[1], scale)
    return total


@subkernel
def _draw_variance(
    system: System, values: Floats, variance: int, residuals: Floats, rng: np.random.Generator
) -> None:
    """From the inverse gamma. For a bounded walk it is a proposal, and a random walk follows."""
    equation, walk = system.variances[variance, 0], system.variances[variance, 1]
    row = system.equations[equation]
    evaluate(system, values, row, equation, residuals)
    shape, scale = system.priors[variance, 0], system.priors[variance, 1]
    present, errors = system.precisions[equation, row[2] : row[3]], residuals[row[2] : row[3]]
    for t in range(len(errors)):
        shape += 0.5 * present[t]
        scale += 0.5 * present[t] * errors[t] ** 2
    new, filled = scale / rng.standard_gamma(shape), values[row[4]]
    if walk >= 0:
        path, bounds = values[walk], system.bounds[walk]
        old_mass, mass = _log_masses(path, bounds, filled[0]), _log_masses(path, bounds, new)
        if math.log(rng.random()) >= old_mass - mass:
            new, mass = filled[0], old_mass
        # Where the bounds bind, the target lies far in that proposal's tail and it alone sticks.
        step = STRIDE / math.sqrt(shape) * rng.standard_normal()
        moved = new * math.exp(step)
        gain = mass - _log_masses(path, bounds, moved) - shape * step - scale / moved + scale / new
        if math.log(rng.random()) < gain:
            new = moved
    for t in range(len(filled)):
        filled[t] = new
