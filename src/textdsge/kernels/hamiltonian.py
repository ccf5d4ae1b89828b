"""Hamiltonian moves of the model's parameters, in the unbounded coordinates.

A move is a few leapfrog steps. Most of the momentum carries over to the next one (Horowitz 1991),
so the parameters travel on while the non-core block is redrawn in between. A rejection reverses
them, so the uniform number that decides it drifts slowly, and rejections bunch (Neal 2020).
"""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.evidence import Evidence
from textdsge.kernels.jit import inlined, subkernel
from textdsge.kernels.lanes import WIDTH
from textdsge.kernels.posterior import (
    BlockPrior,
    Problem,
    constrain,
    log_posterior_and_gradient,
    unconstrain_gradient,
)
from textdsge.kernels.program import Floats
from textdsge.kernels.solver import System, solve_model

MEMORY = 0.92  # the usual correlation of the momentum from one move to the next
THRESHOLD_DRIFT = 0.03
# Some moves take short steps, which frees a walker where the posterior is far narrower than usual.
SHORT_STEP_PROBABILITY, SHORT_STEP, STEP_JITTER = 0.08, 0.3, 0.2
# A force counts as at most this many times the mean square that the metric expects.
LARGEST_FORCE = 6.0


class Dynamics(NamedTuple):
    metric_root: Floats  # (size, size): the velocity is this times the momentum
    momentum: Floats  # (WIDTH, size), standard normal
    threshold: Floats  # (WIDTH,), uniform on (-1, 1)
    force_squares: Floats  # (WIDTH, size, size): the sum of the gradient's outer products


@inlined
def density_and_force(
    problem: Problem, evidence: Evidence, prior: BlockPrior, system: System, free: Floats
) -> tuple[Floats, Floats]:
    """The log density of the unbounded coordinates, and its gradient."""
    theta, density = constrain(problem.priors, free)
    posterior, force = log_posterior_and_gradient(problem, evidence, prior, system, theta)
    unconstrain_gradient(problem.priors, theta, force)
    for w in range(WIDTH):
        density[w] += posterior[w]
    return density, force


@subkernel
def _push(target: Floats, matrix: Floats, vectors: Floats, steps: Floats, share: float) -> None:
    """target[w] += share * steps[w] * vectors[w] @ matrix."""
    for w in range(WIDTH):
        for j in range(len(matrix)):
            weight = share * steps[w] * vectors[w, j]
            for i in range(len(matrix)):
                target[w, i] += weight * matrix[j, i]


@subkernel
def _refresh(momentum: Floats, step: float, memory: float, rng: np.random.Generator) -> Floats:
    """Renew part of the momentum, and draw each lane's step."""
    steps = np.empty(WIDTH)
    for w in range(WIDTH):
        steps[w] = step * math.exp(STEP_JITTER * rng.standard_normal())
        steps[w] *= SHORT_STEP if rng.random() < SHORT_STEP_PROBABILITY else 1.0
        for i in range(momentum.shape[1]):
            fresh = math.sqrt(1.0 - memory**2) * rng.standard_normal()
            momentum[w, i] = memory * momentum[w, i] + fresh
    return steps


@subkernel
def _record(dynamics: Dynamics, force: Floats) -> None:
    size = force.shape[1]
    standard = np.zeros(force.shape)
    _push(standard, dynamics.metric_root, force, np.ones(WIDTH), 1.0)
    for w in range(WIDTH):
        square = 0.0
        for i in range(size):
            square += standard[w, i] ** 2
        weight = min(1.0, LARGEST_FORCE * size / square)
        for i in range(size):
            for j in range(size):
                dynamics.force_squares[w, i, j] += weight * force[w, i] * force[w, j]


@subkernel
def _accept(dynamics: Dynamics, w: int, momentum: Floats, gain: float) -> bool:
    """Whether lane w moves, given its `gain` in log density and its new `momentum`."""
    for i in range(len(momentum)):
        gain += 0.5 * (dynamics.momentum[w, i] ** 2 - momentum[i] ** 2)
    threshold = (dynamics.threshold[w] + 1.0 + THRESHOLD_DRIFT) % 2.0 - 1.0
    moves = gain > np.log(abs(threshold))
    dynamics.threshold[w] = threshold * math.exp(-gain) if moves else threshold
    for i in range(len(momentum)):
        dynamics.momentum[w, i] = momentum[i] if moves else -dynamics.momentum[w, i]
    return moves


@inlined
def move_hamiltonian(
    problem: Problem,
    evidence: Evidence,
    prior: BlockPrior,
    system: System,
    free: Floats,
    dynamics: Dynamics,
    step: float,
    leaps: int,
    memory: float,
    rng: np.random.Generator,
) -> tuple[int, Floats]:
    """Move `free`, whose solution is `system`, in place. Returns moves made, and log densities."""
    steps = _refresh(dynamics.momentum, step, memory, rng)
    velocity_map = dynamics.metric_root.T.copy()
    position, momentum = free.copy(), dynamics.momentum.copy()
    current = density = steps
    for leap in range(leaps + 1):
        if leap:
            _push(position, velocity_map, momentum, steps, 1.0)
            system = solve_model(problem.program, constrain(problem.priors, position)[0])
        density, force = density_and_force(problem, evidence, prior, system, position)
        _push(momentum, dynamics.metric_root, force, steps, 1.0 if 0 < leap < leaps else 0.5)
        if not leap:
            current = density
            _record(dynamics, force)
    accepted = 0
    for w in range(WIDTH):
        if _accept(dynamics, w, momentum[w], density[w] - current[w]):
            accepted, current[w] = accepted + 1, density[w]
            for i in range(free.shape[1]):
                free[w, i] = position[w, i]
    return accepted, current
