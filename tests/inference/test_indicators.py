"""The data-rich block: its likelihood against dense algebra, and its sampler against the prior."""

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, stats

import textdsge
from textdsge.errors import InputError
from textdsge.inference.blocks.indicator_modes import mode_weights, starting_end, weigh_modes
from textdsge.inference.blocks.indicator_search import End, search
from textdsge.inference.blocks.indicator_walkers import RichWalkers, sample_rich
from textdsge.inference.blocks.indicators import RichEstimation, in_every_lane, log_densities
from textdsge.inference.chain import Schedule
from textdsge.inference.coordinates import to_parameters, to_unconstrained
from textdsge.inference.mixture_fit import make_mixture
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.indicator_sampler import sweep_indicators
from textdsge.model.sample import as_sample

pytestmark = pytest.mark.filterwarnings("ignore:.*estimates its own measurement errors")

STATES, MEASURES = ["x", "e_z"], {"a": "z"}
# The series are the observables x and z, then a, which measures z too, then b and c.
CONCEPTS = np.array([[1, 0], [0, 1], [0, 1], [0, 0], [0, 0]])


def frame(values, names):
    return pd.DataFrame(values, pd.period_range("1950Q1", periods=len(values), freq="Q"), names)


def covariance_over_time(model, theta, loadings, periods):
    """Of `loadings` times the model's variables, period by period."""
    solution = model.solve(dict(zip(model.estimated, theta, strict=True)))
    a, b, q = solution.transition, solution.impact, solution.shock_covariance
    c, d = loadings @ solution.variable_transition, loadings @ solution.variable_impact
    p = linalg.solve_discrete_lyapunov(a, b @ q @ b.T)
    lagged, ahead = [c @ p @ c.T + d @ q @ d.T], a @ p @ c.T + b @ q @ d.T
    for _ in range(periods):
        lagged.append(c @ ahead)
        ahead = a @ ahead
    return np.block(
        [[lagged[t - s] if t >= s else lagged[s - t].T for s in range(periods)]
         for t in range(periods)]
    )  # fmt: skip


def dense_log_likelihood(estimation, theta, departures, variance, psi):
    """The normal density of all the quasi-differenced values at once, over all intercepts."""
    model, series = estimation.regular.model, estimation.series
    loadings = pd.DataFrame(0.0, series.columns, model.variables)
    loadings[list(estimation.states)] = departures
    for name, observable in estimation.measures.items():
        loadings.loc[name, observable] += 1
    (periods, count), values = series.shape, series.to_numpy()
    covariance = covariance_over_time(model, theta, loadings.to_numpy(), periods)
    if estimation.autoregressive:
        rows = np.kron(np.eye(periods)[1:], np.eye(count))
        rows -= np.kron(np.eye(periods)[:-1], np.diag(psi))
        values, covariance = values[1:] - psi * values[:-1], rows @ covariance @ rows.T
    covariance += np.diag(np.tile(variance, len(values)))
    seen = ~np.isnan(values.ravel())
    root = np.linalg.cholesky(covariance[np.ix_(seen, seen)])
    standard = linalg.solve_triangular(root, values.ravel()[seen], lower=True)
    ones = np.tile(np.diag(np.sqrt(variance)), (len(values), 1))[seen]
    ones, ridge = linalg.solve_triangular(root, ones, lower=True), estimation.problem.data.ridge
    precision, score = ones.T @ ones + ridge * np.eye(count), ones.T @ standard
    gain = score @ np.linalg.solve(precision, score) - np.linalg.slogdet(precision / ridge)[1]
    return stats.norm.logpdf(standard).sum() - np.log(np.diag(root)).sum() + gain / 2


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("autoregressive", [False, True])
def test_collapsed_and_uncollapsed_likelihoods_are_the_dense_one(autoregressive, gaps):
    model, rng = textdsge.load_model("money_in_utility"), np.random.default_rng(0)
    names = [*model.observables, *"abcdefghijklmnopqrst"]
    series = frame(rng.normal(size=(24, len(names))), names)
    if gaps:
        series.iloc[:3, 6], series.iloc[7, 1] = np.nan, np.nan
    states = ["pi_hat", "r_hat", "x_hat", "g_hat", "chi_hat", "z_hat"]
    measures = {"a": "output", "b": "inflation", "c": "inverse_velocity"}
    estimation = RichEstimation.checked(
        model, series, series.iloc[:, 4:], states, measures, autoregressive
    )
    departures = rng.normal(size=(len(names), 6)) * (np.arange(len(names)) > 3)[:, None]
    parts = departures, rng.uniform(0.05, 1, len(names)), rng.uniform(-0.5, 0.9, len(names))
    parts = *parts[:2], parts[2] * autoregressive
    theta = np.outer([1, 0.8], [model.values[name] for name in model.estimated])
    expected = [dense_log_likelihood(estimation, row, *parts) for row in theta]
    for collapsed in (True, False):
        problem = estimation.problem._replace(collapsed=collapsed)
        found = log_densities(
            problem, in_every_lane(*parts), to_unconstrained(model.prior_table, theta)
        )[0]
        print(f"largest gap in log likelihood: {np.abs(found - expected).max():.1e}")
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-6)


