"""Geweke's (2004) test: alternating fresh data with a sweep must leave the prior unchanged.

Many short runs start from exact prior draws, so their averages are independent and the test needs
no estimate of autocorrelation. The flat priors of the regressions are made proper for it.
"""

import numpy as np
import pytest
from scipy import stats

from textdsge.inference.coordinates import to_parameters, to_unconstrained
from textdsge.inference.mixture_fit import make_mixture
from textdsge.inference.target import find_targets
from textdsge.inference.walkers import SAMPLERS, StateWalkers, Walkers
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.posterior import Problem
from textdsge.kernels.measurement.noncore import Regressions
from textdsge.kernels.measurement.spike_slab import RegressionPrior
from textdsge.model.panel import build_panel
from textdsge.model.sample import as_sample

PERIODS, SERIES, SHOCKS, RUNS, STEPS = 16, 2, 2, 400, 12
PRIOR = RegressionPrior(ridge=25.0, shape=6.0, scale=5.0)
SPREAD = np.array([0.3, 1.7])
LIMIT = 4.0  # standard errors, for the largest of some 40 statistics


def draw_prior(rng):
    """Intercepts, own lags and loadings on the normalised shocks; variances; q; tau."""
    q, r2 = rng.random((2, SERIES))
    tau = SHOCKS * q * (1 - r2) / r2
    variance = PRIOR.scale / rng.gamma(PRIOR.shape, size=SERIES)
    coefficients = rng.normal(size=(SERIES, 2 + SHOCKS)) * np.sqrt(variance)[:, None]
    coefficients[:, :2] /= np.sqrt(PRIOR.ridge)
    coefficients[:, 2:] *= (rng.random((SERIES, SHOCKS)) < q[:, None]) / np.sqrt(tau)[:, None]
    return coefficients, variance, q, tau


def statistics(model, thetas, blocks):
    """Functions with mean zero under the prior, (draws, statistics)."""
    coefficients, variance, q, tau = map(np.array, zip(*blocks, strict=True))
    ranks = np.linspace(0, 1, 2001)[1:-1]
    uniforms = [
        np.interp(values, model.priors[name].quantiles(ranks), ranks)
        for name, values in zip(model.estimated, np.transpose(thetas), strict=True)
    ]
    normal = coefficients / np.sqrt(variance)[..., None]
    uniforms += [*q.T, *(SHOCKS * q / (SHOCKS * q + tau)).T]
    uniforms += [*stats.invgamma(PRIOR.shape, scale=PRIOR.scale).cdf(variance).T]
    uniforms += [*stats.norm.cdf(normal[..., :2] * np.sqrt(PRIOR.ridge)).reshape(len(q), -1).T]
    centred = np.transpose(uniforms) - 0.5
    slab, included = normal[..., 2:] * np.sqrt(tau)[..., None], normal[..., 2:] != 0
    loadings = [included - q[..., None], slab, slab**2 - included]
    # A sweep that mishandled the shocks' scale would tie the loadings to it.
    loadings.append((slab**2 - included) * centred[:, None, 1:3])
    return np.hstack([centred, centred**2 - 1 / 12, *(x.reshape(len(q), -1) for x in loadings)])


def with_state(observables, shocks, theta, rng):
    """Fresh data, and what they load on: the persistent process and the second shock."""
    rho, process = theta[0], np.empty(PERIODS)
    state = rng.normal() * theta[1] / np.sqrt(1 - rho**2)
    for t in range(PERIODS):
        process[t] = state = rho * state + shocks[t, 0]
    exact = np.column_stack([process, process / (1 - 0.5 * rho) + shocks[:, 1]])
    noise = rng.normal(size=observables.shape) * [0.7, 1.5]
    return np.column_stack([process, shocks[:, 1]]), exact + noise


