"""Unbounded coordinates for bounded parameters: log for one bound, logit for two."""

import numpy as np

from textdsge.kernels.posterior import constrain
from textdsge.kernels.program import Floats


def to_parameters(priors: Floats, free: Floats) -> Floats:
    """`priors` is a model's prior table; `free` has parameters on its last axis."""
    flat = np.array(free, dtype=float, order="C").reshape(-1, len(priors))
    return constrain(priors, flat)[0].reshape(np.shape(free))


def to_free(priors: Floats, theta: Floats) -> Floats:
    """The inverse of `to_parameters`."""
    has_lower, has_upper = np.isfinite(priors[:, :2]).T
    gaps = np.array([theta - priors[:, 0], priors[:, 1] - theta])
    above, below = np.log(np.clip(gaps, np.finfo(float).tiny, np.finfo(float).max))
    return np.select(
        [has_lower & has_upper, has_lower, has_upper], [above - below, above, below], theta
    )


def slopes(priors: Floats, free: Floats) -> Floats:
    """The derivative of each parameter in its own coordinate."""
    step = 1e-5
    return (to_parameters(priors, free + step) - to_parameters(priors, free - step)) / (2 * step)
