import numpy as np
import pytest

from textdsge.forecast.predictive import (
    join_replicates,
    read_predictions,
    summarise_mixtures,
    write_predictions,
)
from textdsge.forecast.recursive import follow_modes, forecast_recursively
from textdsge.inference.chain import Chain, Schedule
from textdsge.inference.estimation import Estimation
from textdsge.kernels.kalman.likelihood import log_likelihoods
from textdsge.kernels.kalman.prediction import predict
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.model.panel import build_panel, fixed_regressions
from textdsge.model.sample import as_sample

SHORT = Schedule(100, 8, 2), Schedule(10, 8, 2)


def forecasts(model, data, series, origins, schedules=SHORT, seed=0, states=(), **options):
    estimation = Estimation.checked(model, data, series, states=states)
    modes = follow_modes(estimation, origins, 2, np.random.default_rng(0))
    rng = np.random.default_rng(seed)
    lengths = [schedules[0]] + [schedules[1]] * (len(origins) - 1)
    return forecast_recursively(estimation, origins, modes, "hamiltonian", lengths, rng, **options)


@pytest.mark.parametrize("periods", [5, 14, 60])
@pytest.mark.parametrize("horizon", [1, 4])
def test_prediction_is_a_ratio_of_likelihoods(two_shocks, small_sample, periods, horizon):
    model, (data, series) = two_shocks[0], small_sample
    block = fixed_regressions(np.array([[1, 0.4, 2, 0], [1, 0.4, 0.3, -0.5]]), np.full(2, 0.3))
    theta = np.tile([0.97, 0.1, 2.0], (WIDTH, 1))

    def arguments(core):
        values = np.full((len(core) + 1, 2), np.nan)
        values[1 : periods + 1] = series.to_numpy()[:periods, :2]
        return model.program, as_sample(core), build_panel(values, np.ones(2)), block, theta

    known, outcome = data.to_numpy()[:periods], np.array([0.3, -1.2])
    extended = np.vstack([known, np.full((horizon - 1, 2), np.nan), outcome])
    ratio = log_likelihoods(*arguments(extended), True) - log_likelihoods(*arguments(known), True)
    mean, covariance = (x[0, horizon - 1] for x in predict(*arguments(known), False, 4))
    distance = (outcome - mean) @ np.linalg.solve(covariance, outcome - mean)
    density = -0.5 * (distance + np.linalg.slogdet(2 * np.pi * covariance)[1])
    assert ratio[0] == pytest.approx(density, abs=1e-9)


def test_mixture_moments_match_simulation():
    rng = np.random.default_rng(0)
    means, roots = rng.normal(size=(1, 5, 1, 2)), rng.normal(size=(1, 5, 1, 2, 2))
    kept = {"mean": means, "covariance": roots @ roots.mT, "theta": means[:, :, 0]}
    noise = rng.normal(size=(40_000, 5, 1, 2, 1))
    simulated = (means + (roots @ noise)[..., 0]).reshape(-1, 2)
    mixture = summarise_mixtures(kept, 5)
    np.testing.assert_allclose(mixture["mean"][0, 0], simulated.mean(axis=0), atol=0.02)
    np.testing.assert_allclose(mixture["covariance"][0, 0], np.cov(simulated.T), atol=0.04)


@pytest.mark.parametrize("changed", ["observables", "series"])
def test_later_data_leave_a_forecast_alone(two_shocks, small_sample, changed):
    origins = list(small_sample[0].index[60:64])
    data, series = (frame.copy() for frame in small_sample)
    (data if changed == "observables" else series).iloc[62:] += 1.5
    before = forecasts(two_shocks[0], *small_sample, origins)
    after = forecasts(two_shocks[0], data, series, origins)
    assert before.isel(origin=[0, 1]).identical(after.isel(origin=[0, 1]))
    assert not np.allclose(before["mean"][:, 2], after["mean"][:, 2])


def test_warm_start_agrees_with_a_cold_run(two_shocks, small_sample):
    origins = list(small_sample[0].index[50:56])
    schedules = Schedule(600, 600, 6), Schedule(30, 600, 6)
    warm, cold = (
        forecasts(two_shocks[0], *small_sample, some, schedules, seed, tempering=200 * seed)
        .isel(origin=-1)
        .mean("walker")
        for seed, some in enumerate([origins, origins[-1:]])
    )
    assert (abs(warm["parameter_mean"] - cold["parameter_mean"]) < 0.3 * cold["parameter_sd"]).all()
    np.testing.assert_allclose(warm["mean"], cold["mean"], atol=0.04)


@pytest.mark.parametrize("fresh", [True, False])
def test_only_warm_starts_carry_an_origin_over(two_shocks, small_sample, fresh, monkeypatch):
    starts = []

    class Watched(Chain):
        def __init__(self, problem, walkers, *arguments):
            starts.append(
                (np.ptp(walkers.unconstrained, axis=0), walkers.regressions[0][..., 2:].copy())
            )
            super().__init__(problem, walkers, *arguments)

    monkeypatch.setattr("textdsge.forecast.recursive.Chain", Watched)
    origins = list(small_sample[0].index[60:62])
    forecasts(two_shocks[0], *small_sample, origins, states=["x(-1)", "z"], fresh=fresh)
    spread, loadings = starts[1]
    assert (spread.any(), loadings.any()) == (not fresh, not fresh)


@pytest.mark.parametrize("kind", [{}, {"states": ["x(-1)"], "fresh": True}])
def test_resumed_loop_equals_an_uninterrupted_one(
    two_shocks, small_sample, tmp_path, monkeypatch, kind
):
    monkeypatch.setattr("textdsge.chains.SECONDS_BETWEEN_SAVES", 0)
    arguments = two_shocks[0], *small_sample, list(small_sample[0].index[60:63])
    seen = []

    def progress(done, total):
        seen.append(done)
        if done in (50, 116, 132):  # in the first warm-up, between origins, and while sampling
            raise KeyboardInterrupt

    options = {"progress": progress, "checkpoint": tmp_path / "state"} | kind
    for _ in range(3):
        with pytest.raises(KeyboardInterrupt):
            forecasts(*arguments, **options)
    resumed = forecasts(*arguments, **options)
    assert seen == sorted(set(seen))
    assert resumed.identical(forecasts(*arguments, **kind))

    runs = [resumed.isel(origin=[0]), resumed.isel(origin=[1, 2])]
    write_predictions(join_replicates([runs, runs]), tmp_path / "p.nc")
    assert read_predictions(tmp_path / "p.nc").sel(replicate=1, drop=True).equals(resumed)
