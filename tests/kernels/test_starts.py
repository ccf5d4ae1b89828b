"""Every start, presample, trend and change of volatility, against one dense normal distribution."""

import numpy as np
import pandas as pd
import pytest
from scipy import linalg

import textdsge
from textdsge.inference.target import core_problem, find_targets
from textdsge.kernels.kalman.likelihood import log_likelihoods
from textdsge.kernels.kalman.prediction import predict
from textdsge.kernels.kalman.smoothed_shocks import smooth_shocks
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.core_gradient import posterior_gradient
from textdsge.model.panel import build_panel, fixed_regressions
from textdsge.model.solution import lower_factor

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# The direction of the unit root moves with b, and `g` is a growth rate of a stationary level.
MODEL = """
var y z g m n c d; varexo e u v w; parameters rho b k mu slope;
rho = 0.6; b = 0.7; k = 0.3; mu = 0.4; slope = 0.05;
model(linear);
m = {root} * m(-1) + {drift} * n(-1) + k * c(-1) + u;
n = 0.7 * n(-1) + {follows} * b * m(-1) + {second} * n(-1) + w;
c = rho * c(-1) + 0.2 * c(+1) + e;
d = 0.5 * d(-1) + v + {average} * v(-1);
y = m + c; z = b * n + d + {now} * m; g = mu + d - d(-1) + {mixed} * c;
end;
steady_state_model; g = mu; end;
shocks; var e; stderr 0.5; var u; stderr 0.3; var v; stderr 0.4; var w; stderr {w}; end;
varobs y z g;
estimated_params;
rho, normal_pdf, 0.6, 0.1; b, normal_pdf, 0.7, 0.1; k, normal_pdf, 0.3, 0.1;
mu, normal_pdf, 0.4, 0.1; slope, normal_pdf, 0.05, 0.1;
stderr e, gamma_pdf, 0.5, 0.1; stderr u, gamma_pdf, 0.3, 0.1; stderr v, gamma_pdf, 0.4, 0.1;
corr e, u, 0.2, normal_pdf, 0.2, 0.1; {errors}
end;
{blocks}
estimation({options});
"""
USUAL = {"root": 0.8, "drift": 0, "follows": 1, "second": 0, "average": 0, "mixed": 1, "w": 0.2}
USUAL |= {"now": 0, "errors": "stderr y, gamma_pdf, 0.2, 0.05;", "blocks": "", "options": "order=1"}
CHANGES = """heteroskedastic_shocks; var e; periods 21:22 40; scales 3 0.5;
var u; periods 22:39; values 0.9; var w; periods 5; values 2; end;"""
TRENDS = "observation_trends; y (slope); z (b * slope); end;"
EXACT = {"errors": "", "w": 0}
CASES = {
    "plain": {},
    "presample": {"options": "presample=5"},
    "wide": {"options": "lik_init=2, presample=3"},
    "wide, unit root": {"options": "lik_init=2", "root": 1},
    "steady": {"options": "lik_init=4"},
    "trends": {"options": "first_obs=7", "blocks": TRENDS},
    "prefilter": {"options": "prefilter=1", "blocks": TRENDS},
    "volatility": {"options": "heteroskedastic_filter", "blocks": CHANGES},
    "idle shock": {"options": "heteroskedastic_filter", "blocks": CHANGES, "w": 0},
    "diffuse": {"options": "diffuse_filter", "root": 1},
    "two walks": {"options": "diffuse_filter", "root": 1, "follows": 0, "second": 0.3},
    "moving slope": {"options": "lik_init=3", "root": 1, "follows": 0, "second": 0.3, "drift": 1},
    "all": {
        "options": "diffuse_filter, presample=4, heteroskedastic_filter",
        "root": 1,
        "blocks": CHANGES + TRENDS,
    },
    "revealed": EXACT,
    "over-differenced": {"mixed": 0},
    "over-differenced, revealed": EXACT | {"mixed": 0, "now": 1},
    "revealed late": EXACT | {"mixed": 0},
    "not invertible": EXACT | {"mixed": 0, "average": 1.6},
}
PERIODS = 60


