"""Numba kernels on plain arrays. They know no particular model."""
