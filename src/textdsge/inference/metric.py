"""The metric of the Hamiltonian moves: how fast each direction of the parameters travels."""

import numpy as np

from textdsge.kernels.arrays import Floats


def _square_root(matrix: Floats) -> Floats:
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.sqrt(np.maximum(values, 1e-12 * values.max()))) @ vectors.T


def balanced_root(root: Floats, gradient_squares: Floats, count: int, covariance: Floats) -> Floats:
    """A Cholesky factor of the M with M F M = `covariance`, F being the mean squared gradient.

    For a normal posterior both the covariance and the inverse of F are ideal. Otherwise the first
    is too bold where the posterior narrows and the second too timid where it widens; M is their
    geometric mean (Seyboldt, Carlson and Carpenter). The old `root` counts as one gradient for
    each dimension.
    """
    size = len(root)
    information = (root.T @ gradient_squares @ root + size * np.eye(size)) / (count + size)
    spread = np.linalg.solve(root, np.linalg.solve(root, covariance).T)
    half = _square_root(information)
    mean = np.linalg.solve(half, np.linalg.solve(half, _square_root(half @ spread @ half)).T)
    return root @ np.linalg.cholesky(0.5 * (mean + mean.T))
