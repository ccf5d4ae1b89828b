"""The marginal likelihood of a model without a non-core block."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats
from scipy.special import logsumexp

from textdsge.inference.bridge import log_integral
from textdsge.inference.coordinates import derivatives, to_unconstrained
from textdsge.inference.estimation import Estimation
from textdsge.inference.mixture_fit import make_mixture, refit
from textdsge.inference.mode import Mode
from textdsge.inference.target import core_log_posterior
from textdsge.kernels.arrays import Floats
from textdsge.kernels.mcmc.mixture import Mixture
from textdsge.kernels.mcmc.posterior import Problem, constrain

PROPOSAL_DRAWS, PRIOR_DRAWS, BATCHES = 40_000, 20_000, 4
COMPONENTS = 3


def marginal_likelihoods(
    estimation: Estimation, modes: list[Mode], draws: xr.Dataset, rng: np.random.Generator
) -> pd.DataFrame:
    """One row a method. All but the last follow Dynare: cutting a prior does not rescale it."""
    core, names = estimation.core, estimation.model.estimated
    theta = np.stack([draws[name].transpose("chain", "draw") for name in names], axis=-1)
    training, held_out = np.array_split(theta, 2, axis=1)
    mixture = _fit(to_unconstrained(core.priors, training), modes, rng)
    batches = np.array_split(held_out.reshape(-1, len(names)), BATCHES)
    bridge = _mean_and_error([_bridge(core, mixture, batch, rng) for batch in batches])
    training = training.reshape(-1, len(names))
    harmonic = _mean_and_error([_harmonic_mean(core, training, batch) for batch in batches])
    mass, mass_error = _log_prior_mass(estimation, rng)
    rows = [
        ("Bridge sampling", *bridge),
        ("Modified harmonic mean", *harmonic),
        ("Laplace", _laplace(core, modes[0]), 0.0),
        ("Bridge sampling, prior rescaled", bridge[0] - mass, np.hypot(bridge[1], mass_error)),
    ]
    return pd.DataFrame(rows, columns=["method", "log_marginal_likelihood", "mc_se"])


def _mean_and_error(values: list[float]) -> tuple[float, float]:
    return float(np.mean(values)), float(stats.sem(values))


def _fit(unconstrained: Floats, modes: list[Mode], rng: np.random.Generator) -> Mixture:
    """A mixture of t distributions, from components at random draws and at the modes."""
    flat = unconstrained.reshape(-1, unconstrained.shape[-1])
    centres = 0.5 * (flat.mean(axis=0) + rng.choice(flat, COMPONENTS))
    means = np.vstack([centres, *(mode.location for mode in modes[:COMPONENTS])])
    spreads = [modes[0].covariance] * COMPONENTS + [mode.covariance for mode in modes[:COMPONENTS]]
    return refit(
        refit(make_mixture(np.ones(len(means)), means, np.array(spreads)), unconstrained),
        unconstrained,
    )


def _bridge(core: Problem, mixture: Mixture, theta: Floats, rng: np.random.Generator) -> float:
    def log_density(unconstrained: Floats) -> Floats:
        values, log_jacobian = constrain(core.priors, unconstrained)
        return core_log_posterior(core, values) + log_jacobian

    draws = to_unconstrained(core.priors, theta)
    return log_integral(log_density, draws, mixture, PROPOSAL_DRAWS // BATCHES, rng)


def _harmonic_mean(core: Problem, training: Floats, theta: Floats) -> float:
    """Geweke's (1999), averaged over normal weights cut to their central 10%, ..., 90%."""
    centre, spread = training.mean(axis=0), np.atleast_2d(np.cov(training.T))
    scale = np.sqrt(np.diag(spread))
    weight = stats.multivariate_normal(cov=spread / np.outer(scale, scale))
    log_weight = np.atleast_1d(weight.logpdf((theta - centre) / scale))
    ranks = stats.chi2.cdf(2 * (weight.logpdf(0 * centre) - log_weight), len(centre))
    terms = log_weight - np.log(scale).sum() - core_log_posterior(core, theta)
    shares = [share for share in np.linspace(0.1, 0.9, 9) if (ranks < share).any()]
    estimates = [np.log(share * len(theta)) - logsumexp(terms[ranks < share]) for share in shares]
    return float(np.mean(estimates)) if shares else np.nan


def _laplace(core: Problem, mode: Mode) -> float:
    stretch = np.log(np.abs(derivatives(core.priors, mode.location))).sum()
    return mode.log_posterior + stretch + np.linalg.slogdet(2 * np.pi * mode.covariance)[1] / 2


def _log_prior_mass(estimation: Estimation, rng: np.random.Generator) -> tuple[float, float]:
    """Of the parameters that are within bounds and give a unique stable solution; and its error."""
    priors = [estimation.model.priors[name] for name in estimation.model.estimated]
    theta = np.column_stack([prior.sample(rng, PRIOR_DRAWS) for prior in priors])
    share = np.isfinite(core_log_posterior(estimation.core, theta)).mean()
    within_bounds = sum(np.log(prior.mass) for prior in priors)
    return within_bounds + np.log(share), np.sqrt((1 - share) / (share * PRIOR_DRAWS))
