"""The fast solver, filter and smoothers against QZ and one dense multivariate normal."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag, solve_discrete_lyapunov
from scipy.stats import Covariance, multivariate_normal

import textdsge
from textdsge.inference.target import find_targets
from textdsge.kernels.kalman.likelihood import log_likelihoods
from textdsge.kernels.kalman.smoothed_shocks import smooth_shocks
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.model.panel import build_panel, fixed_regressions
from textdsge.model.sample import as_sample

REFERENCE = Path(__file__).parents[1] / "data" / "likelihood"
CASES = json.loads((REFERENCE / "cases.json").read_text())
SOLVED = [case for case in CASES["cases"] if case["log_likelihood"] is not None]


@pytest.fixture(scope="module")
def model():
    return textdsge.load_model("medium_nk")


def read(name):
    return pd.read_csv(REFERENCE / f"{name}.csv", index_col=0)


def vector(model, case):
    return np.array([case["parameters"][name] for name in model.estimated])


@pytest.fixture(scope="module")
def reference(model):
    """The reference data and non-core block, as the kernels take them."""
    block = CASES["noncore"]
    assert model.shocks == block["shocks"]
    series = np.vstack([np.full(10, np.nan), read("noncore")])
    coefficients = np.column_stack([block["intercept"], block["own_lag"], block["loadings"]])
    return (
        model.program,
        as_sample(read("observables")[model.observables]),
        build_panel(series, np.ones(6)),
        fixed_regressions(coefficients, np.square(block["noise_sd"])),
    )


@pytest.mark.parametrize("with_runs", [True, False])
def test_reference_likelihood_with_noncore_block(model, reference, with_runs):
    draws = np.array([vector(model, case) for case in SOLVED])
    expected = [case["log_likelihood_with_noncore"] for case in SOLVED]
    assert log_likelihoods(*reference, draws, with_runs) == pytest.approx(expected, abs=1e-6)


def test_reference_smoothed_shocks(model, reference):
    theta = np.tile(vector(model, SOLVED[0]), (WIDTH, 1))
    rng = np.random.default_rng(1)
    results = [smooth_shocks(*reference, theta, False, rng) for _ in range(1000)]
    expected = read("smoothed_shocks")
    mean, sd = expected[model.shocks].to_numpy(), expected.filter(like="_sd").to_numpy()
    np.testing.assert_allclose(results[0].shocks[0], mean, atol=1e-9)
    standardised = (np.concatenate([each.shocks_draw for each in results]) - mean) / sd
    error = 1 / np.sqrt(len(standardised))
    assert np.abs(standardised.mean(axis=0)).max() < 4.5 * error
    assert np.abs(standardised.std(axis=0) - 1).max() < 4.5 * error / np.sqrt(2)


def dense(solution, core, series, coefficients, variance, targets=None):
    """Log likelihood, and the shocks' mean and covariance, with no recursion at all."""
    periods, shocks, states = len(core), solution.impact.shape[1], len(solution.transition)
    q = solution.shock_covariance
    initial = solve_discrete_lyapunov(solution.transition, solution.impact @ q @ solution.impact.T)
    latent = block_diag(initial, *[q] * periods)
    state, rows = np.eye(states, len(latent)), []
    for t in range(periods):
        shock = np.eye(shocks, len(latent), states + t * shocks)
        variables = solution.variable_transition @ state + solution.variable_impact @ shock
        rows += [
            solution.measurement @ state + solution.direct @ shock,
            coefficients[:, 2:] @ (np.vstack([variables, shock])[targets] if targets else shock),
        ]
        state = solution.transition @ state + solution.impact @ shock
    residuals = series[1:] - coefficients[:, 0] - coefficients[:, 1] * series[:-1]
    data = np.hstack([core - solution.mean, residuals]).ravel()
    seen = ~np.isnan(data)
    design = np.vstack(rows)[seen]
    noise = block_diag(*[solution.error_covariance, np.diag(variance)] * periods)
    covariance = design @ latent @ design.T + noise[np.ix_(seen, seen)]
    gain = np.linalg.solve(covariance, design @ latent).T
    root = np.linalg.cholesky(covariance)
    density = multivariate_normal(cov=Covariance.from_cholesky(root)).logpdf(data[seen])
    spread = (latent - gain @ design @ latent)[states:, states:]
    return density, (gain @ data[seen])[states:].reshape(periods, shocks), spread


