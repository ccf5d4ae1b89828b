from math import inf, nan

import numpy as np
import pytest
from scipy import integrate

from textdsge.errors import InputError
from textdsge.kernels.mcmc.priors import log_prior
from textdsge.model.priors import SHAPES, flat_prior, make_prior, prior_table


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("start", [nan, 0.1])
def test_each_density_has_the_mean_and_sd_asked_for(shape, start):
    start = nan if shape in ("normal_pdf", "uniform_pdf") else start
    mean = 0.5 - start if shape.startswith("inv") and start > 0 else 0.5
    prior = make_prior("here", shape, [mean, 0.1, start, nan], (-inf, inf))
    assert prior.mean == pytest.approx(0.5)
    table = prior_table([prior])

    def moment(power):
        def integrand(x):
            return x**power * np.exp(log_prior(table, np.array([x])))

        return integrate.quad(integrand, *prior.bounds)[0]

    assert [moment(0), moment(1), moment(2)] == pytest.approx([1, 0.5, 0.26], abs=1e-7)


@pytest.mark.parametrize("shape", SHAPES)
def test_truncation(shape):
    prior = make_prior("here", shape, [0.5, 0.1, nan, nan], (0.45, 0.6))
    points = np.linspace(0.4, 0.65, 12)
    fast = [log_prior(prior_table([prior]), np.array([x])) for x in points]
    np.testing.assert_allclose(fast, prior.logpdf(points), atol=1e-11)
    assert fast[0] == fast[-1] == log_prior(prior_table([prior]), np.array([nan])) == -inf

    draws = prior.sample(np.random.default_rng(0), 20_000)
    assert 0.45 <= draws.min() < draws.max() <= 0.6
    below = integrate.quad(lambda x: np.exp(prior.logpdf(x)), 0.45, 0.5)[0] / prior.mass
    assert np.mean(draws < 0.5) == pytest.approx(below, abs=0.015)
    assert prior.quantiles(below) == pytest.approx(0.5)


def test_a_parameter_without_a_density_is_flat():
    assert flat_prior("here", (1, 3)).quantiles(0.25) == 1.5
    improper = flat_prior("here", (0, inf))
    assert log_prior(prior_table([improper]), np.array([1e9])) == improper.logpdf(1e9) == 0
    with pytest.raises(InputError, match="here: no prior"):
        improper.sample(np.random.default_rng(0))
