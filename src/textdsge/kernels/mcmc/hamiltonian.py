"""Hamiltonian moves of the model's parameters, in the unconstrained coordinates.

A move is a few leapfrog steps (Neal 2011, equations 5.18 to 5.20). Most of the momentum carries
over to the next move (Horowitz 1991), so the parameters travel on while the non-core block is
redrawn in between. A rejection reverses them, so the uniform number that decides it drifts slowly,
and rejections bunch (Neal 2020).
"""

import math
from typing import NamedTuple

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.jit import kernel, subkernel
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.posterior import (
    BlockPrior,
    Problem,
    constrain,
    log_posterior_and_gradient,
    unconstrain_gradient,
)
from textdsge.kernels.measurement.evidence import Evidence
from textdsge.kernels.solve.solver import System, solve_model

MEMORY = 0.92  # the usual correlation of the momentum from one move to the next
THRESHOLD_DRIFT = 0.03
# Some moves take short steps, which frees a walker where the posterior is far narrower than usual.
SHORT_STEP_PROBABILITY, SHORT_STEP, STEP_JITTER = 0.08, 0.3, 0.2
# A gradient counts as at most this many times the mean square that the metric expects.
LARGEST_GRADIENT = 6.0


class Dynamics(NamedTuple):
    metric_root: Floats  # (size, size): the velocity is this times the momentum
    momentum: Floats  # (WIDTH, size), standard normal
    threshold: Floats  # (WIDTH,), uniform on (-1, 1)
    gradient_squares: Floats  # (WIDTH, size, size): the sum of the gradient's outer products


@subkernel
def log_density_and_gradient(
    problem: Problem, evidence: Evidence, prior: BlockPrior, system: System, unconstrained: Floats
) -> tuple[Floats, Floats]:
    """The log density of the unconstrained coordinates, and its gradient."""
    theta, density = constrain(problem.priors, unconstrained)
    posterior, gradient = log_posterior_and_gradient(problem, evidence, prior, system, theta)
    unconstrain_gradient(problem.priors, theta, gradient)
    for w in range(WIDTH):
        density[w] += posterior[w]
    return density, gradient


@subkernel
def _push(target: Floats, matrix: Floats, vectors: Floats, steps: Floats, share: float) -> None:
    """target[w] += share * steps[w] * vectors[w] @ matrix."""
    for w in range(WIDTH):
        for j in range(len(matrix)):
            weight = share * steps[w] * vectors[w, j]
            for i in range(len(matrix)):
                target[w, i] += weight * matrix[j, i]


@kernel
def begin_move(dynamics: Dynamics, step: float, memory: float, rng: np.random.Generator) -> Floats:
    """Renew part of the momentum, and draw each lane's step."""
    steps, momentum = np.empty(WIDTH), dynamics.momentum
    for w in range(WIDTH):
        steps[w] = step * math.exp(STEP_JITTER * rng.standard_normal())
        steps[w] *= SHORT_STEP if rng.random() < SHORT_STEP_PROBABILITY else 1.0
        for i in range(momentum.shape[1]):
            fresh = math.sqrt(1.0 - memory**2) * rng.standard_normal()
            momentum[w, i] = memory * momentum[w, i] + fresh
    return steps


@subkernel
def _record(dynamics: Dynamics, gradient: Floats) -> None:
    size = gradient.shape[1]
    standard = np.zeros(gradient.shape)
    _push(standard, dynamics.metric_root, gradient, np.ones(WIDTH), 1.0)
    for w in range(WIDTH):
        square = 0.0
        for i in range(size):
            square += standard[w, i] ** 2
        weight = min(1.0, LARGEST_GRADIENT * size / square)
        for i in range(size):
            for j in range(size):
                dynamics.gradient_squares[w, i, j] += weight * gradient[w, i] * gradient[w, j]


@kernel
def leapfrog(
    dynamics: Dynamics,
    position: Floats,
    momentum: Floats,
    gradient: Floats,
    steps: Floats,
    leap: int,
    leaps: int,
) -> None:
    """Step `leap`, from 0 to `leaps`, given the `gradient` at `position`. It works in place."""
    if not leap:
        _record(dynamics, gradient)
    _push(momentum, dynamics.metric_root, gradient, steps, 1.0 if 0 < leap < leaps else 0.5)
    if leap < leaps:
        _push(position, dynamics.metric_root.T.copy(), momentum, steps, 1.0)


@kernel
def end_move(dynamics: Dynamics, momentum: Floats, before: Floats, after: Floats) -> np.ndarray:
    """Which lanes move, given their new `momentum` and their log densities at both ends."""
    moves = np.zeros(WIDTH, np.bool_)
    for w in range(WIDTH):
        gain = after[w] - before[w]
        for i in range(momentum.shape[1]):
            gain += 0.5 * (dynamics.momentum[w, i] ** 2 - momentum[w, i] ** 2)
        threshold = (dynamics.threshold[w] + 1.0 + THRESHOLD_DRIFT) % 2.0 - 1.0
        moves[w] = gain > np.log(abs(threshold))
        dynamics.threshold[w] = threshold * math.exp(-gain) if moves[w] else threshold
        for i in range(momentum.shape[1]):
            dynamics.momentum[w, i] = momentum[w, i] if moves[w] else -dynamics.momentum[w, i]
    return moves


@subkernel
def move_hamiltonian(
    problem: Problem,
    evidence: Evidence,
    prior: BlockPrior,
    system: System,
    unconstrained: Floats,
    dynamics: Dynamics,
    step: float,
    leaps: int,
    memory: float,
    rng: np.random.Generator,
) -> tuple[int, Floats]:
    """Move `unconstrained`, solved by `system`, in place. Returns moves made and log densities."""
    steps = begin_move(dynamics, step, memory, rng)
    position, momentum = unconstrained.copy(), dynamics.momentum.copy()
    current = density = steps
    for leap in range(leaps + 1):
        if leap:
            system = solve_model(problem.program, constrain(problem.priors, position)[0])
        density, gradient = log_density_and_gradient(problem, evidence, prior, system, position)
        leapfrog(dynamics, position, momentum, gradient, steps, leap, leaps)
        if not leap:
            current = density
    moves, accepted = end_move(dynamics, momentum, current, density), 0
    for w in range(WIDTH):
        if moves[w]:
            accepted, current[w] = accepted + 1, density[w]
            for i in range(unconstrained.shape[1]):
                unconstrained[w, i] = position[w, i]
    return accepted, current
