"""The unit roots of a solution."""

import numpy as np
from scipy import linalg

from textdsge.kernels.arrays import Floats
from textdsge.model.solution import UNIT_ROOT_ABOVE, Solution


def unit_root_basis(solution: Solution) -> Floats:
    """(states, unit roots): orthonormal directions of the states that never die out."""
    if solution.largest_root <= UNIT_ROOT_ABOVE:
        return np.zeros((len(solution.states), 0))
    _, vectors, count = linalg.schur(
        solution.transition,
        sort=lambda real, imaginary: np.hypot(real, imaginary) > UNIT_ROOT_ABOVE,
    )
    return vectors[:, :count]


def level_directions(solution: Solution) -> Floats:
    """(observables, .): an orthonormal basis of the observables' levels that unit roots move."""
    effects = solution.measurement @ unit_root_basis(solution)
    left, values, _ = np.linalg.svd(effects, full_matrices=False)
    return left[:, values > 1e-8]