def dense(model, values, sample, series, coefficients, variance, targets, periods):
    """The log density of the first `periods`, and the means and covariance of the shocks."""
    solution, start = model.solve(values), sample.start
    a, b, q = solution.transition, solution.impact, solution.shock_covariance
    (states, shocks), observables = b.shape, len(solution.mean)
    roots = np.zeros((states, 0))
    if len(start.unit_roots):
        _, basis, count = linalg.schur(a, sort=lambda x, y: np.hypot(x, y) > 0.999)
        roots, rest = np.split(basis, [count], axis=1)
        roots = roots @ np.linalg.inv(linalg.cholesky(roots.T @ start.norm @ roots))
        own = linalg.solve_discrete_lyapunov(rest.T @ a @ rest, rest.T @ b @ q @ b.T @ rest)
        initial = rest @ own @ rest.T
    elif len(start.opening):
        initial = 0 * a
    else:
        initial = linalg.solve_discrete_lyapunov(a, b @ q @ b.T)
    for _ in range(500 * start.is_steady):
        both, impact = np.vstack([solution.measurement, a]), np.vstack([solution.direct, b])
        joint = both @ (initial + initial.T) / 2 @ both.T + impact @ q @ impact.T
        f, m = joint[:observables, :observables], joint[observables:, :observables]
        initial = joint[observables:, observables:] - m @ np.linalg.solve(
            f + solution.error_covariance, m.T
        )
    by_period, sd = [q] * periods, np.sqrt(np.diag(q))
    for t, regime in enumerate(sample.regime[:periods]):
        sizes = sample.volatility[regime, :, 0] * sd + sample.volatility[regime, :, 1]
        correlation = q / np.maximum(np.outer(sd, sd), 1e-300) + np.diag(sd == 0)
        by_period[t] = np.outer(sizes, sizes) * correlation
    latent = linalg.block_diag(initial, *by_period, start.opening)
    state, rows = np.eye(states, len(latent)), []
    for t in range(periods):
        shock = np.eye(shocks, len(latent), states + t * shocks)
        variables = solution.variable_transition @ state + solution.variable_impact @ shock
        now = [solution.measurement @ state + solution.direct @ shock, a @ state + b @ shock]
        if t == 0 and len(start.opening):
            now = np.split(np.eye(len(latent))[-len(start.opening) :], [observables])
        loaded = np.vstack([variables, shock])[targets] if targets else shock
        rows, state = [*rows, now[0], coefficients[:, 2:] @ loaded], now[1]
    time = sample.first_time + np.arange(PERIODS)[:, None]
    core = np.where(sample.present, sample.values, np.nan) - solution.mean - time * solution.trend
    residuals = series[1:] - coefficients[:, 0] - coefficients[:, 1] * series[:-1]
    data = np.hstack([core, residuals])[:periods].ravel()
    seen, noise = ~np.isnan(data), [solution.error_covariance, np.diag(variance)] * periods
    design, data = np.vstack(rows)[seen], data[seen]
    covariance = design @ latent @ design.T + linalg.block_diag(*noise)[np.ix_(seen, seen)]
    # Whitened, and then projected off the diffuse directions.
    root = np.linalg.cholesky(covariance)
    design, data = (linalg.solve_triangular(root, own, lower=True) for own in (design, data))
    basis, triangle = np.linalg.qr(design[:, :states] @ roots)
    design, data = (own - basis @ (basis.T @ own) for own in (design, data))
    logs = 2 * np.log(np.abs([*np.diag(root), *np.diag(triangle)])).sum()
    logs += len(data) * np.log(2 * np.pi)
    gain, own = latent @ design.T, slice(states, states + periods * shocks)
    spread = (latent - gain @ design @ latent)[own, own]
    return -(logs + data @ data) / 2, (gain @ data)[own].reshape(periods, -1), spread