def simulate(theta, departures, variance, psi, periods, rng, intercepts=0.0):
    """Five series. The first row is only a lag, so it may be anything that ignores the errors."""
    rho, shocks = theta[0], rng.normal(size=(periods + 1, 2)) * theta[1:]
    x, state = np.empty(periods + 1), rng.normal() * theta[1] / np.sqrt(1 - rho**2)
    for t in range(periods + 1):
        x[t] = state = rho * state + shocks[t, 0]
    observables = np.column_stack([x, x / (1 - 0.5 * rho) + shocks[:, 1]])
    fitted = observables @ CONCEPTS.T + np.column_stack([x, shocks[:, 1]]) @ departures.T
    values, noise = np.ones_like(fitted), rng.normal(size=fitted.shape) * np.sqrt(variance)
    for t in range(1, periods + 1):
        values[t] = fitted[t] + psi * (values[t - 1] - fitted[t - 1]) + intercepts + noise[t]
    return values


def estimation_of(model, values, autoregressive):
    series = frame(values, list("xzabc"))
    return RichEstimation.checked(
        model, series, series[list("abc")], STATES, MEASURES, autoregressive
    )


SCALE, DEGREES, RIDGE = 6.0, 10.0, 0.5
PSI = stats.truncnorm(-1, 1)


def loading_sd(theta, variance):
    """Of the three loose series, under the prior. Any leading axes are kept."""
    rho, sd_x, sd_z = np.moveaxis(theta, -1, 0)
    spread = np.ones((*rho.shape, 3, 2))
    spread[..., 0, :] = np.stack([sd_x / np.sqrt(1 - rho**2), sd_z], axis=-1)
    return np.sqrt(variance[..., 2:, None]) / spread


