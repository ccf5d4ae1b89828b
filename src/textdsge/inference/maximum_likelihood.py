"""Maximum likelihood, with standard errors from the curvature at the maximum."""

from functools import partial
from typing import NamedTuple

import numpy as np

from textdsge.errors import InputError
from textdsge.inference.convergence import ESTIMATE, HAS_CONVERGED, STANDARD_ERROR
from textdsge.inference.coordinates import derivatives, to_parameters, to_unconstrained
from textdsge.inference.draws import Groups, label_parameters
from textdsge.inference.estimation import Estimation
from textdsge.inference.mode import LogPosterior, Mapper, climb
from textdsge.kernels.arrays import Floats
from textdsge.kernels.mcmc.core_gradient import posterior_gradient
from textdsge.model.model import starting_points
from textdsge.model.panel import regressions_without_loadings
from textdsge.model.priors import improper_prior, prior_table

NO_LOSS = 1e-3  # in the log likelihood
STEP = 1e-4  # of a standard error
FLAT = 1e-7  # an eigenvalue of the Hessian, scaled to a unit diagonal
MOST_TRIES = 200


class Maximum(NamedTuple):
    theta: Floats
    log_likelihood: float
    standard_errors: Floats  # NaN for a parameter that is on a bound or not identified
    root: Floats  # of the estimates' covariance, in the directions that have one
    on_bound: np.ndarray
    converged: bool


def maximise_likelihood(
    estimation: Estimation, starts: int, rng: np.random.Generator, mapper: Mapper = map
) -> Maximum:
    """Within the file's bounds, from its starting points and from others scattered about them."""
    likelihood = _likelihood(estimation)
    table, (lower, upper) = likelihood.table, likelihood.table[:, :2].T
    given = _strictly_inside(likelihood.given, lower, upper)
    is_free = np.isinf(lower) & np.isinf(upper)
    scale = np.where(is_free, np.maximum(np.abs(given[0]), 0.1), 1.0)
    points = to_unconstrained(table, given)
    scattered = points[0] + 0.5 * scale * rng.standard_normal((50 * starts, len(scale)))
    points = np.vstack([points, scattered])
    points = points[np.isfinite(likelihood(points)[0])][:starts]
    if not len(points):
        raise InputError(
            f"{estimation.model.origin}: the data have no likelihood at the starting values, nor "
            "near them. Give others in estimated_params."
        )
    search = partial(climb, partial(likelihood, with_jacobian=False), scale)
    best = max(mapper(search, points), key=lambda end: end.log_posterior)
    theta = to_parameters(table, best.location)
    spread = np.sqrt(np.diag(best.covariance)) * np.abs(derivatives(table, best.location))
    identified = estimation.model.identification()["identified"].to_numpy()
    return _with_errors(likelihood, theta, spread, identified)


def maximum_doubts(names: list[str], maximum: Maximum) -> list[str]:
    doubts = []
    if not maximum.converged:
        doubts.append(
            "The search has not converged to a maximum, so the standard errors do not hold. Try "
            "other starting values, or give the parameters bounds or priors."
        )
    if maximum.on_bound.any():
        doubts.append(
            f"The maximum lies on the bounds of {', '.join(np.array(names)[maximum.on_bound])}. "
            "Such a parameter has no standard error, and those of the others take it as fixed."
        )
    return doubts


def asymptotic_draws(
    estimation: Estimation, maximum: Maximum, chains: int, draws: int, rng: np.random.Generator
) -> Groups:
    """Independent draws from the estimator's normal distribution, where there is a likelihood.

    They give other results their intervals (Krinsky and Robb 1986). Each parameter carries its
    estimate and standard error.
    """
    likelihood, count = _likelihood(estimation), chains * draws
    found = np.empty((0, len(maximum.theta)))
    for _ in range(MOST_TRIES):
        theta = maximum.theta + rng.standard_normal((count, maximum.root.shape[1])) @ maximum.root.T
        found = np.vstack([found, theta[np.isfinite(likelihood.at_parameters(theta)[0])]])
        if len(found) >= count:
            break
    else:
        raise InputError(
            f"{estimation.model.origin}: the standard errors are so wide that the model hardly "
            "solves within them. Give the parameters priors, or calibrate some."
        )
    kept = {"theta": found[:count].reshape(chains, draws, -1)}
    names = estimation.model.estimated
    groups = label_parameters(kept | {"acceptance_rate": np.ones((chains, draws))}, names)
    for name, value, error in zip(names, maximum.theta, maximum.standard_errors, strict=True):
        own = {ESTIMATE: value, STANDARD_ERROR: error, HAS_CONVERGED: int(maximum.converged)}
        groups["posterior"][name].attrs |= own
    groups["posterior"].attrs["log_likelihood"] = maximum.log_likelihood
    return groups


def _likelihood(estimation: Estimation) -> LogPosterior:
    priors = [improper_prior(own.place, own.bounds) for own in estimation.model.priors.values()]
    core = estimation.core._replace(priors=prior_table(priors))
    given = np.array([list(start.values()) for start in starting_points(estimation.model)])
    surface = partial(posterior_gradient, core, regressions_without_loadings(core.panel))
    return LogPosterior(priors, given, surface)


def _strictly_inside(theta: Floats, lower: Floats, upper: Floats) -> Floats:
    margin = 0.01 * np.minimum(upper - lower, 1.0)
    return np.select([theta <= lower, theta >= upper], [lower + margin, upper - margin], theta)


def _with_errors(
    likelihood: LogPosterior, theta: Floats, spread: Floats, identified: np.ndarray
) -> Maximum:
    lower, upper = likelihood.table[:, :2].T
    (height,), (gradient,) = likelihood.at_parameters(theta[None])
    room = np.minimum(theta - lower, upper - theta)
    # A parameter is on its bound if going nearly all the way there costs nothing.
    towards = np.where(theta - lower < upper - theta, -1, 1) * np.where(np.isinf(room), 0, room)
    beside = likelihood.at_parameters(theta + 0.999 * np.diag(towards))[0]
    on_bound = np.isfinite(room) & (beside > height - NO_LOSS) & identified
    free = np.flatnonzero(~on_bound)
    root, errors = np.zeros((len(theta), 0)), np.full(len(theta), np.nan)
    if not len(free):
        return Maximum(theta, float(height), errors, root, on_bound, True)
    steps = np.diag(np.minimum(STEP * spread, room / 2))[free]
    above, below = (likelihood.at_parameters(theta + sign * steps)[1] for sign in (1, -1))
    hessian = np.nan_to_num((below - above)[:, free] / (2 * steps.sum(axis=1, keepdims=True)))
    size = np.sqrt(np.abs(np.diag(hessian)))
    size[size * spread[free] < FLAT] = np.inf
    values, vectors = np.linalg.eigh((hessian + hessian.T) / (2 * np.outer(size, size)))
    # Along a ridge the search stops a little short, which leaves it some curvature.
    flat = (values < FLAT) | (np.abs(values) < 1e-3) & ~identified[free].all()
    root = np.zeros((len(theta), np.count_nonzero(~flat)))
    root[free] = vectors[:, ~flat] / np.sqrt(values[~flat]) / size[:, None]
    is_known = identified[free] & (np.linalg.norm(vectors[:, flat], axis=1) < 0.01)
    errors[free[is_known]] = np.linalg.norm(root[free[is_known]], axis=1)
    converged = np.sum((gradient @ root) ** 2) < 10 * NO_LOSS and values.min() > -1e-3
    return Maximum(theta, float(height), errors, root, on_bound, bool(converged))
