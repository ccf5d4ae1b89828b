"""Sweeps of the paper's sampler (Appendix B.1), for one walker in each lane.

The blocks of parameters are random, as in Chib and Ramamurthy (2010).
"""

import numpy as np

from textdsge.kernels.arrays import Floats, Indices
from textdsge.kernels.jit import kernel, subkernel
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.posterior import (
    BlockPrior,
    Problem,
    block_prior,
    draw_block,
    log_posterior,
)
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.measurement.noncore import Regressions, summarise
from textdsge.kernels.solve.solver import solve_model

NEW_BLOCK_PROBABILITY = 0.3


@subkernel
def _density(problem: Problem, evidence: Evidence, prior: BlockPrior, theta: Floats) -> Floats:
    return log_posterior(problem, evidence, prior, solve_model(problem.program, theta), theta)


@subkernel
def _block_root(covariance: Floats, block: Indices) -> Floats:
    """The lower Cholesky factor of the block's rows and columns."""
    out = np.zeros((len(block), len(block)))
    for i in range(len(block)):
        for j in range(i + 1):
            remainder = covariance[block[i], block[j]]
            for k in range(j):
                remainder -= out[i, k] * out[j, k]
            out[i, j] = np.sqrt(remainder) if i == j else remainder / out[j, j]
    return out


@subkernel
def _propose(
    theta: Floats, block: Indices, covariance: Floats, step: float, rng: np.random.Generator
) -> Floats:
    proposal, root = theta.copy(), _block_root(covariance, block)
    for w in range(WIDTH):
        for j in range(len(block)):
            noise = step * rng.standard_normal()
            for i in range(j, len(block)):
                proposal[w, block[i]] += root[i, j] * noise
    return proposal


@kernel
def sweep_blocks(
    problem: Problem,
    theta: Floats,
    regressions: Regressions,
    covariance: Floats,
    step: float,
    sweeps: int,
    rng: np.random.Generator,
) -> tuple[float, Floats]:
    """Advance `theta` (WIDTH, estimated) and `regressions` in place.

    A sweep splits the parameters into random blocks, makes a random-walk proposal for each, and
    updates the non-core block. Returns the share accepted, and each lane's last log density.
    """
    size = theta.shape[1]
    accepted, proposed, current = 0, 0, np.empty(WIDTH)
    for _ in range(sweeps):
        evidence = summarise(problem.panel, regressions, not problem.panel.own_units)
        prior = block_prior(problem, regressions, False)
        current = _density(problem, evidence, prior, theta)
        order, start = np.arange(size), 0
        for stop in range(1, size + 1):
            other = stop - 1 + int(rng.random() * (size - stop + 1))  # shuffles as it goes
            order[stop - 1], order[other] = order[other], order[stop - 1]
            if stop < size and rng.random() >= NEW_BLOCK_PROBABILITY:
                continue
            proposal = _propose(theta, order[start:stop], covariance, step, rng)
            density = _density(problem, evidence, prior, proposal)
            start, proposed = stop, proposed + WIDTH
            for w in range(WIDTH):
                if density[w] - current[w] > -rng.standard_exponential():
                    accepted, current[w] = accepted + 1, density[w]
                    for i in range(size):
                        theta[w, i] = proposal[w, i]
        if len(problem.panel.squares):
            system = solve_model(problem.program, theta)
            draw_block(problem, evidence, system, regressions, prior.levels, rng)
    return accepted / proposed, current