def largest_drift(model, autoregressive, told_scale=SCALE, runs=500, steps=8, periods=6):
    """Geweke's (2004) test, in standard errors: fresh data and a sweep must preserve the prior."""
    rng, table = np.random.default_rng(0), model.prior_table
    template = estimation_of(model, rng.normal(size=(20, 5)), autoregressive).problem
    loose = ~template.data.is_tight
    template = template._replace(
        blank=as_sample(np.empty((periods, 0))),
        centre=np.outer(CONCEPTS[:, 1] * loose, [1.3, 1.0]),
        projection=rng.normal(size=(2, 5)) * loose,
    )
    centre = np.concatenate([to_unconstrained(table, np.array([0.5, 0.5, 2.0])), np.zeros(4)])
    proposal = make_mixture(np.ones(1), centre[None], np.diag([0.6, 0.2, 0.2, 2, 2, 2, 2])[None])
    thetas = np.column_stack([model.priors[name].sample(rng, runs) for name in model.estimated])
    variances = SCALE / rng.chisquare(DEGREES, (runs, 5))
    psis = PSI.rvs((runs, 5), random_state=rng) * autoregressive
    kept = []
    for theta, variance, psi in zip(thetas, variances, psis, strict=True):
        d = np.vstack([np.zeros((2, 2)), rng.normal(size=(3, 2)) * loading_sd(theta, variance)])
        for _ in range(steps):
            intercepts = rng.normal(0, np.sqrt(variance / RIDGE))
            values = simulate(theta, d, variance, psi, periods, rng, intercepts)
            data = template.data._replace(
                values=values[1:],
                lags=values[:-1] * autoregressive,
                pattern=np.zeros(periods, np.int64),
                scale=told_scale,
                degrees=DEGREES,
                ridge=RIDGE,
            )
            turn = template.projection @ (d + template.centre)
            unconstrained = np.tile(
                np.concatenate([to_unconstrained(table, theta), turn.ravel()]), (WIDTH, 1)
            )
            block = in_every_lane(d, variance, psi)
            sweep_indicators(
                template._replace(data=data), unconstrained, block, proposal, 0.4, 8, 1, rng
            )
            theta, (d, variance, psi) = (
                to_parameters(table, unconstrained[0, :3]),
                (x[0] for x in block),
            )
            kept.append((theta, d[2:], variance, psi))

    theta, d, variance, psi = map(np.array, zip(*kept, strict=True))
    ranks = np.linspace(0, 1, 2001)[1:-1]
    uniforms = [
        np.interp(values, model.priors[name].quantiles(ranks), ranks)
        for name, values in zip(model.estimated, theta.T, strict=True)
    ]
    uniforms += [*stats.norm.cdf(d / loading_sd(theta, variance)).reshape(len(d), -1).T]
    uniforms += [
        *stats.chi2(DEGREES).cdf(SCALE / variance).T,
        *PSI.cdf(psi).T[: 5 * autoregressive],
    ]
    centred = np.transpose(uniforms) - 0.5
    statistics = np.hstack([centred, centred**2 - 1 / 12]).reshape(runs, steps, -1).mean(axis=1)
    return np.abs(statistics.mean(axis=0) / stats.sem(statistics)).max()


@pytest.mark.parametrize("autoregressive", [False, True])
def test_a_sweep_preserves_the_joint_distribution(two_shocks, autoregressive):
    assert largest_drift(two_shocks[0], autoregressive) < 4


def test_the_joint_test_sees_a_wrong_prior(two_shocks):
    assert largest_drift(two_shocks[0], False, told_scale=1.4 * SCALE, runs=100) > 4


TRUTH = np.array([0.7, 0.8, 1.5])
DEPARTURES = np.array([[0, 0], [0, 0], [0.3, -0.2], [1.0, 0.3], [-0.4, 0.6]])
MEANS = np.array([0.0, 0.0, 3.0, -20.0, 1.0])


@pytest.mark.filterwarnings("ignore:.*have not converged")
@pytest.mark.parametrize(("errors", "psi"), [("iid", 0.0), ("ar1", 0.5)])
def test_known_parameters_are_recovered(two_shocks, errors, psi):
    model, rng = two_shocks[0], np.random.default_rng(1)
    # In 200 quarters, the prior gives as much mass to observables that have almost no error.
    values = simulate(TRUTH, DEPARTURES, np.full(5, 0.25), psi, 500, rng)[20:]
    series = frame(values + MEANS, list("xzabc"))
    options = {"states": STATES, "measures": MEASURES, "errors": errors, "draws": 20}
    posterior = textdsge.estimate(
        model, series, series[list("abc")], prior="normal_inverse_gamma", **options
    ).posterior
    scale = np.array([1, 1, 1, *series[["b", "c"]].std()])
    known = dict(zip(model.estimated, TRUTH, strict=True))
    known |= {"loading": DEPARTURES / scale[:, None], "noise_sd": 0.5 / scale}
    for name, truth in (known | {"autocorrelation": psi}).items():
        mean, sd = posterior[name].mean(("chain", "draw")), posterior[name].std(("chain", "draw"))
        assert (abs(mean - truth) <= 4 * sd).all() and (sd < 0.2).all(), name
    drawn = posterior["intercept"].stack(row=("chain", "draw"))
    assert (abs(drawn.mean("row") - MEANS / scale) <= 4 * drawn.std("row")).all()
    # The states' level is uncertain, but an intercept plus its series' share of that level is not.
    level = posterior["states"].sel(state="x").mean("quarter").stack(row=("chain", "draw"))
    assert (drawn[0] + level).std() < drawn[0].std() / 2 < 0.3


