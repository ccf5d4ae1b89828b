"""Marginal likelihoods, tempering, trends and chosen starts, against quadrature or known values."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import logsumexp

import textdsge
from textdsge.errors import InputError
from textdsge.inference.blocks.tempering import _log_ratios, temper
from textdsge.inference.chain import Schedule
from textdsge.inference.draws import import_arviz
from textdsge.inference.estimation import Estimation
from textdsge.inference.marginal_likelihood import marginal_likelihoods
from textdsge.inference.target import core_log_posterior


def sample(estimation, schedule, sampler="hamiltonian", **options):
    rng = np.random.default_rng(1)
    modes = estimation.find_modes(4, rng)
    return modes, estimation.sample(modes, sampler, schedule, rng, **options)["posterior"]


def agree(first, second):
    """Whether the means of two sets of (chains, draws) are within four Monte Carlo errors."""
    errors = [import_arviz().mcse(np.asarray(draws)).item() for draws in (first, second)]
    return abs(np.mean(first) - np.mean(second)) < 4 * np.hypot(*errors)


def test_marginal_likelihoods_match_quadrature(two_shocks, small_sample):
    estimation = Estimation.checked(two_shocks[0], small_sample[0])
    axes = np.linspace(0.01, 0.99, 30), np.linspace(0.05, 1.4, 30), np.linspace(0.5, 3.8, 30)
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 3)
    cell = sum(np.log(axis[1] - axis[0]) for axis in axes)
    exact = logsumexp(core_log_posterior(estimation.core, grid)) + cell
    modes, draws = sample(estimation, Schedule(300, 1000, 2))
    table = marginal_likelihoods(estimation, modes, draws, np.random.default_rng(0))
    assert (abs(table["log_marginal_likelihood"][:3] - exact) < [0.02, 0.2, 0.3]).all()


def test_rescaled_prior_leaves_out_bounds_and_indeterminacy(tmp_path):
    """The data say nothing of `a`, whose prior is cut at its median and solvable on (0, 1)."""
    path = tmp_path / "flat.mod"
    path.write_text(
        "var y x; varexo e; parameters a; a = 0.5; model(linear); y = e; x = a*x(+1) + e; end; "
        "shocks; var e = 1; end; varobs y; estimated_params; a, 0.5, 0, 9, normal_pdf, 0, 1; end;"
    )
    model, data = textdsge.load_model(path), pd.DataFrame({"y": np.resize([1.0, -1.0], 20)})
    estimation = Estimation.checked(model, data)
    modes, draws = sample(estimation, Schedule(300, 1000, 3))
    values = marginal_likelihoods(estimation, modes, draws, np.random.default_rng(0)).iloc[:, 1]
    likelihood = model.likelihood(data)()
    assert values[0] == pytest.approx(likelihood + np.log(0.3413), abs=0.04)
    assert values[3] == pytest.approx(likelihood, abs=0.04)


def test_bridges_give_the_ratios_of_normal_constants():
    sds, rng = np.array([1, 1.4, 2.5]), np.random.default_rng(0)
    squares = (rng.normal(size=(40_000, 3)) * sds) ** 2
    change = 0.5 * (sds[:-1] ** -2 - sds[1:] ** -2)
    gains = np.stack([squares[:, :-1] * change, -squares[:, 1:] * change], axis=-1)
    gains[::2, 0] = gains[1::2, 1] = np.nan
    np.testing.assert_allclose(_log_ratios(gains), np.log(sds / sds[-1]), atol=0.02)


def test_tempering_spans_the_linked_and_the_core_posterior(two_shocks, small_sample):
    linked = Estimation.checked(two_shocks[0], *small_sample, own_units=False)
    modes, direct = sample(linked, Schedule(300, 500, 3))
    _, core = sample(Estimation.checked(two_shocks[0], small_sample[0]), Schedule(300, 500, 2))
    result = temper(linked, modes, Schedule(400, 800, 2), np.random.default_rng(0))
    assert result["link"][[0, -1]].to_numpy().tolist() == [1, 0]
    for name in two_shocks[0].estimated:
        theta = result["theta"].sel(parameter=name).to_numpy()
        assert agree(theta[:1], direct[name].to_numpy())
        assert agree(theta[-1:], core[name].to_numpy())
    assert result.attrs["round_trips"] > 5
    assert result["log_ratio"][0] > 10  # the series do measure the shocks


def test_resumed_tempering_equals_an_uninterrupted_one(
    two_shocks, small_sample, tmp_path, monkeypatch
):
    estimation = Estimation.checked(two_shocks[0], *small_sample)
    modes = estimation.find_modes(2, np.random.default_rng(0))

    monkeypatch.setattr("textdsge.chains.SECONDS_BETWEEN_SAVES", 0)

    def progress(done, total):
        if done in (35, 105):
            raise KeyboardInterrupt

    def run(*options):
        return temper(estimation, modes, Schedule(100, 10, 2), np.random.default_rng(0), *options)

    for _ in range(2):
        with pytest.raises(KeyboardInterrupt):
            run(progress, tmp_path / "state")
    assert run(progress, tmp_path / "state").identical(run())


def test_a_trend_in_the_series_changes_only_the_trend(two_shocks, small_sample):
    data, series = small_sample
    tilted = series.add(0.05 * np.arange(len(series)), axis=0)
    flat, steep = (
        sample(Estimation.checked(two_shocks[0], data, block, trend=True), Schedule(300, 400, 3))[1]
        for block in (series, tilted)
    )
    for name in "own_lag", "noise_sd":
        assert agree(flat[name][..., 0].to_numpy(), steep[name][..., 0].to_numpy())
    gain = (steep["trend"] - flat["trend"]).mean(("chain", "draw"))
    np.testing.assert_allclose(
        gain, 0.05 * (1 - flat["own_lag"].mean(("chain", "draw"))), atol=2e-3
    )


def test_loadings_on_states_are_recovered(two_shocks, small_sample):
    estimation = Estimation.checked(two_shocks[0], *small_sample, states=two_shocks[0].shocks[::-1])
    loading = sample(estimation, Schedule(500, 400, 4))[1]["loading"]
    assert list(loading["state"]) == two_shocks[0].shocks[::-1]
    truth, over = np.array([[0, 2], [-0.5, 0], [0, 0]]), ("chain", "draw")
    assert (abs(loading.mean(over) - truth) < 3 * loading.std(over)).all()


@pytest.mark.parametrize(("states", "message"), [(["nope"], "`nope`"), (["x", "x"], "twice")])
def test_bad_states_are_named(two_shocks, small_sample, states, message):
    with pytest.raises(InputError, match=message):
        Estimation.checked(two_shocks[0], *small_sample, states=states)


@pytest.mark.parametrize("sampler", ["hamiltonian", "random_block"])
def test_walkers_start_where_they_are_told(two_shocks, small_sample, sampler):
    estimation = Estimation.checked(two_shocks[0], *small_sample)
    first = sample(estimation, Schedule(0, 1, 1), sampler, start={"rho": 0.02})[1]["rho"]
    assert first.median() < 0.3
    with pytest.raises(InputError):
        sample(estimation, Schedule(0, 1, 1), sampler, start={"rho": 1.5})
