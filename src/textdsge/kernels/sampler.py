"""Sweeps of the default sampler, for one walker in each lane.

Loadings are held on unit-variance shocks, so that a shock's standard deviation can move without
being pinned by them. The posterior is the same; the slab's density enters the Metropolis ratio.
"""

import math

import numpy as np

from textdsge.kernels.evidence import Evidence
from textdsge.kernels.jit import inlined, kernel, subkernel
from textdsge.kernels.lanes import WIDTH, LaneArray
from textdsge.kernels.mixture import Mixture, propose
from textdsge.kernels.noncore import Regressions, slab_statistics, summarise
from textdsge.kernels.posterior import Problem, constrain, draw_block, log_posterior
from textdsge.kernels.program import Floats
from textdsge.kernels.spike_slab import FREE

JUMP_PROBABILITY = 0.3
FLIP_PROBABILITY = 0.6


@inlined
def _density(problem: Problem, evidence: Evidence, slab: LaneArray, free: Floats) -> Floats:
    theta, density = constrain(problem.priors, free)
    posterior = log_posterior(problem, evidence, slab, theta)
    for w in range(WIDTH):
        density[w] += posterior[w]
    return density


@subkernel
def _relabel(coefficients: Floats, i: int, j: int, sign_i: float, sign_j: float) -> None:
    """Column i becomes sign_i times column j, and the reverse."""
    for m in range(len(coefficients)):
        first, second = coefficients[m, i], coefficients[m, j]
        coefficients[m, j], coefficients[m, i] = sign_j * first, sign_i * second


@inlined
def _try_relabelling(
    problem: Problem,
    free: Floats,
    regressions: Regressions,
    current: Floats,
    rng: np.random.Generator,
) -> bool:
    """Propose to flip the sign of one shock's loadings, or to exchange those of two shocks.

    The series' own fit is unchanged, so only the core data tell these modes apart, and Gibbs steps
    almost never pass between them. Returns whether any lane moved.
    """
    coefficients, variance, q, tau = regressions
    proposed, shocks = coefficients.copy(), coefficients.shape[2] - FREE
    for w in range(WIDTH):
        i = j = FREE + int(rng.random() * shocks)
        sign_i = sign_j = -1.0
        if rng.random() > FLIP_PROBABILITY:
            j = FREE + int(rng.random() * shocks)
            if j != i:
                sign_i, sign_j = np.sign(rng.random() - 0.5), np.sign(rng.random() - 0.5)
        _relabel(proposed[w], i, j, sign_i, sign_j)
    other = Regressions(proposed, variance, q, tau)
    evidence = summarise(problem.panel, other, np.bool_(True))
    density = _density(problem, evidence, slab_statistics(other), free)
    moved = False
    for w in range(WIDTH):
        if density[w] - current[w] > -rng.standard_exponential():
            moved, current[w] = True, density[w]
            for m in range(proposed.shape[1]):
                for i in range(proposed.shape[2]):
                    coefficients[w, m, i] = proposed[w, m, i]
    return moved


@kernel
def sweep_mixture(
    problem: Problem,
    free: Floats,
    regressions: Regressions,
    mixture: Mixture,
    step: float,
    sweeps: int,
    moves: int,
    rng: np.random.Generator,
) -> tuple[float, Floats]:
    """Advance `free` (WIDTH, estimated) and `regressions` in place.

    A sweep makes `moves` proposals for all parameters at once, then updates the non-core block.
    Returns the share of those proposals accepted, and each lane's last log density.
    """
    has_block = len(problem.panel.squares) > 0
    proposal, ratio = np.empty(free.shape), np.empty(WIDTH)
    accepted, current = 0, np.empty(WIDTH)
    for sweep in range(sweeps):
        evidence = summarise(problem.panel, regressions, np.bool_(True))
        slab = slab_statistics(regressions)
        if has_block or sweep == 0:
            current = _density(problem, evidence, slab, free)
        for _ in range(moves):
            for w in range(WIDTH):
                length = min(1.0, step * math.exp(0.5 * rng.standard_normal()))
                jump = rng.random() < JUMP_PROBABILITY
                ratio[w] = propose(mixture, free[w], length, jump, proposal[w], rng)
            density = _density(problem, evidence, slab, proposal)
            for w in range(WIDTH):
                if density[w] - current[w] + ratio[w] > -rng.standard_exponential():
                    accepted, current[w] = accepted + 1, density[w]
                    for i in range(free.shape[1]):
                        free[w, i] = proposal[w, i]
        if has_block:
            if _try_relabelling(problem, free, regressions, current, rng):
                evidence = summarise(problem.panel, regressions, np.bool_(True))
            draw_block(problem, evidence, constrain(problem.priors, free)[0], regressions, rng)
    return accepted / (sweeps * moves * WIDTH), current