def test_a_resumed_chain_is_the_uninterrupted_one(two_shocks, tmp_path, monkeypatch):
    rng = np.random.default_rng(2)
    values = simulate(TRUTH, DEPARTURES, np.full(5, 0.25), 0.0, 30, rng)
    estimation = estimation_of(two_shocks[0], values, False)
    regular = estimation.regular.find_modes(1, rng)[0]
    (end,) = search(estimation, regular, 1, 240, rng)

    def run(progress=None, checkpoint=None):
        schedule, generator = Schedule(60, 10, 2), np.random.default_rng(3)
        walkers = RichWalkers.around(estimation, regular, end, generator)
        return sample_rich(estimation, walkers, schedule, generator, progress, checkpoint)

    def interrupt(done, total):
        if done > 66:
            raise KeyboardInterrupt

    monkeypatch.setattr("textdsge.chains.SECONDS_BETWEEN_SAVES", 0)
    with pytest.raises(KeyboardInterrupt):
        run(interrupt, tmp_path / "checkpoint")
    done = []
    resumed = run(lambda sweeps, total: done.append(sweeps), tmp_path / "checkpoint")
    assert min(done) > 60 and resumed["posterior"].identical(run()["posterior"])


def test_chains_take_turns_at_the_ends_in_the_best_mode():
    paths, other = np.random.default_rng(0).normal(size=(2, 40, 2))
    found = {0: paths, -1: other, -3: 2 * paths + 0.1 * other, -40: paths}
    ends = [End(mass, True, None, DEPARTURES, None, None, own) for mass, own in found.items()]
    assert [starting_end(ends, chain).log_mass for chain in range(3)] == [0, -3, 0]
    first = 1 / (1 + np.exp(-1))
    np.testing.assert_allclose(mode_weights(ends), [first, 1 - first, first, 0], atol=1e-9)


def test_ends_that_only_seem_to_differ_are_found_to_be_one_mode(two_shocks):
    rng = np.random.default_rng(2)
    values = simulate(TRUTH, DEPARTURES, np.full(5, 0.25), 0.0, 100, rng)
    estimation = estimation_of(two_shocks[0], values[10:], False)
    regular = estimation.regular.find_modes(1, rng)[0]
    (end,) = search(estimation, regular, 1, 480, rng)
    ends = [end, end._replace(paths=end.paths[::-1].copy())]
    assert mode_weights(ends)[0] == 0.5
    assert mode_weights(weigh_modes(estimation, regular, ends, 300, rng))[0] == 1


def test_series_too_small_for_the_prior_are_named(two_shocks):
    values = simulate(TRUTH, DEPARTURES, np.full(5, 0.25), 0.0, 30, np.random.default_rng(0))
    with pytest.warns(UserWarning, match="as small as x, z, a\\. Put"):
        estimation_of(two_shocks[0], values / 100, False)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"states": []}, "List from 1 to"),
        ({"states": "x"}, "Give a list"),
        ({"states": ["w"]}, "cannot load on `w`"),
        ({"measures": {"d": "x"}}, "`d` is no column"),
        ({"measures": {"a": "e_z"}}, "cannot measure `e_z`"),
        ({"errors": "ma1"}, "errors: got"),
        ({"noncore": None}, "must be a DataFrame"),
        ({"prior": "spike_and_slab", "errors": "ar1"}, "without `measures` and `errors`"),
    ],
)
def test_mistakes_are_named(two_shocks, small_sample, options, words):
    usual = {"noncore": small_sample[1], "prior": "normal_inverse_gamma", "states": STATES}
    with pytest.raises(InputError, match=words):
        textdsge.estimate(two_shocks[0], small_sample[0], **usual | options)
