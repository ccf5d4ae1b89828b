import numpy as np
import pandas as pd
import pytest

import textdsge
from textdsge.errors import InputError
from textdsge.inference.chain import Schedule
from textdsge.inference.convergence import convergence_problem, summarise_parameters
from textdsge.inference.coordinates import to_parameters, to_unconstrained
from textdsge.inference.draws import import_arviz, read_groups, write_draws
from textdsge.inference.estimation import Estimation
from textdsge.inference.mode import LogPosterior, Mode, find_modes
from textdsge.inference.target import core_log_posterior
from textdsge.inference.walkers import SAMPLERS


def sample(estimation, sampler, schedule, **options):
    rng = np.random.default_rng(1)
    return estimation.sample(estimation.find_modes(8, rng), sampler, schedule, rng, **options)


def errors(draws):
    """The Monte Carlo error of the mean of (chains, draws)."""
    return import_arviz().mcse(np.asarray(draws, dtype=float)).item()


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_core_posterior_matches_quadrature(two_shocks, small_sample, sampler):
    estimation = Estimation.checked(two_shocks[0], small_sample[0])
    axes = np.linspace(0.01, 0.99, 30), np.linspace(0.05, 1.4, 30), np.linspace(0.5, 3.8, 30)
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 3)
    density = core_log_posterior(estimation.core, grid)
    weights = np.exp(density - density.max())
    posterior = sample(estimation, sampler, Schedule(1000, 1000, 8))["posterior"]
    for name, values in zip(two_shocks[0].estimated, grid.T, strict=True):
        for power in 1, 2:
            draws = posterior[name].to_numpy() ** power
            exact = np.average(values**power, weights=weights)
            assert abs(draws.mean() - exact) < 4 * errors(draws)


@pytest.mark.parametrize("sampler", ["hamiltonian", "mixture"])
def test_samplers_agree_and_recover_the_loadings(two_shocks, small_sample, sampler):
    estimation = Estimation.checked(two_shocks[0], *small_sample)
    schedule = Schedule(1000, 600, 10)
    results = [sample(estimation, s, schedule)["posterior"] for s in (sampler, "random_block")]
    for name in *two_shocks[0].estimated, "loading", "inclusion_probability", "noise_sd":
        first, second = (result[name].to_numpy().reshape(4, 600, -1) for result in results)
        for a, b in zip(np.moveaxis(first, 2, 0), np.moveaxis(second, 2, 0), strict=True):
            assert abs(a.mean() - b.mean()) < 4 * np.hypot(errors(a), errors(b))
    loading, truth = results[0]["loading"], np.array([[2, 0], [0, -0.5], [0, 0]])
    assert (abs(loading.mean(("chain", "draw")) - truth) < 3 * loading.std(("chain", "draw"))).all()
    included = (loading != 0).mean(("chain", "draw")).to_numpy()
    assert included[truth != 0].min() > 0.95
    assert included[2].max() < 0.5


@pytest.mark.parametrize("sampler", ["hamiltonian", "mixture"])
def test_fast_samplers_weigh_separated_modes(tmp_path, sampler):
    """The data fix a^2 near 1, so the prior alone decides between a = -1 and a = 1."""
    path = tmp_path / "sign.mod"
    path.write_text(
        "var y; varexo e; parameters a; a = 1; model(linear); y = a*e; end; "
        "shocks; var e = 1; end; varobs y; estimated_params; a, normal_pdf, 0.5, 1; end;"
    )
    data = pd.DataFrame({"y": np.resize([1.0, -1.0], 400)})
    estimation = Estimation.checked(textdsge.load_model(path), data)
    positive = sample(estimation, sampler, Schedule(200, 500, 2))["posterior"]["a"] > 0
    assert positive.mean("draw").to_numpy() == pytest.approx(1 / (1 + np.exp(-1)), abs=0.07)


