"""Unconstrained coordinates for bounded parameters: log for one bound, logit for two."""

import numpy as np

from textdsge.kernels.arrays import Floats
from textdsge.kernels.mcmc.posterior import constrain


def to_parameters(priors: Floats, unconstrained: Floats) -> Floats:
    """`priors` is a model's prior table; `unconstrained` has parameters on its last axis."""
    flat = np.array(unconstrained, dtype=float, order="C").reshape(-1, len(priors))
    return constrain(priors, flat)[0].reshape(np.shape(unconstrained))


def to_unconstrained(priors: Floats, theta: Floats) -> Floats:
    """The inverse of `to_parameters`."""
    has_lower, has_upper = np.isfinite(priors[:, :2]).T
    gaps = np.array([theta - priors[:, 0], priors[:, 1] - theta])
    above, below = np.log(np.clip(gaps, np.finfo(float).tiny, np.finfo(float).max))
    return np.select(
        [has_lower & has_upper, has_lower, has_upper], [above - below, above, below], theta
    )


def derivatives(priors: Floats, unconstrained: Floats) -> Floats:
    """The derivative of each parameter in its own coordinate."""
    step = 1e-5
    return (
        to_parameters(priors, unconstrained + step) - to_parameters(priors, unconstrained - step)
    ) / (2 * step)
