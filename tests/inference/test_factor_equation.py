"""The factor equation: its likelihood and smoother against dense ones, and its sampler."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from dense_model import Dense
from scipy import linalg, signal, stats

import textdsge
from textdsge.inference.chain import Schedule
from textdsge.inference.coordinates import to_parameters, to_unconstrained
from textdsge.inference.estimation import Estimation
from textdsge.inference.factors.block import count_own_factors
from textdsge.inference.factors.link_prior import link_prior, try_prior_draw
from textdsge.inference.mixture_fit import make_mixture
from textdsge.inference.walkers import HamiltonianWalkers
from textdsge.kernels.factors import series as priors
from textdsge.kernels.factors.block import FactorPanel, FactorState
from textdsge.kernels.factors.sampler import sweep_linked
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.posterior import Problem, constrain
from textdsge.kernels.mcmc.priors import log_prior
from textdsge.kernels.mcmc.sampler import Plan
from textdsge.model.panel import empty_panel
from textdsge.model.sample import as_sample

PERIODS, SERIES, FACTORS, SHOCKS = 10, 3, 2, 2
RUNS, STEPS = 1000, 6
LIMIT = 4.0  # standard errors, for the largest of some 100 statistics
USABLE = np.ones((SERIES, PERIODS))
USABLE[:, [0, 6]] = USABLE[0, [3, 9]] = 0
COVERED = USABLE.max(axis=0)
REGRESSORS = np.random.default_rng(1).normal(size=(SERIES, 2, PERIODS)) * USABLE[:, None]
REGRESSORS[:, 0] = USABLE
GUIDE = np.random.default_rng(2).normal(size=(SHOCKS, PERIODS))
LINKS = np.array([[0.6, 0, 0, -0.4, 0], [0.3, -0.5, 0.5, 0, 0]])


def draw_links(rng):
    if rng.random() < 0.5:
        return np.zeros((SHOCKS, FACTORS + SERIES))
    odds = link_prior(SHOCKS, FACTORS, SERIES).shock_odds
    while (links := try_prior_draw(SHOCKS, FACTORS, SERIES, odds, rng)) is None:
        pass
    return links


def draw_prior(rng):
    local = rng.standard_cauchy((SERIES, FACTORS)) ** 2
    common = (priors.FACTOR_SCALE * rng.standard_cauchy(FACTORS)) ** 2
    sds = np.hstack([[[priors.INTERCEPT_SD, priors.LAG_SD]] * SERIES, np.sqrt(local * common)])
    noise_sd = np.sqrt(priors.NOISE_SCALE / rng.gamma(priors.NOISE_SHAPE, size=SERIES))
    own = rng.normal(size=sds.shape) * sds, noise_sd, local, common
    return FactorState(*own, rng.uniform(-1, 1, FACTORS), None, None, draw_links(rng))


def with_data(state, shocks, rng, link_odds):
    """Fresh innovations given the standardised `shocks`, and the factors and series they imply."""
    links, phi = state.links, state.persistence
    root = np.linalg.cholesky(np.eye(FACTORS + SERIES) - links.T @ links)
    noise = rng.normal(size=(FACTORS + SERIES, PERIODS))
    z = np.where(COVERED, links.T @ shocks.T + root @ noise, noise)
    factors = np.empty((FACTORS, 1 + PERIODS))
    factors[:, 0] = rng.normal(size=FACTORS) / np.sqrt(1 - phi**2)
    for t in range(PERIODS):
        factors[:, t + 1] = phi * factors[:, t] + z[:FACTORS, t]
    values = np.einsum("ki,kit->kt", state.coefficients[:, :2], REGRESSORS)
    values += state.coefficients[:, 2:] @ factors[:, 1:] + state.noise_sd[:, None] * z[FACTORS:]
    odds = np.full(SHOCKS, link_prior(SHOCKS, FACTORS, SERIES).shock_odds)
    panel = FactorPanel(REGRESSORS, values * USABLE, USABLE, COVERED, GUIDE, odds, link_odds)
    return panel, state._replace(factors=factors, innovations=z)


def sweep(model, observables, panel, theta, state, plan, rng):
    table = model.prior_table
    core = Problem(model.program, table, as_sample(observables), empty_panel(PERIODS, SHOCKS))
    centre = to_unconstrained(table, np.array([[0.5, 0.5, 2.0]]))
    proposal = make_mixture(np.ones(1), centre, 0.2 * np.eye(3)[None])
    start = np.tile(to_unconstrained(table, theta), (WIDTH, 1))
    walkers = HamiltonianWalkers(start, None, proposal, rng)
    state = FactorState(*(np.stack([array] * WIDTH) for array in state))
    sweeps = 3 if plan.leaps else 1
    _, density = sweep_linked(
        core, panel, start, state, proposal, walkers.dynamics, plan, sweeps, rng
    )
    return to_parameters(table, start), state, density


def link_statistics(links):
    on = links != 0
    parts = [on, links, links**2, on.any(axis=2), on.any(axis=(1, 2)), on.any(axis=2).all(axis=1)]
    parts += [links[:, 0] * links[:, 1], (links[:, 0] * links[:, 1]).sum(axis=1) ** 2]
    return np.hstack([part.reshape(len(links), -1) for part in parts])


def other_statistics(model, thetas, states):
    """Functions with mean zero under the prior, (draws, statistics)."""
    state = FactorState(*map(np.array, zip(*states, strict=True)))
    ranks = np.linspace(0, 1, 2001)[1:-1]
    uniforms = [
        np.interp(values, model.priors[name].quantiles(ranks), ranks)
        for name, values in zip(model.estimated, np.transpose(thetas), strict=True)
    ]
    uniforms += [*stats.gamma(priors.NOISE_SHAPE).cdf(priors.NOISE_SCALE / state.noise_sd**2).T]
    uniforms += [*stats.halfcauchy.cdf(np.sqrt(state.factor_variance) / priors.FACTOR_SCALE).T]
    uniforms += [*stats.halfcauchy.cdf(np.sqrt(state.local_variance[:, 0])).T]
    uniforms += [*(1 + state.persistence.T) / 2]
    loading_sd = np.sqrt(state.local_variance * state.factor_variance[:, None])
    normals = [
        state.coefficients[..., :2] / [priors.INTERCEPT_SD, priors.LAG_SD],
        state.coefficients[..., 2:] / loading_sd,
        state.factors[..., 0] * np.sqrt(1 - state.persistence**2),
        state.innovations[..., [3, 5, 9]],
    ]
    uniforms += [*stats.norm.cdf(np.hstack([x.reshape(len(x), -1) for x in normals])).T]
    centred = np.transpose(uniforms) - 0.5
    # A step that mishandled the links would leave the linked innovations the wrong variance.
    squares = (state.innovations[..., COVERED > 0] ** 2).mean(axis=2) - 1
    tied = squares * (state.links**2).sum(axis=1)
    return np.hstack([centred, centred**2 - 1 / 12, tied])


def largest_drift(two_shocks, runs, odds_error=1.0):
    """Geweke's (2004) test, as in `test_joint_distribution`."""
    (model, simulate), rng = two_shocks, np.random.default_rng(0)
    link_odds = odds_error * link_prior(SHOCKS, FACTORS, SERIES).link_odds
    plan, thetas, states, firsts = Plan(3, 0.6, 1, 0.3, 0.5, link_jumps=2), [], [], []
    for _ in range(runs):
        theta = np.array([model.priors[name].sample(rng) for name in model.estimated])
        state = draw_prior(rng)
        firsts.append(state.links)
        for step in range(STEPS):
            observables, shocks = simulate(theta, PERIODS, rng)
            panel, state = with_data(state, shocks / theta[1:], rng, link_odds)
            theta, state, _ = sweep(model, observables, panel, theta, state, plan, rng)
            theta, state = theta[step % WIDTH], FactorState(*(x[step % WIDTH] for x in state))
            thetas.append(theta)
            states.append(state)
    links = link_statistics(np.array([state.links for state in states]))
    links -= np.repeat(link_statistics(np.array(firsts)), STEPS, axis=0)
    every = np.hstack([links, other_statistics(model, thetas, states)])
    averages = every.reshape(runs, STEPS, -1).mean(axis=1)
    return np.abs(averages.mean(axis=0) / stats.sem(averages)).max()


