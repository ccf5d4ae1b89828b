"""The integral over the states' levels, against the plain likelihood at shifted intercepts."""

from itertools import product
from pathlib import Path

import numpy as np
import pytest

import textdsge
from textdsge.inference.coordinates import to_unconstrained
from textdsge.inference.target import find_targets
from textdsge.kernels.kalman.likelihood import log_likelihoods
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.given_loadings import given_loadings
from textdsge.kernels.mcmc.posterior import Problem, constrain
from textdsge.kernels.mcmc.priors import log_prior
from textdsge.model.model import extend_model
from textdsge.model.panel import build_panel, fixed_regressions
from textdsge.model.sample import as_sample

STATES = ["log(w(-1))", "hours"]


@pytest.mark.parametrize(("periods", "gap"), [(8, None), (60, None), (60, 20)])
def test_levels_are_integrated_out_exactly(periods, gap):
    model, rng = extend_model(textdsge.load_model("medium_nk"), STATES), np.random.default_rng(0)
    data = textdsge.read_series(Path(__file__).parents[1] / "data/likelihood/observables.csv")
    data, values = (
        data[model.observables].to_numpy(copy=True)[:periods],
        rng.normal(size=(periods + 1, 3)),
    )
    if gap:
        data[gap, 1] = values[gap + 9, 0] = np.nan
    panel = build_panel(values, np.ones(2), targets=find_targets(model, STATES))
    problem = Problem(model.program, model.prior_table, as_sample(data), panel)
    coefficients = rng.normal(size=(3, 4)) * [1, 0.3, 20, 20]
    theta = np.tile(model.program.registers[model.program.estimated], (WIDTH, 1))

    def likelihood(level):
        shifted = coefficients + np.outer(coefficients[:, 2:] @ level, [1, 0, 0, 0])
        block = fixed_regressions(shifted, np.full(3, 0.7))
        return log_likelihoods(model.program, problem.sample, panel, block, theta, True)[0]

    # It is quadratic in the levels, so a few points give all of it.
    a, b = np.transpose(points := 0.05 * np.array(list(product([-1, 0, 1], repeat=2))))
    terms = np.column_stack([a**0, a, b, a * a / 2, a * b, b * b / 2])
    fit = np.linalg.lstsq(terms, list(map(likelihood, points)))[0]
    curvature = -fit[[[3, 4], [4, 5]]]
    highest = fit[0] + fit[1:3] @ np.linalg.solve(curvature, fit[1:3]) / 2

    unconstrained = to_unconstrained(model.prior_table, theta)
    found = given_loadings(
        problem, fixed_regressions(coefficients, np.full(3, 0.7)), unconstrained, rng
    )
    priors = log_prior(model.prior_table, theta[0]) + constrain(model.prior_table, unconstrained)[1]
    assert found.log_likelihood == pytest.approx(highest, abs=1e-5)
    integral = highest - np.linalg.slogdet(curvature)[1] / 2
    assert found.log_density - priors == pytest.approx(integral, abs=1e-5)