def largest_drift(two_shocks, kind, own_units, told_spread=SPREAD, correlation=1.0, states=False):
    model, simulate = two_shocks
    rng = np.random.default_rng(0)
    table = model.prior_table
    means = to_unconstrained(table, np.array([[0.4, 0.4, 1.5], [0.7, 0.6, 2.5]]))
    proposal = make_mixture(np.array([1.0, 2]), means, np.array([0.3 * np.eye(3), 0.1 * np.eye(3)]))
    thetas, blocks = [], []
    for _ in range(RUNS):
        theta = np.array([model.priors[name].sample(rng) for name in model.estimated])
        block = draw_prior(rng)
        for step in range(STEPS):
            observables, shocks = simulate(theta, PERIODS, rng)
            coefficients, variance = block[0].copy(), block[1]
            normaliser = SPREAD if own_units else SPREAD * theta[1:]
            series = np.zeros((PERIODS + 1, SERIES))
            series[0] = np.nan
            loaded = (
                correlation * shocks
                + np.sqrt(1 - correlation**2) * rng.normal(size=shocks.shape) * theta[1:]
            )
            if states:
                loaded, observables = with_state(observables, shocks, theta, rng)
            new = coefficients[:, 0] + loaded / normaliser @ coefficients[:, 2:].T
            new += rng.normal(size=new.shape) * np.sqrt(variance)
            for t in range(1, PERIODS):
                series[t + 1] = new[t] + coefficients[:, 1] * series[t]
            series[-1, 0] = np.nan if step % 3 == 0 else series[-1, 0]
            targets = find_targets(model, ["x", model.shocks[1]] if states else [])
            panel = build_panel(series, told_spread, own_units, PRIOR, targets)
            panel = panel._replace(correlation=np.full(WIDTH, correlation))
            problem = Problem(model.program, table, as_sample(observables), panel)

            walkers = kind(np.tile(to_unconstrained(table, theta), (WIDTH, 1)), None, proposal, rng)
            walkers.step = 0.6
            rescaled = panel.own_units and walkers.standardised(problem)
            coefficients[:, 2:] *= (theta[1:] if rescaled else 1) / SPREAD
            lanes = (np.stack([array] * WIDTH) for array in (coefficients, *block[1:]))
            walkers.regressions = Regressions(*lanes)
            walkers.advance(problem, 2, rng)
            theta = to_parameters(table, walkers.unconstrained)[step % WIDTH]
            block = tuple(array[step % WIDTH] for array in walkers.regressions)
            block[0][:, 2:] /= (theta[1:] if rescaled else 1) / SPREAD
            thetas.append(theta)
            blocks.append(block)
    averages = statistics(model, thetas, blocks).reshape(RUNS, STEPS, -1).mean(axis=1)
    return np.abs(averages.mean(axis=0) / stats.sem(averages)).max()


@pytest.mark.parametrize("own_units", [True, False])
@pytest.mark.parametrize("kind", SAMPLERS.values())
def test_sweep_keeps_the_joint_distribution(two_shocks, kind, own_units):
    assert largest_drift(two_shocks, kind, own_units) < LIMIT


@pytest.mark.parametrize("options", [{"correlation": 0.6}, {"states": True}])
def test_tempering_and_loadings_on_states_keep_it_too(two_shocks, options):
    assert largest_drift(two_shocks, SAMPLERS["hamiltonian"], True, **options) < LIMIT


def test_the_sampler_for_states_keeps_it(two_shocks):
    assert largest_drift(two_shocks, StateWalkers, True, states=True) < LIMIT


def test_the_sweep_for_many_series_keeps_it(two_shocks, monkeypatch):
    monkeypatch.setattr("textdsge.inference.walkers.MANY_SERIES", SERIES)
    assert largest_drift(two_shocks, SAMPLERS["hamiltonian"], True) < LIMIT


def test_a_slightly_wrong_prior_is_detected(two_shocks):
    assert largest_drift(two_shocks, Walkers, True, told_spread=1.15 * SPREAD) > LIMIT
