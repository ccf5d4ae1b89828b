"""Proposition 1 against the printed formulas, brute force, simulation and the textbook model."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from textdsge.studies.noisy_information.calibration import calibrate
from textdsge.studies.noisy_information.iteration import iterated_responses
from textdsge.studies.noisy_information.model import Economy, Noise, belief_inertia, solve

PAPER = Economy()


def random_case(seed):
    uniform = np.random.default_rng(seed).uniform
    economy = Economy(
        beta=uniform(0.9, 0.99),
        sigma=uniform(0.7, 2),
        theta=uniform(0.6, 0.9),
        rho=uniform(0.3, 0.8),
        phi_pi=uniform(1.2, 2),
        phi_y=uniform(0.1, 0.3),
    )
    return economy, Noise(*np.exp(uniform(-1, 3, 2)))


@pytest.mark.parametrize(
    ("economy", "noise"),
    [(PAPER, Noise(0, 14)), (PAPER, Noise(13.535, 12.041)), *map(random_case, range(6))],
)
def test_the_solution_is_the_limit_of_best_responses(economy, noise):
    exact = solve(economy, noise).responses(30)
    assert iterated_responses(economy, noise, 30, memory=200) == pytest.approx(exact, abs=1e-7)


@pytest.mark.parametrize("seed", range(5))
def test_the_roots_are_those_of_the_printed_matrix_but_for_theta(seed):
    e, noise = random_case(seed)
    z = Polynomial([0, 1])
    l1, l2 = (min(np.roots([1, -(1 / e.rho + e.rho + 1 / (e.rho * v)), 1])) for v in noise)
    k1, k2 = ((1 - each / e.rho) * (1 - e.rho * each) for each in (l1, l2))
    calvo, spending = 1 - e.theta * z, 1 - e.beta * (1 + e.phi_y / e.sigma)
    c11 = ((z - e.beta) * (z - l1) * (1 - l1 * z) - k1 * spending * z**2) * calvo
    c12 = -(1 - e.theta) * k1 * z * e.beta / e.sigma * (1 - z) * (1 - e.phi_pi * z)
    c21 = -k2 * calvo * e.kappa * e.theta / (1 - e.theta) * z**2
    c22 = (z - e.beta * e.theta) * (z - l2) * (1 - l2 * z) * calvo
    c22 -= (1 - e.theta) * k2 * (1 - e.beta * e.theta) * z**2
    roots = (c11 * c22 - c12 * c21).roots()
    ours = [*solve(e, noise).roots, e.theta]
    assert np.poly(ours) == pytest.approx(np.poly(1 / roots[np.abs(roots) > 1]))


def test_the_equilibrium_is_a_first_order_autoregression_with_those_roots():
    equilibrium = solve(PAPER, Noise(2, 9))
    paths, shock = equilibrium.responses(25), PAPER.rho ** np.arange(25)
    past = np.vstack([np.pad(paths[:, :-1], ((0, 0), (1, 0))), shock])
    law = np.linalg.lstsq(past.T, paths.T)[0].T
    assert law @ past == pytest.approx(paths, abs=1e-10)
    assert np.poly(law[:, :3]) == pytest.approx(np.poly(equilibrium.roots), abs=1e-6)


@pytest.mark.parametrize("economy", [PAPER, random_case(0)[0]])
@pytest.mark.parametrize("variance", [1e-2, 1e-4, 1e-6, 1e-12, 0])
def test_vanishing_noise_gives_the_textbook_model(economy, variance):
    e, equilibrium = economy, solve(economy, Noise(variance, variance))
    patience = 1 - e.beta * e.rho
    scale = patience * (e.sigma * (1 - e.rho) + e.phi_y) + e.kappa * (e.phi_pi - e.rho)
    textbook = -np.outer([patience, e.kappa], e.rho ** np.arange(20)) / scale
    tolerance = 5 * variance + 1e-7
    assert equilibrium.responses(20)[[0, 2]] == pytest.approx(textbook, abs=tolerance)
    # It sums thousands of lags on a root next to one, whose rounding differs between machines.
    assert equilibrium.persistence() == pytest.approx(e.rho, abs=10 * tolerance)
    assert equilibrium.revision_slope("firms") == pytest.approx(0, abs=tolerance)


@pytest.mark.parametrize("group", Noise._fields)
def test_the_moments_are_those_of_a_simulated_survey(group):
    """Forecasts regress inflation on 60 signals; over agents, the signals average to the shock."""
    noise, rho, memory = Noise(1.5, 1 / 0.0715), PAPER.rho, 60
    equilibrium = solve(PAPER, noise)
    innovations = np.random.default_rng(0).normal(size=400_000)
    shock = lfilter([1], [1, -rho], innovations)
    weights = equilibrium.responses(300)[2]
    inflation, annual = lfilter(weights, 1, innovations), np.convolve(weights, np.ones(4))
    signals = toeplitz(rho ** np.arange(memory)) / (1 - rho**2)
    signals += getattr(noise, group) * np.eye(memory)

    def forecast(ahead):
        moments = [annual[ahead + j :][:100] @ rho ** np.arange(100) for j in range(memory)]
        return lfilter(np.linalg.solve(signals, moments), 1, shock)

    outcome = np.convolve(inflation, np.ones(4), "valid")[1:]
    now, before = forecast(3)[1:-3], forecast(4)[:-4]
    slope = np.polyfit(now - before, outcome - now, 1)[0]
    assert equilibrium.revision_slope(group) == pytest.approx(slope, rel=0.03)
    persistence = np.corrcoef(inflation[1:], inflation[:-1])[0, 1]
    assert equilibrium.persistence() == pytest.approx(persistence, abs=0.004)


def test_inertia_is_that_of_the_kalman_filter():
    rho, variance, prior = 0.7, 3.0, 1.0
    for _ in range(200):
        prior = rho**2 * prior * variance / (prior + variance) + 1
    assert belief_inertia(variance, rho) == pytest.approx(rho * variance / (prior + variance))


@pytest.mark.parametrize("seed", range(4))
def test_calibration_recovers_the_noise(seed):
    economy, noise = random_case(seed)
    slopes = {group: solve(economy, noise).revision_slope(group) for group in Noise._fields}
    assert calibrate(economy, slopes, Noise(0, 0)) == pytest.approx(noise, rel=1e-5)


def test_a_negative_slope_means_full_information():
    assert calibrate(PAPER, {"firms": -0.1}, Noise(2, 5)) == Noise(2, 0)


def test_a_passive_rule_has_no_unique_equilibrium():
    with pytest.raises(ValueError, match="4 stable roots"):
        solve(replace(PAPER, phi_pi=0.5, phi_y=0), Noise(0, 0))