@pytest.mark.parametrize("seed", range(8))
def test_any_gaps_match_the_dense_normal(model, seed):
    rng = np.random.default_rng(seed)
    periods, count, own_units = 30, 4, seed % 2 == 0
    case = SOLVED[seed % 2]
    core = read("observables")[model.observables].to_numpy(copy=True)[:periods]
    series = rng.normal(size=(periods + 1, count))
    last_gap = [0, 8, 15, 30][seed // 2]
    core[:last_gap][rng.random((last_gap, 6)) < 0.3] = np.nan
    series[:last_gap][rng.random((last_gap, count)) < 0.3] = np.nan
    if seed == 3:
        core[:, 2] = np.nan
    solution = model.solve(case["parameters"])
    sd = np.sqrt(np.diag(solution.shock_covariance))
    unit_variance = rng.normal(scale=0.4, size=(count, 8))
    own = unit_variance / np.r_[1, 1, sd]
    variance = rng.uniform(0.5, 1, count)
    density, mean, spread = dense(solution, core, series, own, variance)

    arguments = (
        model.program,
        as_sample(core),
        build_panel(series, np.ones(6), own_units),
        fixed_regressions(own if own_units else unit_variance, variance),
        np.tile(vector(model, case), (WIDTH, 1)),
    )
    for with_runs in True, False:
        assert log_likelihoods(*arguments, with_runs) == pytest.approx(density, abs=1e-6)
    results = [smooth_shocks(*arguments, not own_units, rng) for _ in range(200)]
    smoothed, scale = results[0].shocks, results[0].scale
    np.testing.assert_allclose((smoothed * scale)[0] / sd, mean / sd, atol=1e-7)
    # Whitened by the joint covariance, draws are independent standard normals.
    draws = np.concatenate([each.shocks_draw * scale - mean for each in results]).reshape(
        -1, mean.size
    )
    white = np.linalg.solve(np.linalg.cholesky(spread), draws.T)
    assert white.var() == pytest.approx(1, abs=0.02)
    assert np.abs(white.mean(axis=1)).max() < 4.5 / np.sqrt(len(draws))


@pytest.mark.parametrize(("count", "last_gap"), [(2, 0), (9, 0), (9, 8), (9, 30)])
def test_loadings_on_states_match_the_dense_normal(model, count, last_gap):
    """With two series, or a state that none loads on, the collapse is singular."""
    rng, states = np.random.default_rng(count), ["d", "e_m", "phi", "g", "inflation"]
    core = read("observables")[model.observables].to_numpy(copy=True)[:30]
    series = rng.normal(size=(31, count))
    core[:last_gap][rng.random((last_gap, 6)) < 0.3] = np.nan
    series[:last_gap, :2][rng.random((last_gap, 2)) < 0.3] = np.nan
    coefficients = rng.normal(size=(count, 7)) * [1, 0.3, 5, 100, 0, 10, 100]
    variance, names = rng.uniform(0.5, 1, count), model.variables + model.shocks
    solution = model.solve(SOLVED[0]["parameters"])
    places = [names.index(name) for name in states]
    density, mean, _ = dense(solution, core, series, coefficients, variance, places)
    arguments = (
        model.program,
        as_sample(core),
        build_panel(series, np.ones(5), targets=find_targets(model, states)),
        fixed_regressions(coefficients, variance),
        np.tile(vector(model, SOLVED[0]), (WIDTH, 1)),
    )
    for with_runs in True, False:
        assert log_likelihoods(*arguments, with_runs) == pytest.approx(density, abs=1e-6)
    loaded = smooth_shocks(*arguments, True, rng).loaded[0]
    np.testing.assert_allclose(loaded[:, 1], mean[:, model.shocks.index("e_m")], atol=1e-9)
