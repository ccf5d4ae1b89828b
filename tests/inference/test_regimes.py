"""Observed expectations, a given first state, and breaks, on a small model."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, special, stats

import textdsge
from textdsge import chains
from textdsge.errors import InputError
from textdsge.inference.chain import Schedule
from textdsge.inference.convergence import summarise_parameters
from textdsge.inference.mode import Mode
from textdsge.inference.regimes.history import History, Spell
from textdsge.inference.regimes.posterior import RegimePosterior
from textdsge.inference.regimes.sampler import sample_regime
from textdsge.model.regime import Regime, State
from textdsge.model.sample import as_sample

PATH = Path(__file__).parents[1] / "data/models/expectations.mod"
QUARTERS = pd.period_range("2000Q1", periods=40, freq="Q")
LATER = {"mean": 2.5, "rho": 0.4}


@pytest.fixture(scope="module")
def model():
    return textdsge.load_model(PATH)


@pytest.fixture(scope="module")
def regime(model):
    return Regime(model)


@pytest.fixture(scope="module")
def data(model, simulate_solution):
    rng = np.random.default_rng(0)
    return simulate_solution(model.solve(), model.observables, QUARTERS, rng)[0]


def with_gaps(data, rows):
    data = data.copy()
    data.iloc[rows, 1] = np.nan
    return data


def points(regime):
    centre = np.array([regime.values[name] for name in regime.estimated])
    return centre * np.random.default_rng(1).uniform(0.9, 1.1, (4, len(centre)))


def test_powers_of_the_transition_matrix_equal_leads(model, regime):
    assert len(regime._program.steady) == len(model.program.steady) - 5
    for theta, (ours, _) in zip(points(regime), regime.solve_draws(points(regime)), strict=True):
        direct = model.solve(dict(zip(model.estimated, theta, strict=True)))
        np.testing.assert_allclose(ours.responses(12), direct.responses(12), atol=1e-10)
        np.testing.assert_allclose(ours.mean, direct.mean, atol=1e-12)


@pytest.mark.parametrize("gaps", [[], [3, 4], [38]], ids=["all tail", "head and tail", "no tail"])
def test_a_stationary_start_gives_the_ordinary_likelihood(model, regime, data, gaps):
    data = with_gaps(data, gaps)
    values, _ = regime.likelihood(points(regime), as_sample(data.to_numpy()), None)
    np.testing.assert_allclose(values, model.likelihood(data)(points(regime)), atol=1e-8)


@pytest.mark.parametrize("gaps", [[], [3, 4], [38]])
@pytest.mark.parametrize("given", [False, True])
def test_the_gradient_equals_finite_differences(regime, data, gaps, given):
    start = (
        State(["p", "x", "other"], np.array([2.0, 1.0, 9.0]), np.eye(3) + 0.3) if given else None
    )
    sample, theta = as_sample(with_gaps(data, gaps).to_numpy()), points(regime)
    gradient = regime.likelihood(theta, sample, start)[1]
    for i, step in enumerate(1e-6 * np.eye(theta.shape[1])):
        up, down = (regime.likelihood(theta + way * step, sample, start)[0] for way in (1, -1))
        np.testing.assert_allclose(gradient[:, i], (up - down) / 2e-6, rtol=1e-5, atol=1e-4)


def dense(model, periods, at):
    """The mean of the stacked observables, their loadings on all that is random, and its
    covariance. The parameters change to LATER in period `at`. This goes through 6 leads and QZ."""
    first, second = model.solve(), model.solve(LATER)
    noise = first.impact @ first.shock_covariance @ first.impact.T
    blocks = [first.shock_covariance, first.error_covariance] * periods
    covariance = linalg.block_diag(linalg.solve_discrete_lyapunov(first.transition, noise), *blocks)
    state, *drawn = np.split(np.eye(len(covariance)), np.arange(3, len(covariance), 3))
    level, means, rows = np.zeros(3), [], []
    for t in range(periods):
        now = first if t < at else second
        level -= LATER["mean"] - 1.5 if t == at else 0  # every state's steady state is `mean`
        means.append(now.mean + now.measurement @ level)
        rows.append(now.measurement @ state + now.direct @ drawn[2 * t] + drawn[2 * t + 1])
        level, state = now.transition @ level, now.transition @ state + now.impact @ drawn[2 * t]
    return np.concatenate(means), np.vstack(rows), covariance


def test_a_break_agrees_with_the_joint_normal_distribution(model, regime, data):
    ahead = data.iloc[:0].reindex(pd.period_range(QUARTERS[-1] + 1, periods=2))
    later = regime.at(LATER)
    before = Spell(regime, data.iloc[:15])
    history = History([before, Spell(later, data.iloc[15:]), Spell(later, ahead)])
    mean, loadings, covariance = dense(model, 42, 15)
    joint, seen = loadings @ covariance @ loadings.T, data.size
    surprise = data.to_numpy().ravel() - mean[:seen]
    density = stats.multivariate_normal(cov=joint[:seen, :seen]).logpdf(surprise)
    assert sum(history.log_likelihoods) == pytest.approx(density, abs=1e-8)

    theta = np.tile([later.values[name] for name in later.estimated], (4, 1))
    fast, _ = later.likelihood(theta, as_sample(data.iloc[15:].to_numpy()), History([before]).last)
    np.testing.assert_allclose(fast, history.log_likelihoods[1], atol=1e-8)

    weights = np.linalg.inv(joint[:seen, :seen])
    smoothed = covariance @ loadings[:seen].T @ weights @ surprise
    np.testing.assert_allclose(history.shocks, smoothed[3:].reshape(42, 6)[:, :3], atol=1e-8)
    for i, effect in enumerate(history.contributions().values()):
        own = loadings[:, 3 + i :: 6] @ smoothed[3 + i :: 6]
        np.testing.assert_allclose(effect.to_numpy().ravel(), own, atol=1e-8)

    forecast, sd = (frame.iloc[40:].to_numpy().ravel() for frame in history.predictions())
    cross = joint[seen:, :seen]
    np.testing.assert_allclose(forecast, mean[seen:] + cross @ weights @ surprise, atol=1e-8)
    left = joint[seen:, seen:] - cross @ weights @ cross.T
    np.testing.assert_allclose(sd**2, np.diag(left), atol=1e-8)


@pytest.fixture(scope="module")
def two_free(regime, data):
    """A posterior of two parameters, and its modes."""
    fixed = ("mean", "slope", "stderr_e_x")
    posterior = RegimePosterior(regime.at({}, fixed), data.iloc[:14])
    return posterior, *posterior.find_modes(2, np.random.default_rng(0))


def test_modes_and_draws_agree_with_a_grid(model, data, two_free):
    posterior, homes, modes = two_free
    axes = {"rho": np.linspace(0.2, 0.99, 80), "stderr_average": np.linspace(0.02, 0.26, 80)}
    grid = pd.MultiIndex.from_product(axes.values(), names=list(axes)).to_frame(index=False)
    others = {name: model.values[name] for name in model.estimated if name not in axes}
    heights = model.likelihood(data.iloc[:14])(grid.assign(**others))
    heights += sum(model.priors[name].logpdf(grid[name]) for name in axes)
    assert [mode.starts for mode in modes] == [2]
    assert heights.max() <= modes[0].log_posterior <= heights.max() + 0.02

    groups = sample_regime(posterior, homes, Schedule(100, 300, 1), np.random.default_rng(0))
    weights = np.exp(heights - heights.max())
    for row in summarise_parameters(groups["posterior"]).itertuples():
        mean = np.average(grid[row.parameter], weights=weights)
        sd = np.sqrt(np.average((grid[row.parameter] - mean) ** 2, weights=weights))
        assert row.ess_bulk > 200
        assert row.mean == pytest.approx(mean, abs=4 * sd / np.sqrt(row.ess_bulk))
        assert row.sd == pytest.approx(sd, rel=0.2)


def test_walkers_share_their_time_between_distant_modes_by_mass():
    """Two normals, which no Hamiltonian move could cross, described only roughly."""
    shares, means, sds = np.array([0.25, 0.75]), np.array([[-9.0, 0], [9, 3]]), np.array([0.3, 1.5])

    def density(unconstrained):
        scores = (unconstrained[:, None] - means) / sds[:, None]
        logs = np.log(shares / sds**2) - 0.5 * (scores**2).sum(axis=2)
        pulls = special.softmax(logs, axis=1)[..., None] * scores / sds[:, None]
        return special.logsumexp(logs, axis=1), -pulls.sum(axis=1)

    posterior = SimpleNamespace(
        density=density,
        priors=np.repeat(textdsge.load_model(PATH).prior_table[1:2], 2, axis=0),  # unbounded
        regime=SimpleNamespace(estimated=["a", "b"]),
    )
    modes = [
        Mode(m + 0.1, 0.0, 1.2 * sd**2 * np.eye(2), 0, 1) for m, sd in zip(means, sds, strict=True)
    ]
    groups = sample_regime(posterior, modes, Schedule(100, 600, 1), np.random.default_rng(0))
    drawn = groups["posterior"]["a"].to_numpy()
    np.testing.assert_allclose((drawn < 0).mean(axis=1), 0.25, atol=0.07)
    assert drawn[drawn < 0].std() == pytest.approx(0.3, rel=0.2)
    assert drawn[drawn > 0].std() == pytest.approx(1.5, rel=0.2)


def test_a_resumed_chain_equals_an_unbroken_one(two_free, tmp_path, monkeypatch):
    def run(*arguments):
        schedule, rng = Schedule(220, 5, 1), np.random.default_rng(0)
        return sample_regime(*two_free[:2], schedule, rng, *arguments)["posterior"]

    def crash(done, total):
        if done < total:
            raise KeyboardInterrupt

    monkeypatch.setattr(chains, "SECONDS_BETWEEN_SAVES", 0.0)
    with pytest.raises(KeyboardInterrupt):
        run(crash, tmp_path / "saved")
    assert run(None, tmp_path / "saved").identical(run())


@pytest.mark.filterwarnings("ignore:.*have not converged")
def test_a_later_regime_inherits_what_it_does_not_estimate(model, simulate_solution, tmp_path):
    text = PATH.read_text().partition("estimated_params")[0]
    (tmp_path / "later.mod").write_text(f"{text}estimated_params; mean, normal_pdf, 1.5, 1; end;")
    later, rng = textdsge.load_model(tmp_path / "later.mod"), np.random.default_rng(2)
    quarters, truth = pd.period_range("1950Q1", periods=260, freq="Q"), {"slope": 1.3}
    first, state = simulate_solution(model.solve(truth), model.observables, quarters[:200], rng)
    changed = model.solve(truth | {"mean": 2.5})
    second, _ = simulate_solution(changed, model.observables, quarters[200:], rng, state - 1)
    before, after = textdsge.estimate_regimes([(model, first), (later, second)], draws=25)
    for draws, name, value in ((before, "slope", 1.3), (before, "mean", 1.5), (after, "mean", 2.5)):
        drawn = draws.posterior[name].to_numpy()
        assert abs(drawn.mean() - value) < 3.5 * drawn.std() < 0.5


def test_regimes_must_be_pairs_that_follow_one_another(model, data):
    with pytest.raises(InputError, match=r"regime 2 start in 2005Q2. Start them in 2005Q1"):
        textdsge.estimate_regimes([(model, data.iloc[:20]), (model, data.iloc[21:])])
    with pytest.raises(InputError, match="Regime 1 is not a pair"):
        textdsge.estimate_regimes([model, data])


def test_no_solution_is_explained_and_has_no_likelihood(regime, data):
    with pytest.raises(InputError, match="no stable solution"):
        regime.at({"rho": 1.5}).solve()
    theta = points(regime)
    theta[1, 0] = 1.5
    values, gradient = regime.likelihood(theta, as_sample(data.to_numpy()), None)
    assert np.isfinite(values).tolist() == [True, False, True, True]
    assert np.isfinite(gradient[[0, 2, 3]]).all()
