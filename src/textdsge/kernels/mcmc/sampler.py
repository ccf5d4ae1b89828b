"""Sweeps of the Hamiltonian and mixture samplers, for one walker in each lane.

Loadings are held on unit-variance shocks, so that a shock's standard deviation can move without
being pinned by them. The posterior is the same; the slab's density enters the Metropolis ratio.
"""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel, subkernel
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.hamiltonian import MEMORY, Dynamics, move_hamiltonian
from textdsge.kernels.mcmc.mixture import Mixture, propose
from textdsge.kernels.mcmc.posterior import (
    BlockPrior,
    Problem,
    block_prior,
    constrain,
    draw_block,
    log_posterior,
)
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.measurement.noncore import Regressions, summarise
from textdsge.kernels.solve.solver import System, solve_model

FLIP_PROBABILITY = 0.6


class Plan(NamedTuple):
    """The moves of the parameters in one sweep."""

    leaps: int  # of the one Hamiltonian move; 0 for none
    leap_step: float
    mixture_moves: int
    mixture_step: float
    jump_probability: float  # of drawing the mixture's component afresh
    memory: float = MEMORY  # of the momentum
    relabel_probability: float = 1.0
    link_jumps: int = 0  # under the factor equation
    block_updates: int = 1  # after the parameters have moved


@subkernel
def solve_at(problem: Problem, unconstrained: Floats) -> System:
    return solve_model(problem.program, constrain(problem.priors, unconstrained)[0])


@subkernel
def density_at(
    problem: Problem, evidence: Evidence, prior: BlockPrior, system: System, unconstrained: Floats
) -> Floats:
    theta, density = constrain(problem.priors, unconstrained)
    posterior = log_posterior(problem, evidence, prior, system, theta)
    for w in range(WIDTH):
        density[w] += posterior[w]
    return density


@subkernel
def _relabel(coefficients: Floats, i: int, j: int, sign_i: float, sign_j: float) -> None:
    """Column i becomes sign_i times column j, and the reverse."""
    for m in range(len(coefficients)):
        first, second = coefficients[m, i], coefficients[m, j]
        coefficients[m, j], coefficients[m, i] = sign_j * first, sign_i * second


@subkernel
def _try_relabelling(
    problem: Problem,
    system: System,
    unconstrained: Floats,
    regressions: Regressions,
    current: Floats,
    rng: np.random.Generator,
) -> bool:
    """Propose to flip the sign of one shock's loadings, or to exchange those of two shocks.

    The series' own fit is unchanged, so only the core data tell these modes apart, and Gibbs steps
    almost never pass between them. States differ in their units, so their loadings are only
    flipped. Returns whether any lane moved.
    """
    coefficients, variance, q, tau = regressions
    proposed, shocks = coefficients.copy(), len(problem.panel.spread)
    first = coefficients.shape[2] - shocks
    for w in range(WIDTH):
        i = j = first + int(rng.random() * shocks)
        sign_i = sign_j = -1.0
        if rng.random() > FLIP_PROBABILITY and not len(problem.panel.targets):
            j = first + int(rng.random() * shocks)
            if j != i:
                sign_i, sign_j = np.sign(rng.random() - 0.5), np.sign(rng.random() - 0.5)
        _relabel(proposed[w], i, j, sign_i, sign_j)
    other = Regressions(proposed, variance, q, tau)
    evidence = summarise(problem.panel, other, True)
    prior = block_prior(problem, other, True)
    density = density_at(problem, evidence, prior, system, unconstrained)
    moved = False
    for w in range(WIDTH):
        if density[w] - current[w] > -rng.standard_exponential():
            moved, current[w] = True, density[w]
            for m in range(proposed.shape[1]):
                for i in range(proposed.shape[2]):
                    coefficients[w, m, i] = proposed[w, m, i]
    return moved


@subkernel
def _move_in_mixture(
    problem: Problem,
    evidence: Evidence,
    prior: BlockPrior,
    unconstrained: Floats,
    current: Floats,
    mixture: Mixture,
    plan: Plan,
    rng: np.random.Generator,
) -> int:
    """Move `unconstrained` and its log densities `current` in place. Counts the moves."""
    proposal, ratio, accepted = np.empty(unconstrained.shape), np.empty(WIDTH), 0
    for w in range(WIDTH):
        length = min(1.0, plan.mixture_step * math.exp(0.5 * rng.standard_normal()))
        jump = rng.random() < plan.jump_probability
        ratio[w] = propose(mixture, unconstrained[w], length, jump, proposal[w], rng)
    density = density_at(problem, evidence, prior, solve_at(problem, proposal), proposal)
    for w in range(WIDTH):
        if density[w] - current[w] + ratio[w] > -rng.standard_exponential():
            accepted, current[w] = accepted + 1, density[w]
            for i in range(unconstrained.shape[1]):
                unconstrained[w, i] = proposal[w, i]
    return accepted


@subkernel
def move_parameters(
    problem: Problem,
    evidence: Evidence,
    prior: BlockPrior,
    system: System,
    unconstrained: Floats,
    mixture: Mixture,
    dynamics: Dynamics,
    plan: Plan,
    rng: np.random.Generator,
) -> tuple[float, Floats]:
    """In place, from where `system` was solved. Returns the moves accepted and log densities."""
    accepted = 0.0
    if plan.leaps:
        moved, current = move_hamiltonian(
            problem,
            evidence,
            prior,
            system,
            unconstrained,
            dynamics,
            plan.leap_step,
            plan.leaps,
            plan.memory,
            rng,
        )
        accepted += moved
    else:
        current = density_at(problem, evidence, prior, system, unconstrained)
    for _ in range(plan.mixture_moves):
        moved = _move_in_mixture(
            problem, evidence, prior, unconstrained, current, mixture, plan, rng
        )
        accepted += 0.0 if plan.leaps else moved / plan.mixture_moves
    return accepted, current


@kernel
def sweep(
    problem: Problem,
    unconstrained: Floats,
    regressions: Regressions,
    mixture: Mixture,
    dynamics: Dynamics,
    plan: Plan,
    sweeps: int,
    rng: np.random.Generator,
) -> tuple[float, Floats]:
    """Advance `unconstrained` (WIDTH, estimated), `regressions` and `dynamics` in place.

    A sweep moves all parameters at once as `plan` says, then updates the non-core block. Returns
    the share accepted of the Hamiltonian moves (or else the others), and the last log densities.
    """
    accepted, current, system = 0.0, np.empty(WIDTH), solve_at(problem, unconstrained)
    for _ in range(sweeps):
        evidence = summarise(problem.panel, regressions, True)
        prior = block_prior(problem, regressions, True)
        moved, current = move_parameters(
            problem, evidence, prior, system, unconstrained, mixture, dynamics, plan, rng
        )
        accepted, system = accepted + moved, solve_at(problem, unconstrained)
        if len(problem.panel.squares):
            tries = not problem.panel.held and rng.random() < plan.relabel_probability
            is_stale = tries and _try_relabelling(
                problem, system, unconstrained, regressions, current, rng
            )
            for update in range(plan.block_updates):
                if update or is_stale:
                    evidence = summarise(problem.panel, regressions, True)
                    prior = block_prior(problem, regressions, True)
                draw_block(problem, evidence, system, regressions, prior.levels, rng)
    return accepted / (sweeps * WIDTH), current
