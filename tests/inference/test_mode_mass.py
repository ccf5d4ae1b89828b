from itertools import product

import numpy as np
import pytest
from scipy.special import gammaln, logsumexp

from textdsge.errors import InputError
from textdsge.inference.blocks import mode_mass
from textdsge.inference.blocks.mode_mass import log_set_priors, weigh_mode
from textdsge.inference.chain import Chain, Schedule
from textdsge.inference.estimation import Estimation
from textdsge.kernels.measurement.regression_evidence import log_evidences


def direct_evidence(rows, spread):
    """Every set of loadings and every tau in turn, by the textbook's formula."""
    weights, terms = log_set_priors(len(spread)), []
    sets = map(np.array, product([False, True], repeat=len(spread)))
    for used, (place, tau) in product(sets, enumerate(mode_mass._TAUS)):
        x, y = rows[:, :-1][:, np.r_[True, True, used]], rows[:, -1]
        slab = tau * spread[used] ** 2
        precision, shape = x.T @ x + np.diag(np.r_[0, 0, slab]), (len(y) - 2) / 2
        squares = y @ y - y @ x @ np.linalg.solve(precision, x.T @ y)
        scale = np.log(slab).sum() / 2 - np.linalg.slogdet(precision)[1] / 2
        fit = gammaln(shape) - shape * np.log(np.pi * squares)
        terms.append(weights[place, used.sum()] + scale + fit)
    return logsumexp(terms)


def test_a_series_evidence_is_the_sum_over_sets_of_loadings():
    rows, spread = np.random.default_rng(0).normal(size=(30, 6)), np.array([0.5, 1, 2])
    rows[:, 0], rows[:, -1] = 1, rows[:, -1] + rows[:, 2]
    found = log_evidences((rows.T @ rows)[None], spread, mode_mass._TAUS, log_set_priors(3))
    assert found[0] == pytest.approx(direct_evidence(rows, spread))
    total = np.exp(log_set_priors(3)).sum(axis=0) @ [1, 3, 3, 1]
    assert total == pytest.approx(1, abs=0.01)


def weigh(model, data, series, state, a):
    estimation, rng = (
        Estimation.checked(model, data, series, states=[state]),
        np.random.default_rng(1),
    )
    modes = [m for m in estimation.find_modes(12, rng) if m.location[0] * a > 0]
    problem = estimation.problem(modes[0])
    walkers = estimation.start_walkers(problem, modes, "hamiltonian", rng, {})
    Chain(problem, walkers, Schedule(400, 1, 1), rng, lambda *_: {}).run()
    return weigh_mode(problem, walkers, 600, rng), problem.panel.spread


def test_two_modes_get_their_known_weights(signs):
    (plus, _), (minus, _) = (weigh(*signs, "e", a) for a in (1, -1))
    assert plus.log_mass - minus.log_mass == pytest.approx(1, abs=0.25)
    assert 0 < plus.mc_se < 0.2


def test_masses_differ_as_the_series_evidence_does_when_the_state_is_observed(signs):
    model, data, series = signs
    gaps = []
    for own in series, series * [1, 3, 1] + data.to_numpy() * [0, 0, 4]:
        mass, spread = weigh(model, data, own, "y", 1)
        rows = (np.column_stack([data**0, own[c].shift(), data, own[c]])[1:] for c in own)
        gaps.append(mass.log_mass - sum(direct_evidence(one, spread) for one in rows))
    assert gaps[0] == pytest.approx(gaps[1], abs=0.3)


def test_series_with_gaps_of_their_own_are_refused(signs):
    model, data, series = signs
    with pytest.raises(InputError, match="same gaps"):
        weigh(model, data, series.assign(a=series["a"][20:]), "y", 1)
