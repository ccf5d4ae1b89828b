"""The parts of a Hamiltonian move, for a likelihood and gradient that Python supplies."""

import numpy as np

from textdsge.kernels.hamiltonian import MEMORY, Dynamics, _accept, _record, _refresh
from textdsge.kernels.jit import kernel
from textdsge.kernels.lanes import WIDTH
from textdsge.kernels.posterior import unconstrain_gradient
from textdsge.kernels.priors import log_prior, prior_slope
from textdsge.kernels.program import Floats


@kernel
def add_prior(priors: Floats, theta: Floats, density: Floats, gradient: Floats) -> None:
    """Turn a log likelihood and its gradient into the log posterior's, in place."""
    for w in range(WIDTH):
        density[w] += log_prior(priors, theta[w])
        for i in range(len(priors)):
            gradient[w, i] += prior_slope(priors[i], theta[w, i])


@kernel
def as_force(priors: Floats, theta: Floats, gradient: Floats) -> Floats:
    """The gradient in the unbounded coordinates, with the log Jacobian's."""
    force = gradient.copy()
    unconstrain_gradient(priors, theta, force)
    return force


@kernel
def begin_move(dynamics: Dynamics, force: Floats, step: float, rng: np.random.Generator) -> Floats:
    """Note the force for the metric, renew the momentum, and return each lane's step."""
    _record(dynamics, force)
    return _refresh(dynamics.momentum, step, MEMORY, rng)


@kernel
def end_move(dynamics: Dynamics, momentum: Floats, gain: Floats) -> np.ndarray:
    """Which lanes move, given their new `momentum` and their `gain` in log density."""
    moves = np.zeros(WIDTH, np.bool_)
    for w in range(WIDTH):
        moves[w] = _accept(dynamics, w, momentum[w], gain[w])
    return moves
