"""The gradient of the log posterior against central differences."""

from pathlib import Path

import numpy as np
import pytest

import textdsge
from textdsge.inference.coordinates import to_unconstrained
from textdsge.inference.metric import balanced_root
from textdsge.kernels.jit import kernel
from textdsge.kernels.linalg.lanes import WIDTH
from textdsge.kernels.mcmc.hamiltonian import log_density_and_gradient
from textdsge.kernels.mcmc.posterior import Problem, block_prior, constrain
from textdsge.kernels.measurement.noncore import summarise
from textdsge.kernels.solve.solver import solve_model
from textdsge.model.panel import build_panel, fixed_regressions
from textdsge.model.sample import as_sample

DATA = Path(__file__).parents[1] / "data"

# Newton's method finds its steady state. It has every operation, every prior and every bound.
EVERYTHING = """
var k c a w; varexo e u; parameters alpha beta rho s b p;
alpha = 0.3; beta = 0.95; rho = 0.7; s = 1.5; b = 0.4; p = -0.5;
model;
c^(-s) = beta * c(+1)^(-s) * (alpha * exp(a(+1)) * k^(alpha - 1) + 0.9);
k = exp(a) * k(-1)^alpha + 0.9 * k(-1) - c + sqrt(b) * u;
a = rho * a(-1) + e + 0.2 * e(-1);
w = log(c) * sin(b) + cos(p) * atan(k) + erf(b * a + p) + max(b, 0.1) * w(+2) * 0.5;
end;
initval; k = 2.5; c = 1; end;
shocks; var e; stderr 0.1; var u; stderr 0.2; end;
varobs c w;
estimated_params;
alpha, 0.3, 0.1, 0.6, beta_pdf, 0.3, 0.05;
beta, 0.95, , , uniform_pdf, , , 0.8, 0.999;
rho, 0.7, normal_pdf, 0.6, 0.1;
s, 1.5, gamma_pdf, 1.5, 0.3;
b, 0.4, weibull_pdf, 0.4, 0.1;
p, -0.5, -inf, 0, normal_pdf, -0.5, 0.2;
stderr e, 0.1, inv_gamma_pdf, 0.1, 0.1;
stderr u, 0.2, inv_gamma2_pdf, 0.2, 0.1;
corr e, u, 0.3, -0.9, 0.9, normal_pdf, 0.2, 0.2;
stderr c, 0.05, inv_gamma_pdf, 0.05, 0.1;
stderr w, 0.08, inv_gamma_pdf, 0.05, 0.1;
corr c, w, 0.2, -0.9, 0.9, normal_pdf, 0.2, 0.2;
end;
"""


@kernel
def log_densities_and_gradients(problem, regressions, unconstrained):
    evidence = summarise(problem.panel, regressions, np.bool_(True))
    system = solve_model(problem.program, constrain(problem.priors, unconstrained)[0])
    prior = block_prior(problem, regressions, np.bool_(False))
    return log_density_and_gradient(problem, evidence, prior, system, unconstrained)


@pytest.fixture(scope="module", params=["medium_nk", "everything", "calibrated"])
def model_and_data(request, tmp_path_factory):
    if request.param == "medium_nk":
        model = textdsge.load_model("medium_nk")
        data = textdsge.read_series(DATA / "likelihood/observables.csv")[model.observables]
        return model, data.to_numpy()
    if request.param == "calibrated":  # its steady state comes from a MATLAB file
        model = textdsge.load_model(DATA / "models/calibrated.mod")
        return model, np.random.default_rng(0).normal(0.002, 0.005, (130, 2))
    path = tmp_path_factory.mktemp("model") / "everything.mod"
    path.write_text(EVERYTHING)
    return textdsge.load_model(path), 1 + np.random.default_rng(0).normal(0, 0.2, (130, 2))


@pytest.mark.parametrize("kind", ["no block", "own units", "unit variance", "states", "loose"])
@pytest.mark.parametrize(("periods", "gap"), [(6, None), (33, None), (50, 20), (30, 28)])
def test_gradient_matches_differences(model_and_data, periods, gap, kind):
    series = 0 if kind == "no block" else 3
    (model, data), rng = model_and_data, np.random.default_rng(periods)
    data, values = data[:periods].copy(), rng.normal(size=(periods + 1, series))
    values[0] = np.nan
    if gap:
        data[gap, 1] = data[3] = values[gap - 5, :1] = np.nan
    targets = [2, 0, len(model.program.steady) + 1] if kind == "states" else []
    shocks = len(targets or model.shocks)
    panel = build_panel(values, np.full(shocks, 0.05), kind != "unit variance", targets=targets)
    if kind == "loose":
        panel = panel._replace(correlation=np.array([1, 0.8, 0.3, 0]))
    block = fixed_regressions(rng.normal(0, 0.4, (series, 2 + shocks)), np.full(series, 0.7))
    problem = Problem(model.program, model.prior_table, as_sample(data), panel)
    start = to_unconstrained(model.prior_table, model.program.registers[model.program.estimated])
    unconstrained = start + rng.normal(0, 0.02, (WIDTH, len(start)))

    def density(points):
        return log_densities_and_gradients(problem, block, points)[0]

    steps = 1e-5 * np.eye(len(start))
    differences = np.transpose(
        [(density(unconstrained + h) - density(unconstrained - h)) / 2e-5 for h in steps]
    )
    gradient = log_densities_and_gradients(problem, block, unconstrained)[1]
    assert np.isfinite(differences).all()
    np.testing.assert_allclose(gradient, differences, rtol=1e-5, atol=2e-4)


def test_metric_is_the_geometric_mean_of_spread_and_inverse_curvature():
    rng = np.random.default_rng(0)
    covariance, information, old = (a @ a.T for a in rng.normal(size=(3, 4, 9)))
    root = balanced_root(np.linalg.cholesky(old), 1e9 * information, 10**9, covariance)
    metric = root @ root.T
    np.testing.assert_allclose(metric @ information @ metric, covariance, atol=1e-5)