@pytest.fixture(scope="module", params=CASES)
def model(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "m.mod"
    path.write_text(MODEL.format(**USUAL | CASES[request.param]))
    return textdsge.load_model(path)


def table(rng, gaps):
    data = pd.DataFrame(rng.normal(size=(PERIODS, 3)), columns=["y", "z", "g"])
    data["g"] = np.diff(rng.normal(size=PERIODS + 1))
    if gaps:
        data.iloc[:2, 0] = data.iloc[19, 1] = data.iloc[41] = np.nan
    return data


@pytest.mark.parametrize(("block", "gaps"), [("none", False), ("shocks", True), ("states", True)])
def test_likelihood_gradient_and_smoother(model, block, gaps):
    rng, count = np.random.default_rng(1), 0 if block == "none" else 2
    core, series = core_problem(model, table(rng, gaps)), rng.normal(size=(PERIODS + 1, count))
    series[0] = np.nan
    states = ["c", "e"] * (block == "states")
    places = [[*model.variables, *model.shocks].index(name) for name in states]
    coefficients, variance = rng.normal(0, 0.5, (count, 2 + (len(states) or 4))), np.ones(count)
    panel = build_panel(series, np.ones(len(states) or 4), targets=find_targets(model, states))
    regressions, sample = fixed_regressions(coefficients, variance), core.sample
    theta = np.array([model.values[name] for name in model.estimated])
    theta = theta * rng.uniform(0.95, 1.05, (WIDTH, len(theta)))

    values = dict(zip(model.estimated, theta[0], strict=True))
    rest = coefficients, variance, places
    expected, mean, spread = dense(model, values, sample, series, *rest, PERIODS)
    if sample.presample:
        expected -= dense(model, values, sample, series * np.nan, *rest, sample.presample)[0]
    arguments = core.program, sample, panel, regressions, theta
    for with_runs in True, False:  # A run's steady state is accurate to a part in 1e10.
        ours = log_likelihoods(*arguments, with_runs)[0]
        assert ours == pytest.approx(expected, abs=1e-7, rel=1e-9)

    problem, steps = core._replace(panel=panel), 1e-5 * np.eye(theta.shape[1])
    sides = [
        [posterior_gradient(problem, regressions, theta + s * h)[0] for h in steps] for s in (1, -1)
    ]
    gradient = posterior_gradient(problem, regressions, theta)[1]
    np.testing.assert_allclose(gradient, np.subtract(*sides).T / 2e-5, rtol=2e-5, atol=2e-3)

    arguments = (*arguments[:-1], np.tile(theta[0], (WIDTH, 1)))
    results = [smooth_shocks(*arguments, False, rng) for _ in range(100)]
    np.testing.assert_allclose(results[0].shocks[0], mean, atol=1e-6)
    draws = np.concatenate([own.shocks_draw - mean for own in results]).reshape(-1, mean.size)
    variances, axes = np.linalg.eigh(spread)
    white = draws @ axes[:, variances > 1e-5] / np.sqrt(variances[variances > 1e-5])
    assert (white**2).mean() == pytest.approx(1, abs=5 * np.sqrt(2 / white.size))


def test_the_prediction_is_the_next_periods_share_of_the_likelihood(model):
    data = table(np.random.default_rng(2), gaps=False)
    whole = core_problem(model, data)
    sample, theta = whole.sample, np.tile([model.values[n] for n in model.estimated], (WIDTH, 1))
    by_period = {name: getattr(sample, name)[:-1] for name in ("values", "present", "regime")}
    before, densities = sample._replace(**by_period), []
    for own in sample, before:
        panel = build_panel(np.empty((len(own.values) + 1, 0)), np.ones(4))
        arguments = (
            whole.program,
            own,
            panel,
            fixed_regressions(np.zeros((0, 6)), np.zeros(0)),
            theta,
        )
        densities.append(log_likelihoods(*arguments, True)[0])
    means, covariances = predict(*arguments, False, 1)
    root = lower_factor(covariances[0, 0])
    error = np.linalg.solve(root, data.iloc[-1] - means[0, 0])
    expected = -error @ error / 2 - np.log(np.sqrt(2 * np.pi) * np.diag(root)).sum()
    assert densities[0] - densities[1] == pytest.approx(expected, abs=1e-6)