def test_the_sweep_keeps_the_joint_distribution(two_shocks):
    assert largest_drift(two_shocks, RUNS) < LIMIT


def test_wrong_prior_odds_of_a_link_are_detected(two_shocks):
    assert largest_drift(two_shocks, RUNS // 2, odds_error=2.0) > LIMIT


def dense_innovations(dense, sds, periods):
    """Rows of z_t = C' g_t + (I - C' C)^(1/2) noise, (periods, factors + series, everything)."""
    root = linalg.sqrtm(np.eye(LINKS.shape[1]) - LINKS.T @ LINKS)
    linked = (LINKS.T / sds) @ dense.shocks + root @ dense.noise
    return np.where(periods[:, None, None], linked, dense.noise)


def test_the_likelihood_given_the_innovations_matches_a_dense_one(two_shocks):
    (model, simulate), rng = two_shocks, np.random.default_rng(2)
    theta = np.array([0.6, 0.5, 2.0])
    observables, shocks = simulate(theta, PERIODS, rng)
    observables[4, 1] = np.nan
    panel, state = with_data(draw_prior(rng)._replace(links=LINKS), shocks / theta[1:], rng, 1.0)
    density = sweep(model, observables, panel, theta, state, Plan(0, 0.0, 0, 0.0, 0.0), rng)[2]
    table = model.prior_table
    density -= log_prior(table, theta) + constrain(table, to_unconstrained(table, theta[None]))[1]

    solution = model.solve(dict(zip(model.estimated, theta, strict=True)))
    dense = Dense(solution, PERIODS, np.ones(FACTORS + SERIES))
    dense.observe(dense_innovations(dense, theta[1:], COVERED > 0), state.innovations.T)
    rows, seen = dense.observables[~np.isnan(observables)], observables[~np.isnan(observables)]
    direct = stats.multivariate_normal(rows @ dense.mean, rows @ dense.covariance @ rows.T)
    assert density == pytest.approx(direct.logpdf(seen), abs=1e-8)


def test_smoothing_new_data_matches_a_dense_model_with_the_factors_integrated_out(two_shocks):
    (model, simulate), rng, periods = two_shocks, np.random.default_rng(3), 20
    theta, quarters = [0.6, 0.5, 2.0], pd.period_range("2000Q1", periods=periods, freq="Q")
    data = pd.DataFrame(simulate(theta, periods, rng)[0], quarters, ["x", "z"])
    series = pd.DataFrame(rng.normal(size=(periods, SERIES)), quarters, list("abc"))
    series.iloc[7, 1] = np.nan
    loadings, noise_sd, phi = (
        np.array([[1, 0.2], [-0.5, 0.6], [0.3, -1]]),
        [0.5, 0.7, 0.4],
        [0.7, 0],
    )
    point = {
        **{name: ((), value) for name, value in zip(model.estimated, theta, strict=True)},
        "intercept": ("series", [0.1, 0, -0.2]),
        "own_lag": ("series", [0.3, 0, 0.5]),
        "noise_sd": ("series", noise_sd),
        "factor_loading": (("series", "factor"), loadings),
        "factor_persistence": ("factor", phi),
        "factor_link": (("shock", "factor"), LINKS[:, :FACTORS]),
        "noise_link": (("shock", "series"), LINKS[:, FACTORS:]),
        "factors": (("quarter", "factor"), np.zeros((5, FACTORS))),
    }
    coordinates = {
        "series": list("abc"),
        "shock": model.shocks,
        "quarter": quarters[:5].astype(str),
    }
    coordinates["prior_link_probability"] = "shock", [0.3, 0.3]
    draws = xr.Dataset(point, coordinates).expand_dims(chain=4, draw=75)
    with pytest.warns(UserWarning, match="converged"), np.errstate(invalid="ignore"):
        found = textdsge.Posterior(model, data, draws, series).smoothed_shocks()

    dense = Dense(model.solve(dict(zip(model.estimated, theta, strict=True))), periods, np.ones(5))
    z = dense_innovations(dense, np.array(theta[1:]), np.arange(periods) > 0)
    z[0, :FACTORS] /= np.sqrt(1 - np.square(phi))[:, None]  # a stationary start
    factors = np.stack([signal.lfilter([1], [1, -phi[j]], z[:, j], axis=0) for j in (0, 1)], axis=1)
    news = series - point["intercept"][1] - series.shift() * point["own_lag"][1]
    dense.observe(loadings @ factors + np.diag(noise_sd) @ z[:, FACTORS:], news.to_numpy())
    dense.observe(dense.observables, data.to_numpy())
    gaps = (found["mean"] - (dense.shocks @ dense.mean).ravel()) / dense.sd(dense.shocks).ravel()
    assert gaps.abs().max() < 0.15


@pytest.mark.parametrize("count", [0, 1, 4])
def test_the_number_of_factors_is_found(count):
    rng = np.random.default_rng(count)
    errors = rng.normal(size=(130, count)) @ rng.normal(size=(count, 40)) * 0.6
    assert count_own_factors(errors + rng.normal(size=(130, 40))) in (count, count + 1)


@pytest.fixture(scope="module")
def sample(two_shocks):
    """Eight series share a persistent factor. `linked` also loads on the first shock."""
    rng, periods = np.random.default_rng(4), 120
    values, shocks = two_shocks[1]([0.6, 1.0, 2.0], periods, rng)
    common = signal.lfilter([1], [1, -0.8], rng.normal(size=periods))
    noise = np.outer(common, rng.normal(size=8)) + rng.normal(size=(periods, 8)) * 0.7
    loadings = np.array([1.0, -0.8, 0.6, 0.7, 0, 0, 0, 0])
    quarters = pd.period_range("1990Q1", periods=periods, freq="Q")
    linked, idle = (
        pd.DataFrame(5 + 3 * signal.lfilter([1], [1, -0.3], news, axis=0), quarters).add_prefix("s")
        for news in (noise + np.outer(shocks[:, 0], loadings), noise)
    )
    return pd.DataFrame(values, quarters, ["x", "z"]), linked, idle, 3 * loadings, shocks


def fit(model, data, series, **options):
    options |= {"draws": 250, "until_converged": True, "progress": False}
    return textdsge.Posterior(
        model, data, textdsge.estimate(model, data, series, **options), series
    )


def test_a_true_link_is_found_with_its_loadings(two_shocks, sample):
    model, (data, series, _, truth, shocks) = two_shocks[0], sample
    found, without = fit(model, data, series, factors="auto"), fit(model, data, None)
    links = found.links().set_index("shock")
    assert links.loc["any", "bayes_factor"] > 100
    assert (
        links.loc[model.shocks[0], "probability"] > 0.95 > links.loc[model.shocks[1], "probability"]
    )
    table = found.loadings().query("shock == @model.shocks[0]")
    assert (np.abs(table["mean"] - truth) < table["q95"] - table["q05"]).all()
    assert (table["q05"] * table["q95"] > 0).tolist() == (truth != 0).tolist()

    def error(posterior):
        means = posterior.smoothed_shocks()["mean"].to_numpy()[::2]
        return np.std(means - shocks[:, 0])

    assert error(found) < 0.85 * error(without)
    assert found.plot_links().axes


def test_common_movements_alone_give_no_link_and_move_nothing(two_shocks, sample):
    model, (data, _, series, _, _) = two_shocks[0], sample
    found, without = fit(model, data, series, factors="auto"), fit(model, data, None).summary()
    assert found.links()["bayes_factor"].iloc[0] < 3
    assert ((found.summary()["mean"] - without["mean"]).abs() < 0.25 * without["sd"]).all()


def test_one_series_can_be_linked_without_any_factor(two_shocks, sample):
    model, (data, *_, shocks) = two_shocks[0], sample
    series = pd.DataFrame({"news": shocks[:, 1] + np.random.default_rng(0).normal(size=120)})
    found = fit(model, data, series.set_index(data.index), factors="auto")
    assert found.links().set_index("shock").loc[model.shocks[1], "probability"] > 0.99
    assert found.loadings()["mean"].tolist() == pytest.approx([0, 1], abs=0.25)
    assert np.isfinite(found.forecast(2)["mean"]).all()


def test_an_interrupted_chain_resumes_to_the_same_draws(two_shocks, sample):
    estimation = Estimation.checked(two_shocks[0], *sample[:2], factors=2, trend=True)
    modes = estimation.find_modes(1, np.random.default_rng(0))
    whole, resumed = (
        estimation.chain(modes, "hamiltonian", Schedule(50, 5, 2), np.random.default_rng(seed))
        for seed in (1, 2)
    )
    for _ in range(7):
        whole.advance()
    resumed.restore({name: np.array(array) for name, array in whole.state().items()})
    resumed.rng.bit_generator.state = whole.rng.bit_generator.state
    assert estimation.label(resumed.run())["posterior"].equals(
        estimation.label(whole.run())["posterior"]
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"factors": 9}, "from 0 to 8"),
        ({"factors": True}, "whole number"),
        ({"factors": "many"}, "auto"),
        ({"factors": 1, "states": ["x"]}, "Leave `states` out"),
    ],
)
def test_a_bad_number_of_factors_is_refused(two_shocks, sample, options, message):
    with pytest.raises(textdsge.InputError, match=message):
        textdsge.estimate(two_shocks[0], *sample[:2], **options)