@pytest.mark.parametrize("sampler", SAMPLERS)
def test_resumed_chain_equals_an_uninterrupted_one(
    two_shocks, small_sample, sampler, tmp_path, monkeypatch
):
    estimation, schedule = Estimation.checked(two_shocks[0], *small_sample), Schedule(150, 10, 3)
    monkeypatch.setattr("textdsge.chains.SECONDS_BETWEEN_SAVES", 0)
    seen = []

    def progress(done, total):
        seen.append(done)
        if done in (60, 150, 165):
            raise KeyboardInterrupt

    options = {"progress": progress, "checkpoint": tmp_path / "state"}
    for _ in range(3):
        with pytest.raises(KeyboardInterrupt):
            sample(estimation, sampler, schedule, **options)
    resumed = sample(estimation, sampler, schedule, **options)
    assert seen == sorted(set(seen))
    assert resumed["posterior"].identical(sample(estimation, sampler, schedule)["posterior"])


def test_estimate_returns_arviz_draws_that_survive_a_file(two_shocks, small_sample, tmp_path):
    with pytest.warns(UserWarning, match="have not converged"):
        draws = textdsge.estimate(two_shocks[0], *small_sample, seed=3, draws=10)
    assert dict(draws.posterior["loading"].sizes) == {
        "chain": 8,
        "draw": 10,
        "series": 3,
        "shock": 2,
    }
    write_draws(dict(draws), tmp_path / "draws.nc")
    assert read_groups(tmp_path / "draws.nc")["posterior"].equals(draws.posterior)
    assert import_arviz().from_netcdf(tmp_path / "draws.nc").posterior.equals(draws.posterior)


def test_chains_that_disagree_are_flagged():
    draws = np.random.default_rng(0).normal(size=(4, 500))
    posterior = import_arviz().dict_to_dataset({"good": draws, "bad": draws + np.eye(4, 1)})
    summary = summarise_parameters(posterior)
    assert list(summary["converged"]) == [True, False]
    assert convergence_problem(summary).startswith("1 of 2 parameters")
    assert convergence_problem(summary[:1]) is None


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda series: series.assign(b=1.0), "column b: it is constant"),
        (lambda series: series.assign(c=np.arange(80.0)), "column c: .* follows exactly"),
        (lambda series: series[:9], "column a: only 8 periods"),
        (lambda series: series.reset_index(drop=True), "same kind of dates"),
    ],
)
def test_useless_series_are_named(two_shocks, small_sample, spoil, message):
    with pytest.raises(InputError, match=message):
        textdsge.estimate(two_shocks[0], small_sample[0], spoil(small_sample[1]))


def test_flat_direction_at_the_mode_is_repaired_and_reported(two_shocks):
    def log_posterior(theta):
        gap, log = theta[:, 0] - 0.3, np.log(theta[:, 1])
        gradient = np.column_stack([-100 * gap, -16 * log / theta[:, 1], 0 * gap])
        return -50 * gap**2 - 8 * log**2, gradient

    posterior = LogPosterior(list(two_shocks[0].priors.values()), np.full(3, 0.5), log_posterior)
    flat = Mode(np.zeros(3), 0.0, np.eye(3), 0, 1)
    best = find_modes(posterior, 0, np.random.default_rng(0), [flat]).modes[0]
    theta = to_parameters(two_shocks[0].prior_table, best.location)
    assert theta[:2] == pytest.approx([0.3, 1], abs=1e-3)
    assert best.repaired == 1
    assert best.covariance[1, 1] == pytest.approx(1 / 16, rel=1e-3)


def test_coordinates_invert_for_every_kind_of_bound():
    bounds = np.array([[0, 1], [2, np.inf], [-np.inf, 3], [-np.inf, np.inf]])
    unconstrained = np.random.default_rng(0).normal(size=(50, 4))
    theta = to_parameters(bounds, unconstrained)
    assert ((bounds[:, 0] < theta) & (theta < bounds[:, 1])).all()
    np.testing.assert_allclose(to_unconstrained(bounds, theta), unconstrained, atol=1e-12)
