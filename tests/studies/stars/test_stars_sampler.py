"""The sampler against the model's joint distribution, and against simulated paths."""

import math

import numpy as np
import pytest
import simulated_stars
from scipy.special import softmax
from scipy.stats import norm

from textdsge.inference.components.chain import ComponentsChain
from textdsge.inference.components.model import InverseGamma, Normal
from textdsge.studies.stars.model import stars_model
from textdsge.studies.stars.priors import priors_for
from textdsge.studies.stars.quantities import STARS, reported_paths

simulate, as_data = simulated_stars.simulate, simulated_stars.as_data
PERIODS, SWEEPS = 10, 8
LIMIT = 4.4  # of some 500 standard normal statistics, one passes this once in 200 runs


def strained_priors():
    """Long steps and strong feedback, so that the bounds and the Jacobians all matter."""
    priors = priors_for([])
    for name, sd in {"u_star": 1.5, "rho_pi": 0.4, "rho_w": 0.4, "lambda_pi": 0.4}.items():
        priors.variance[name] = InverseGamma(10, 9 * sd**2)
    priors.normal.update(
        dict.fromkeys(("phi_u", "lambda_g"), Normal(-0.5, 0.3**2)),
        gamma_pi=Normal(0.4, 0.2**2),
        gdp_star=Normal(0, 0.5),
        gap=Normal(0, 1),
        drift=Normal(0, 0.5),
        volatility=Normal(0, 1),
        a_r=Normal(0, 0.1),
    )
    return priors


def features(model, x):
    """Each variable in three periods, and each equation's standardised residual."""
    found = {f"{name}[{t}]": x[name][:, t] for name in model.variables for t in (0, 5, -1)}
    for name, law in model.laws.items():
        if isinstance(law.variance, str):
            terms = law.residual.terms.items()
            residual = sum(
                m * math.prod(np.roll(x[n], lag, axis=1) for n, lag in factors)
                for factors, m in terms
            )
            is_log = model.variables[law.variance].kind == "volatility"
            variance = np.exp(x[law.variance]) if is_log else x[law.variance]
            found[f"residual of {name}"] = (residual**2 / variance)[:, 4:].mean(axis=1)
    return found


def joint_distribution_test(switches, count, model=None, tamper=lambda system: None):
    """Geweke's (2004) test, restarted: sweeps from a joint draw of the parameters and the data
    must end at another such draw. The pairs are independent, so each statistic is standard normal.
    """
    rng, priors = np.random.default_rng(0), strained_priors()
    model = model or stars_model(switches, priors)
    before = simulate(switches, priors, count, PERIODS, rng)
    data = as_data(before, model)
    gaps = {"wage": [0, 1, 2], "unemployment": [5], "output": [-1], "survey_r": [2, 3]}
    for name, periods in gaps.items():
        data.loc[data.index[periods], name] = np.nan
    chain = ComponentsChain(model, data, rng)
    tamper(chain.system)
    values = np.stack([np.ones((count, PERIODS)), *(before[n] for n in model.variables)], axis=1)
    for chain.values in values:
        chain.advance(SWEEPS)
    after = {name: values[:, chain.rows[name]] for name in model.variables}
    for name, variable in model.variables.items():
        if variable.kind != "series":  # a sampler that stood still would pass
            assert (before[name] != after[name]).mean() > 0.9, name
    assert (before["wage"] != after["wage"]).any(axis=0).tolist() == [True] * 3 + [False] * 7

    statistics, ends = {}, features(model, after)
    for name, start in features(model, before).items():
        low, middle, high = np.quantile(start, [0.16, 0.5, 0.84])
        old, new = (np.tanh((x - middle) / (high - low)) for x in (start, ends[name]))
        for power in (1, 2):
            if (change := new**power - old**power).any():
                statistics[name, power] = change.mean() / change.std() * np.sqrt(count)
    return statistics


def largest(statistics):
    return max((abs(z), name) for name, z in statistics.items())


@pytest.mark.parametrize(
    ("switches", "count"),
    [
        ([], 3000),
        (["wages_to_prices", "g_star_link"], 1500),
        (["no_volatility"], 1000),
        (["no_volatility", "no_drift", "w_star_walk", "r_star_walk"], 1500),
    ],
)
def test_joint_distribution(switches, count):
    statistics = joint_distribution_test(switches, count)
    print(len(statistics), largest(statistics), np.std(list(statistics.values())))
    assert largest(statistics)[0] < LIMIT
    assert 0.8 < np.std(list(statistics.values())) < 1.2


def test_it_fails_without_the_jacobian():
    model = stars_model(["no_jacobian"], strained_priors())
    statistics = joint_distribution_test([], 1500, model)
    print(largest(statistics))
    assert statistics["phi_u[0]", 1] < -LIMIT


def test_it_fails_if_truncated_steps_are_taken_for_normal():
    def forget(system):
        system.roles[:, 0] = system.variances[:, 1] = -1

    statistics = joint_distribution_test([], 700, tamper=forget)
    print(largest(statistics))
    assert statistics["var_rho_pi[0]", 1] < -LIMIT


def test_the_variance_of_a_walk_that_presses_on_its_bounds_has_its_exact_law():
    rng, priors = np.random.default_rng(0), simulated_stars.economy_priors(priors_for([]))
    model = stars_model([], priors)
    chain = ComponentsChain(model, as_data(simulate([], priors, 1, 250, rng), model, 0), rng)
    chain.system = chain.system._replace(blocks=chain.system.blocks[:0])  # the paths stand still
    path = 5.5 + 1.9 * np.sin(rng.normal(size=250).cumsum())
    chain.values[chain.rows["u_star"]] = path
    draws = np.log(chain.sample(2500, 1)["var_u_star"][500:, 0])

    prior, grid = priors.variance["u_star"], np.linspace(-2, 3, 500)
    sd = np.exp(grid / 2)[:, None]
    masses = norm.cdf(7.5, path[:-1], sd) - norm.cdf(3.5, path[:-1], sd)
    logs = (norm.logpdf(np.diff(path), 0, sd) - np.log(masses)).sum(axis=1)
    weights = softmax(logs - prior.shape * grid - prior.scale * np.exp(-grid))
    mean = weights @ grid
    assert draws.mean() == pytest.approx(mean, abs=0.025)
    assert draws.std() == pytest.approx(np.sqrt(weights @ (grid - mean) ** 2), rel=0.15)
    assert (np.diff(draws) != 0).mean() > 0.3


def test_simulated_paths_are_recovered():
    rng, priors = np.random.default_rng(0), simulated_stars.economy_priors(priors_for([]))
    model, errors, covered = stars_model([], priors), [], []
    truth = simulate([], priors, 12, 150, rng)
    true_paths = reported_paths(model, truth)
    for which in range(12):
        chain = ComponentsChain(model, as_data(truth, model, which), rng)
        chain.warm_up(100)
        paths = reported_paths(model, chain.sample(200, 2))
        for name in STARS:
            actual, draws = true_paths[name][which, 2:], paths[name][:, 2:]
            low, high = np.quantile(draws, [0.05, 0.95], axis=0)
            covered.append(((low < actual) & (actual < high)).mean())
            errors.append((np.var(draws.mean(axis=0) - actual), np.var(actual)))
    unexplained, total = np.reshape(errors, (-1, len(STARS), 2)).sum(axis=0).T
    print(np.mean(covered), 1 - unexplained / total)
    assert 0.85 < np.mean(covered) < 0.95
    assert (unexplained < 0.5 * total).all()
